import type { arithmeticFunctions } from '@twinframe/core/functions/arithmetic'
import type { bitFunctions } from '@twinframe/core/functions/bits'
import { scaleOf } from '@twinframe/core/functions/exact'
import type { mathematicalFunctions } from '@twinframe/core/functions/mathematics'
import { modeOf, type roundingFunctions } from '@twinframe/core/functions/rounding'
import { MAX_DECIMAL_PRECISION, type DecimalType } from '@twinframe/core/schema/schema'
import { doubleLiteral } from '../sql/literals'
import { isNotNull, raw, sql, type Sql } from '../sql/node'
import { typeOf } from '../sql/types'
import { withRounding } from './decimals'
import {
  beyondInt,
  builtIn,
  counting,
  failIf,
  failIfNull,
  inJavaScript,
  type CallContext,
  type Translation,
  type Translations,
} from './translation'

const NAN = doubleLiteral(NaN)
const LOWEST_LONG = sql`(${-(2n ** 63n)}L)`

/** Java's text for a double, which Spark rounds, is not always the shortest. Up to here that cannot show. */
const MAX_ROUNDED_PLACES = 15
const LONG_DIGITS = 19

const kindOf = ({ call }: CallContext) => call.schema.kind

const checkedInt = (context: CallContext, value: Sql): Sql =>
  kindOf(context) === 'int' ? failIf(context, beyondInt(value), value) : value

/** Spark's own `floor` gives a BIGINT, which holds neither NaN nor large values. */
const floorOfDouble = (x: Sql): Sql => sql`if(rint(${x}) > ${x}, rint(${x}) - 1D, rint(${x}))`
const ceilingOfDouble = (x: Sql): Sql => sql`(-${floorOfDouble(sql`(-${x})`)})`

/** An infinity for either zero, with its sign. Spark refuses to divide by zero even in doubles. */
const reciprocal = (x: Sql): Sql => sql`pow(${x}, -1D)`

const hasPlainDivisor = ({ call: { operands } }: CallContext): boolean =>
  operands[1]!.kind === 'literal' && Number(operands[1]!.value) !== 0

const operator =
  (symbol: string, attempt: string): Translation =>
  (context, a, b) => {
    const plain = sql`(${a} ${raw(symbol)} ${b})`
    if (!context.canFail) return plain
    if (kindOf(context) !== 'int') return failIfNull(context, sql`${raw(attempt)}(${a}, ${b})`)
    // A sum of two ints fits a BIGINT. Their product may not, but in doubles it is exact as far as matters.
    return failIf(context, beyondInt(symbol === '*' ? sql`double(${a}) * ${b}` : plain), plain)
  }

const div: Translation = (context, a, b) => {
  if (context.canFail) return failIfNull(context, sql`try_divide(${a}, ${b})`)
  return hasPlainDivisor(context)
    ? sql`(${a} / ${b})`
    : sql`if(${b} = 0D, ${a} * ${reciprocal(b)}, try_divide(${a}, ${b}))`
}

const mod: Translation = (context, a, b) => {
  if (kindOf(context) === 'double') return sql`if(${b} = 0D, ${a} * ${NAN}, try_mod(${a}, ${b}))`
  if (kindOf(context) === 'decimal') {
    // Java finds a remainder by way of the whole quotient, for which Spark allows it only so many digits.
    const [dividend, divisor] = context.types as readonly DecimalType[]
    if (dividend!.precision - dividend!.scale + divisor!.scale > MAX_DECIMAL_PRECISION) return undefined
  }
  return context.canFail ? failIfNull(context, sql`try_mod(${a}, ${b})`) : sql`(${a} % ${b})`
}

const intDiv: Translation = (context, a, b) => {
  if (context.types[0]!.kind === 'decimal') return undefined
  const byZero = sql`${b} = 0 AND ${isNotNull(a)}`
  if (kindOf(context) !== 'double') {
    return failIf(context, sql`${byZero} OR ${a} = ${LOWEST_LONG} AND ${b} = -1`, sql`(${a} DIV ${b})`)
  }
  const quotient = sql`try_divide(${a}, ${b})`
  return failIf(context, byZero, sql`if(${quotient} < 0D, ${ceilingOfDouble(quotient)}, ${floorOfDouble(quotient)})`)
}

const round: Translation = (context, x) => {
  const { schema } = context.call
  const digits = context.options.digits as number
  if (schema.kind === 'double')
    return digits >= 0 && digits <= MAX_ROUNDED_PLACES ? sql`round(${x}, ${digits})` : undefined
  if (schema.kind === 'decimal') {
    if (context.canFail) return undefined
    const unchanged = digits >= (context.types[0] as DecimalType).scale
    return sql`CAST(${unchanged ? x : sql`round(${x}, ${digits})`} AS ${typeOf(schema)})`
  }
  if (digits >= 0) return x
  if (digits < -LONG_DIGITS) return undefined
  const rounded = sql`try_cast(round(CAST(${x} AS DECIMAL(20, 0)), ${digits}) AS BIGINT)`
  return failIfNull(context, schema.kind === 'int' ? sql`if(${beyondInt(rounded)}, NULL, ${rounded})` : rounded)
}

const roundInMode: Translation = (context, x) => {
  const { schema } = context.call
  const [digits, mode] = [context.options.digits as number, modeOf(context.call)]
  if (schema.kind === 'double')
    return mode === 'half-even' && digits >= 0 && digits <= MAX_ROUNDED_PLACES
      ? sql`bround(${x}, ${digits})`
      : undefined
  if (mode === 'half-up' || digits >= scaleOf(context.types[0]!)) return round(context, x)
  if (digits < 0) return undefined
  const [floor, ceil] = [sql`floor(${x}, ${digits})`, sql`ceil(${x}, ${digits})`]
  const rounded = {
    'half-even': sql`bround(${x}, ${digits})`,
    down: sql`if(${x} < 0BD, ${ceil}, ${floor})`,
    up: sql`if(${x} < 0BD, ${floor}, ${ceil})`,
    floor,
    ceil,
  }[mode]
  return sql`CAST(${rounded} AS ${typeOf(schema)})`
}

const toward =
  (name: 'floor' | 'ceil', ofDouble: (x: Sql) => Sql): Translation =>
  ({ call: { schema } }, x) => {
    if (schema.kind === 'double') return ofDouble(x)
    return schema.kind === 'decimal' ? sql`CAST(${raw(name)}(${x}) AS ${typeOf(schema)})` : x
  }

const digitsOf = (decimal: Sql): Sql => sql`replace(string(${decimal}), '-')`

/** Spark rounds a decimal to 34 digits as it changes its sign, so a wider one is changed as text. */
const signChange =
  (ofNumber: (x: Sql) => Sql, asText: (x: Sql) => Sql): Translation =>
  (context, x) => {
    const { schema } = context.call
    if (schema.kind === 'decimal' && schema.precision > 34) return sql`CAST(${asText(x)} AS ${typeOf(schema)})`
    return failIf(context, sql`${x} = ${LOWEST_LONG}`, ofNumber(x))
  }

/** Spark's logarithms are null outside their domain. */
const logarithm =
  (positive: (x: Sql) => Sql): Translation =>
  (_, x) =>
    sql`(CASE WHEN ${x} = 0D THEN ${doubleLiteral(-Infinity)} WHEN ${x} < 0D THEN ${NAN} ELSE ${positive(x)} END)`

export const numberTranslations: Translations<
  typeof arithmeticFunctions & typeof roundingFunctions & typeof mathematicalFunctions & typeof bitFunctions
> = {
  add: withRounding(operator('+', 'try_add')),
  sub: withRounding(operator('-', 'try_subtract')),
  mul: withRounding(operator('*', 'try_multiply')),
  div: withRounding(div),
  mod,
  intDiv,
  tryDiv: withRounding(builtIn('try_divide')),
  exactToDouble: inJavaScript,
  negate: signChange(
    x => sql`(-${x})`,
    x => sql`if(${x} < 0, ${digitsOf(x)}, concat('-', string(${x})))`,
  ),
  abs: signChange(x => sql`abs(${x})`, digitsOf),

  round,
  roundInMode,
  floor: toward('floor', floorOfDouble),
  ceil: toward('ceil', ceilingOfDouble),

  sqrt: builtIn('sqrt'),
  cbrt: builtIn('cbrt'),
  exp: builtIn('exp'),
  ln: logarithm(x => sql`ln(${x})`),
  // Spark divides one natural logarithm by another, and so misses the exponent of some powers of two.
  log2: logarithm(x => sql`if(pow(2D, rint(log2(${x}))) = ${x}, rint(log2(${x})), log2(${x}))`),
  log10: logarithm(x => sql`log10(${x})`),
  pow: builtIn('pow'),
  sin: builtIn('sin'),
  cos: builtIn('cos'),
  tan: builtIn('tan'),
  asin: builtIn('asin'),
  acos: builtIn('acos'),
  atan: builtIn('atan'),
  // Spark takes -0 for 0 here, which can be half a turn away.
  atan2: (_, y, x) =>
    sql`if(${y} = 0D, signum(${reciprocal(y)}) * atan2(0D, if(${x} = 0D, ${reciprocal(x)}, ${x})), atan2(${y}, ${x}))`,
  sinh: builtIn('sinh'),
  cosh: builtIn('cosh'),
  tanh: builtIn('tanh'),

  bitAnd: (context, a, b) => checkedInt(context, sql`(${a} & ${b})`),
  bitOr: (_, a, b) => sql`(${a} | ${b})`,
  bitXor: (context, a, b) => checkedInt(context, sql`(${a} ^ ${b})`),
  shiftLeft: (context, x) => checkedInt(context, sql`shiftleft(${x}, ${context.options.bits as number})`),
  shiftRight: ({ options }, x) => sql`shiftright(${x}, ${options.bits as number})`,
  bitCount: counting('bit_count'),
}
