import type { Decimal } from 'decimal.js'
import type { Options } from '../../expression/expression'
import type { RoundingMode } from '../../functions/exact'
import { describeValue } from '../../schema/user-value'
import { namesakes, type Builder, type Method, type Methods } from '../builder'
import { choose } from '../cases'
import { entering } from '../constants'
import { hasOnly } from '../shapes'
import type { HasTerm } from '../term'
import type { Mixing, Nil, NullIn, Operand, ValueOf, Typed } from '../types'
import type { NumericAggregates } from './aggregates'
import type { AnyColumn, BooleanColumn } from './general'
import type { NumericWindowFunctions } from './partitions'
import type { StringColumn } from './strings'

/** An int takes the type of a long or a decimal beside it. */
type Mixed<N, O> = N extends number
  ? NonNullable<ValueOf<O>> extends infer Other
    ? Other extends Decimal
      ? Decimal
      : Other extends bigint
        ? bigint
        : number
    : never
  : N

/** As `Column<N | Nulls>`, but it has its methods even in a helper that is generic in the nulls. */
type Numeric<N, Nulls> = N extends Decimal
  ? DecimalColumn<N | Nulls>
  : N extends bigint
    ? LongColumn<N | Nulls>
    : NumberColumn<N | Nulls>

type Quotient<N> = N extends bigint ? number : N
type WholeQuotient<N> = N extends Decimal ? bigint : N

/** For a product or a quotient of which an operand is a decimal. */
interface ScaleOption {
  /** The result's decimal places, to which the exact value is rounded once, half away from zero. */
  readonly scale?: number
}

/** How numbers are written. */
export interface NumberMarks {
  /** What stands before the fraction: a point, unless given. */
  readonly decimal?: string
  /** What stands between groups of digits: a comma, or a point if the decimal mark is a comma, unless given. */
  readonly group?: string
}

interface Arithmetic<N> {
  /** The sum. */
  add<A, O extends Operand<Mixing<N>>>(this: Typed<A>, other: O): Numeric<Mixed<N, O>, (A & Nil) | NullIn<O>>
  /** The difference. */
  sub<A, O extends Operand<Mixing<N>>>(this: Typed<A>, other: O): Numeric<Mixed<N, O>, (A & Nil) | NullIn<O>>
  /** The product. For decimals, `{ scale }` sets its places. */
  mul<A, O extends Operand<Mixing<N>>>(
    this: Typed<A>,
    other: O,
    options?: ScaleOption,
  ): Numeric<Mixed<N, O>, (A & Nil) | NullIn<O>>
  /** The quotient: an IEEE double, or a decimal, for which a divisor of zero is a `DataError` and `{ scale }` sets the places. */
  div<A, O extends Operand<Mixing<N>>>(
    this: Typed<A>,
    divisor: O,
    options?: ScaleOption,
  ): Numeric<Quotient<Mixed<N, O>>, (A & Nil) | NullIn<O>>
  /** As `div`, but null where the divisor is zero. */
  tryDiv<O extends Operand<Mixing<N>>>(divisor: O, options?: ScaleOption): Numeric<Quotient<Mixed<N, O>>, null>
  /** The quotient, cut toward zero. A divisor of zero is a `DataError`. */
  intDiv<A, O extends Operand<Mixing<N>>>(
    this: Typed<A>,
    divisor: O,
  ): Numeric<WholeQuotient<Mixed<N, O>>, (A & Nil) | NullIn<O>>
  /** The remainder, with this number's sign. */
  mod<A, O extends Operand<Mixing<N>>>(this: Typed<A>, divisor: O): Numeric<Mixed<N, O>, (A & Nil) | NullIn<O>>
  /** The number with the opposite sign. */
  negate<A>(this: Typed<A>): Numeric<N, A & Nil>
  /** The number without its sign. */
  abs<A>(this: Typed<A>): Numeric<N, A & Nil>
  /** -1, 0 or 1. NaN counts as above zero, as it sorts. */
  sign<A>(this: Typed<A>): NumberColumn<number | (A & Nil)>
  /** The number to so many decimal places. The mode is `half-up` unless it is `half-even`, `down`, `up`, `floor` or `ceil`. */
  round<A>(this: Typed<A>, digits?: number, mode?: RoundingMode): Numeric<N, A & Nil>
  /** The highest whole number that is not above this. */
  floor<A>(this: Typed<A>): Numeric<N, A & Nil>
  /** The lowest whole number that is not below this. */
  ceil<A>(this: Typed<A>): Numeric<N, A & Nil>
  /** As text in a pattern, such as `#,##0.00`, with the marks that `{ decimal, group }` give. */
  format<A>(this: Typed<A>, pattern: string, marks?: NumberMarks): StringColumn<string | (A & Nil)>
}

type Real<A, O = never> = NumberColumn<number | (A & Nil) | NullIn<O>>

/** As JavaScript's `Math`: outside its domain a function gives NaN. */
interface Mathematics {
  /** Whether this is NaN. */
  isNaN<A>(this: Typed<A>): BooleanColumn<boolean | (A & Nil)>
  /** This to a power. */
  pow<A, O extends Operand<number>>(this: Typed<A>, exponent: O): Real<A, O>
  /** The square root. */
  sqrt<A>(this: Typed<A>): Real<A>
  /** The cube root. */
  cbrt<A>(this: Typed<A>): Real<A>
  /** e to the power of this. */
  exp<A>(this: Typed<A>): Real<A>
  /** The natural logarithm. */
  ln<A>(this: Typed<A>): Real<A>
  /** The logarithm to a base, which is e unless given. */
  log<A, O extends Operand<number> = number>(this: Typed<A>, base?: O): Real<A, O>
  /** The logarithm to base 2. */
  log2<A>(this: Typed<A>): Real<A>
  /** The logarithm to base 10. */
  log10<A>(this: Typed<A>): Real<A>
  /** The sine of an angle in radians. */
  sin<A>(this: Typed<A>): Real<A>
  /** The cosine of an angle in radians. */
  cos<A>(this: Typed<A>): Real<A>
  /** The tangent of an angle in radians. */
  tan<A>(this: Typed<A>): Real<A>
  /** The inverse sine. */
  asin<A>(this: Typed<A>): Real<A>
  /** The inverse cosine. */
  acos<A>(this: Typed<A>): Real<A>
  /** The inverse tangent. */
  atan<A>(this: Typed<A>): Real<A>
  /** The angle of the point whose y is this. */
  atan2<A, O extends Operand<number>>(this: Typed<A>, x: O): Real<A, O>
  /** The hyperbolic sine. */
  sinh<A>(this: Typed<A>): Real<A>
  /** The hyperbolic cosine. */
  cosh<A>(this: Typed<A>): Real<A>
  /** The hyperbolic tangent. */
  tanh<A>(this: Typed<A>): Real<A>
  /** An angle in radians, as degrees. */
  degrees<A>(this: Typed<A>): Real<A>
  /** An angle in degrees, as radians. */
  radians<A>(this: Typed<A>): Real<A>
}

/** For ints and longs, on 64 bits in two's complement. */
interface Bits<N> {
  /** The bits set in both. */
  bitAnd<A, O extends Operand<number | bigint>>(this: Typed<A>, other: O): Numeric<Mixed<N, O>, (A & Nil) | NullIn<O>>
  /** The bits set in either. */
  bitOr<A, O extends Operand<number | bigint>>(this: Typed<A>, other: O): Numeric<Mixed<N, O>, (A & Nil) | NullIn<O>>
  /** The bits set in exactly one. */
  bitXor<A, O extends Operand<number | bigint>>(this: Typed<A>, other: O): Numeric<Mixed<N, O>, (A & Nil) | NullIn<O>>
  /** Every bit flipped. */
  bitNot<A>(this: Typed<A>): Numeric<N, A & Nil>
  /** The bits moved up. */
  shiftLeft<A>(this: Typed<A>, bits: number): Numeric<N, A & Nil>
  /** The bits moved down, keeping the sign. */
  shiftRight<A>(this: Typed<A>, bits: number): Numeric<N, A & Nil>
  /** How many bits are set. */
  bitCount<A>(this: Typed<A>): Real<A>
}

/** A column of ints, floats or doubles. */
export interface NumberColumn<out A>
  extends
    AnyColumn<A>,
    Arithmetic<number>,
    Mathematics,
    Bits<number>,
    NumericAggregates<number, number>,
    NumericWindowFunctions {}

export interface LongColumn<out A>
  extends AnyColumn<A>, Arithmetic<bigint>, Bits<bigint>, NumericAggregates<bigint, number>, NumericWindowFunctions {}

export interface DecimalColumn<out A>
  extends AnyColumn<A>, Arithmetic<Decimal>, NumericAggregates<Decimal, Decimal>, NumericWindowFunctions {}

const scaled =
  (name: 'mul' | 'div' | 'tryDiv'): Method =>
  (build, self, other: unknown, options: unknown = {}) => {
    if (!hasOnly(options, 'scale'))
      return build.combine(
        [],
        () => `takes one operand and then { scale }, but was also given ${describeValue(options)}`,
      )
    return build.call(name, [self, other], options.scale === undefined ? {} : { scale: options.scale as number })
  }

/** Calls a function that writes or reads numbers, with the marks that a user gave and the usual ones for the rest. */
export const withMarks = (
  build: Builder,
  name: 'formatNumber' | 'plainNumber',
  self: unknown,
  marks: unknown = {},
  options: Options = {},
): HasTerm => {
  if (!hasOnly(marks, 'decimal', 'group'))
    return build.refuse(`takes its marks as { decimal, group }, but was given ${describeValue(marks)}`)
  const { decimal = '.', group = decimal === ',' ? '.' : ',' } = marks as NumberMarks
  return build.call(name, [self], { ...options, decimal: entering(decimal), group: entering(group) })
}

export const numberMethods = {
  ...namesakes('add', 'sub', 'intDiv', 'mod', 'negate', 'abs', 'floor', 'ceil'),
  ...namesakes('pow', 'sqrt', 'cbrt', 'exp', 'ln', 'log2', 'log10'),
  ...namesakes('sin', 'cos', 'tan', 'asin', 'acos', 'atan', 'atan2', 'sinh', 'cosh', 'tanh'),
  ...namesakes('bitAnd', 'bitOr', 'bitXor', 'bitCount'),
  mul: scaled('mul'),
  div: scaled('div'),
  tryDiv: scaled('tryDiv'),
  sign: (build, self) => {
    const zero = build.byType(self, (column, { nullable }) =>
      nullable ? build.call('nullUnless', [0, build.call('eq', [column, 0])]) : 0,
    )
    return choose(
      build,
      [
        [build.call('gt', [self, 0]), 1],
        [build.call('lt', [self, 0]), -1],
      ],
      zero,
    )
  },
  round: (build, self, digits: number = 0, mode: RoundingMode = 'half-up') =>
    mode === 'half-up' ? build.call('round', [self], { digits }) : build.call('roundInMode', [self], { digits, mode }),
  format: (build, self, pattern: string, marks?: unknown) =>
    withMarks(build, 'formatNumber', self, marks, { pattern: entering(pattern) }),
  isNaN: (build, self) => build.call('eq', [self, NaN]),
  log: (build, self, base?: unknown) =>
    base === undefined
      ? build.call('ln', [self])
      : build.call('div', [build.call('ln', [self]), build.call('ln', [base])]),
  degrees: (build, self) => build.call('mul', [self, 180 / Math.PI]),
  radians: (build, self) => build.call('mul', [self, Math.PI / 180]),
  bitNot: (build, self) => build.call('bitXor', [self, -1]),
  shiftLeft: (build, self, bits: number) => build.call('shiftLeft', [self], { bits }),
  shiftRight: (build, self, bits: number) => build.call('shiftRight', [self], { bits }),
} satisfies Methods<Arithmetic<number> & Mathematics & Bits<number>>
