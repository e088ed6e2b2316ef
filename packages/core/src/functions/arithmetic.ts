import { decimalSchema, orNull, type DecimalType, type Schema } from '../schema/schema'
import type { Application, Options } from './application'
import { INT_AS_DECIMAL, plain } from './coercion'
import { decimalOptionsMistake, lostPlaces, remainderType, resultType, roundingOf } from './decimal-results'
import {
  DOUBLE,
  FLOAT,
  INT,
  LONG,
  choiceOption,
  commonTypeOfAll,
  mismatch,
  on,
  operandSchema,
  scalar,
  withOptions,
  type Typing,
} from './declaration'
import { divideRounding, fit, magnitude, rescale, scaleOf, tenTo, type Rounding } from './exact'
import { doesNotFit, orFail, type PartialMeaning } from './failure'

type Decimal = Schema<DecimalType>

const MONEY = decimalSchema(10, 2)
const WIDE = decimalSchema(38, 10)

export const NUMERIC_TYPES: readonly Schema[] = [INT, LONG, FLOAT, DOUBLE, MONEY, WIDE]

const ROUNDING_EXAMPLES = [
  ...withOptions([WIDE, WIDE], { scale: 2 }, { scale: 14 }, { rounding: 'down' }, { rounding: 'floor' }),
  ...withOptions([MONEY, decimalSchema(6, 4)], { scale: 2 }, { rounding: 'ceil' }),
  ...withOptions([WIDE, decimalSchema(9, 8)], { rounding: 'half-even' }, { rounding: 'up' }, { rounding: 'sticky' }),
  ...withOptions(
    [decimalSchema(38, 2), decimalSchema(9, 8)],
    { rounding: 'down' },
    { rounding: 'floor' },
    { rounding: 'ceil' },
  ),
]

const NUMERIC_PAIRS = on(
  ...NUMERIC_TYPES.map(type => [type, type]),
  [INT, DOUBLE],
  [LONG, INT],
  [MONEY, INT],
  [MONEY, decimalSchema(6, 4)],
  [WIDE, MONEY],
)

/** The type that arithmetic on a number is done in, or undefined for what is not a number. */
export const arithmeticType = (schema: Schema | undefined): Schema | undefined => {
  if (schema?.kind === 'float' || schema?.kind === 'null') return DOUBLE
  // A fine time is a count of ticks here, and what is computed from one need not be a time.
  if (schema?.kind === 'long') return LONG
  return schema && ['int', 'double', 'decimal'].includes(schema.kind) ? plain(schema) : undefined
}

/** The operands as decimals, each of its own precision and scale, if one is a decimal and the rest mix with it. */
export const decimalOperands = (operands: readonly Schema[]): Decimal[] | undefined => {
  const decimal = operands.find(operand => operand.kind === 'decimal')
  if (!decimal || !operands.every(({ kind }) => kind === 'decimal' || kind === 'int' || kind === 'null'))
    return undefined
  return operands.map(operand =>
    operand.kind === 'decimal' ? operand : operand.kind === 'int' ? INT_AS_DECIMAL : decimal,
  )
}

const binaryTyping =
  (decimalResult: (a: Decimal, b: Decimal, options: Options) => Schema, otherwise?: Schema): Typing =>
  ({ operands, options }) => {
    const decimals = decimalOperands(operands)
    const common = arithmeticType(commonTypeOfAll(operands))
    if (operands.length === 2 && decimals)
      return (
        decimalOptionsMistake(options) ?? {
          operands: decimals,
          result: decimalResult(decimals[0]!, decimals[1]!, options),
        }
      )
    if (operands.length !== 2 || !common) return mismatch('two numbers whose types mix (cast one if need be)', operands)
    if ('scale' in options) return `${mismatch('a scale only with a decimal', operands)}; round the result instead`
    const type = otherwise ?? common
    return { operands: [type, type], result: type }
  }

/** The typing of a function of one number, whose result is of the same type unless that is a decimal. */
export const unaryTyping =
  (decimalResult: (type: Decimal) => Schema = type => type): Typing =>
  ({ operands }) => {
    const type = arithmeticType(operands[0])
    if (operands.length !== 1 || !type) return mismatch('a number', operands)
    return { operands: [type], result: type.kind === 'decimal' ? decimalResult(type) : type }
  }

interface Operator {
  readonly double: (a: number, b: number) => number | undefined
  /** Takes two unscaled values at one scale, and gives one at the result's. Ints and longs are at scale 0. */
  readonly exact: (a: bigint, b: bigint, scale: number, resultScale: number, rounding?: Rounding) => bigint | undefined
}

const operate = (call: Application, { double, exact }: Operator): PartialMeaning => {
  if (operandSchema(call).kind === 'double') return double
  const [left, right] = [scaleOf(operandSchema(call)), scaleOf(operandSchema(call, 1))]
  const [scale, resultScale, rounding] = [Math.max(left, right), scaleOf(call.schema), roundingOf(call)]
  return (a: number | bigint, b: number | bigint) => {
    const result = exact(
      rescale(BigInt(a), left, scale),
      rescale(BigInt(b), right, scale),
      scale,
      resultScale,
      rounding,
    )
    return result === undefined ? undefined : fit(result, call.schema)
  }
}

/** A decimal result that was not cut down to 38 digits has room for any value. */
export const canOverflow = ({ schema }: Application): boolean =>
  schema.kind === 'decimal' ? schema.precision === 38 : schema.kind !== 'double'

const mayDivideByZero = ({ operands: [, divisor] }: Application): boolean =>
  divisor?.kind !== 'literal' || Number(divisor.value) === 0

const binary = (summary: string, signature: Typing, operator: Operator, canFail = canOverflow) =>
  scalar({
    summary,
    signature,
    examples: NUMERIC_PAIRS,
    canFail,
    meaning: call =>
      orFail(call, operate(call, operator), (_: unknown, divisor: number | bigint) =>
        Number(divisor) === 0 && operator.exact(1n, 0n, 0, 0) === undefined
          ? 'division by zero (tryDiv gives null instead)'
          : doesNotFit(call),
      ),
  })

/** The operators whose exact result has a last digit. */
const TERMINATING = {
  add: { double: (a, b) => a + b, exact: (a, b, scale, ...result) => rescale(a + b, scale, ...result) },
  sub: { double: (a, b) => a - b, exact: (a, b, scale, ...result) => rescale(a - b, scale, ...result) },
  mul: { double: (a, b) => a * b, exact: (a, b, scale, ...result) => rescale(a * b, 2 * scale, ...result) },
} satisfies Record<string, Operator>

const DIVISION: Operator = {
  double: (a, b) => a / b,
  exact: (a, b, _, resultScale, rounding) =>
    b === 0n ? undefined : divideRounding(a * tenTo(resultScale), b, rounding),
}

const divisionTyping = binaryTyping(resultType('div'), DOUBLE)

/** What a function that may have to round a decimal adds to its declaration. */
const MAY_ROUND = { examples: [...NUMERIC_PAIRS, ...ROUNDING_EXAMPLES], doubt: lostPlaces }

const signChange = (summary: string, double: (value: number) => number, exact: (value: bigint) => bigint) =>
  scalar({
    summary,
    signature: unaryTyping(),
    examples: on(...NUMERIC_TYPES.map(type => [type])),
    canFail: call => call.schema.kind === 'long',
    meaning: call =>
      call.schema.kind === 'double'
        ? double
        : orFail(call, (value: number | bigint) => fit(exact(BigInt(value)), call.schema)),
  })

export const arithmeticFunctions = {
  add: { ...binary('The sum.', binaryTyping(resultType('add')), TERMINATING.add), ...MAY_ROUND },
  sub: { ...binary('The difference.', binaryTyping(resultType('sub')), TERMINATING.sub), ...MAY_ROUND },
  mul: { ...binary('The product.', binaryTyping(resultType('mul')), TERMINATING.mul), ...MAY_ROUND },
  div: {
    ...binary(
      'The quotient: a decimal, rounded half away from zero, if either operand is one, and otherwise an IEEE double.',
      divisionTyping,
      DIVISION,
      call => call.schema.kind === 'decimal' && (canOverflow(call) || mayDivideByZero(call)),
    ),
    ...MAY_ROUND,
  },
  exactToDouble: scalar({
    summary:
      'The double that is nearest to the exact sum, difference or product of two decimals, however long that is.',
    signature: ({ operands, options }) =>
      operands.length === 2 && decimalOperands(operands)
        ? (choiceOption(options, 'operator', Object.keys(TERMINATING)) ?? {
            operands: decimalOperands(operands)!,
            result: DOUBLE,
          })
        : mismatch('two decimals', operands),
    examples: withOptions([WIDE, MONEY], { operator: 'add' }, { operator: 'sub' }, { operator: 'mul' }),
    meaning: call => {
      const { exact } = TERMINATING[call.options.operator as keyof typeof TERMINATING]
      const [left, right] = [scaleOf(operandSchema(call)), scaleOf(operandSchema(call, 1))]
      const scale = Math.max(left, right)
      return (a: bigint, b: bigint) =>
        Number(`${exact(rescale(a, left, scale), rescale(b, right, scale), scale, 2 * scale, 'down')}e-${2 * scale}`)
    },
  }),
  mod: binary(
    'The remainder, with the sign of the dividend. A divisor of zero gives NaN for doubles, and otherwise fails.',
    binaryTyping(remainderType),
    {
      double: (a, b) => a % b,
      exact: (a, b, scale, resultScale) => (b === 0n ? undefined : rescale(a % b, scale, resultScale)),
    },
    call => call.schema.kind !== 'double' && mayDivideByZero(call),
  ),
  intDiv: binary(
    'The quotient, cut toward zero; a long for decimals. A divisor of zero fails.',
    binaryTyping(() => LONG),
    { double: (a, b) => (b === 0 ? undefined : Math.trunc(a / b)), exact: (a, b) => (b === 0n ? undefined : a / b) },
    call => call.schema.kind === 'long' || mayDivideByZero(call),
  ),
  tryDiv: scalar({
    summary: 'As div, but null where the divisor is zero or a decimal quotient does not fit.',
    signature: request => {
      const signature = divisionTyping(request)
      return typeof signature === 'string' ? signature : { ...signature, result: orNull(signature.result) }
    },
    ...MAY_ROUND,
    meaning: call => {
      const divide = operate(call, DIVISION)
      return (a, b) => (Number(b) === 0 ? null : (divide(a, b) ?? null))
    },
  }),
  negate: signChange(
    'The number with the opposite sign.',
    value => -value,
    value => -value,
  ),
  abs: signChange('The number without its sign.', Math.abs, magnitude),
}
