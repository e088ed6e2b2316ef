import type { Decimal } from 'decimal.js'
import { namesakes, type Methods } from '../builder'
import { choose } from '../cases'
import type { Column, Mixing, Nil, NullIn, Operand, ValueOf } from '../types'
import type { NumericAggregates } from './aggregates'
import type { AnyColumn, BooleanColumn } from './general'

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

type Quotient<N> = N extends bigint ? number : N
type WholeQuotient<N> = N extends Decimal ? bigint : N

interface Arithmetic<A, N> {
  /** The sum. */
  add<O extends Operand<Mixing<N>>>(other: O): Column<Mixed<N, O> | (A & Nil) | NullIn<O>>
  /** The difference. */
  sub<O extends Operand<Mixing<N>>>(other: O): Column<Mixed<N, O> | (A & Nil) | NullIn<O>>
  /** The product. */
  mul<O extends Operand<Mixing<N>>>(other: O): Column<Mixed<N, O> | (A & Nil) | NullIn<O>>
  /** The quotient: an IEEE double, or a decimal, for which a divisor of zero is a `DataError`. */
  div<O extends Operand<Mixing<N>>>(divisor: O): Column<Quotient<Mixed<N, O>> | (A & Nil) | NullIn<O>>
  /** As `div`, but null where the divisor is zero. */
  tryDiv<O extends Operand<Mixing<N>>>(divisor: O): Column<Quotient<Mixed<N, O>> | null>
  /** The quotient, cut toward zero. A divisor of zero is a `DataError`. */
  intDiv<O extends Operand<Mixing<N>>>(divisor: O): Column<WholeQuotient<Mixed<N, O>> | (A & Nil) | NullIn<O>>
  /** The remainder, with this number's sign. */
  mod<O extends Operand<Mixing<N>>>(divisor: O): Column<Mixed<N, O> | (A & Nil) | NullIn<O>>
  /** The number with the opposite sign. */
  negate(): Column<N | (A & Nil)>
  /** The number without its sign. */
  abs(): Column<N | (A & Nil)>
  /** -1, 0 or 1. NaN counts as above zero, as it sorts. */
  sign(): NumberColumn<number | (A & Nil)>
  /** The number to so many decimal places, half away from zero. */
  round(digits?: number): Column<N | (A & Nil)>
  /** The highest whole number that is not above this. */
  floor(): Column<N | (A & Nil)>
  /** The lowest whole number that is not below this. */
  ceil(): Column<N | (A & Nil)>
}

type Real<A, O = never> = NumberColumn<number | (A & Nil) | NullIn<O>>

/** As JavaScript's `Math`: outside its domain a function gives NaN. */
interface Mathematics<A> {
  /** Whether this is NaN. */
  isNaN(): BooleanColumn<boolean | (A & Nil)>
  /** This to a power. */
  pow<O extends Operand<number>>(exponent: O): Real<A, O>
  /** The square root. */
  sqrt(): Real<A>
  /** The cube root. */
  cbrt(): Real<A>
  /** e to the power of this. */
  exp(): Real<A>
  /** The natural logarithm. */
  ln(): Real<A>
  /** The logarithm to a base, which is e unless given. */
  log<O extends Operand<number> = number>(base?: O): Real<A, O>
  /** The logarithm to base 2. */
  log2(): Real<A>
  /** The logarithm to base 10. */
  log10(): Real<A>
  /** The sine of an angle in radians. */
  sin(): Real<A>
  /** The cosine of an angle in radians. */
  cos(): Real<A>
  /** The tangent of an angle in radians. */
  tan(): Real<A>
  /** The inverse sine. */
  asin(): Real<A>
  /** The inverse cosine. */
  acos(): Real<A>
  /** The inverse tangent. */
  atan(): Real<A>
  /** The angle of the point whose y is this. */
  atan2<O extends Operand<number>>(x: O): Real<A, O>
  /** The hyperbolic sine. */
  sinh(): Real<A>
  /** The hyperbolic cosine. */
  cosh(): Real<A>
  /** The hyperbolic tangent. */
  tanh(): Real<A>
  /** An angle in radians, as degrees. */
  degrees(): Real<A>
  /** An angle in degrees, as radians. */
  radians(): Real<A>
}

/** For ints and longs, on 64 bits in two's complement. */
interface Bits<A, N> {
  /** The bits set in both. */
  bitAnd<O extends Operand<number | bigint>>(other: O): Column<Mixed<N, O> | (A & Nil) | NullIn<O>>
  /** The bits set in either. */
  bitOr<O extends Operand<number | bigint>>(other: O): Column<Mixed<N, O> | (A & Nil) | NullIn<O>>
  /** The bits set in exactly one. */
  bitXor<O extends Operand<number | bigint>>(other: O): Column<Mixed<N, O> | (A & Nil) | NullIn<O>>
  /** Every bit flipped. */
  bitNot(): Column<N | (A & Nil)>
  /** The bits moved up. */
  shiftLeft(bits: number): Column<N | (A & Nil)>
  /** The bits moved down, keeping the sign. */
  shiftRight(bits: number): Column<N | (A & Nil)>
  /** How many bits are set. */
  bitCount(): Real<A>
}

/** A column of ints, floats or doubles. */
export interface NumberColumn<A>
  extends AnyColumn<A>, Arithmetic<A, number>, Mathematics<A>, Bits<A, number>, NumericAggregates<A, number, number> {}

export interface LongColumn<A>
  extends AnyColumn<A>, Arithmetic<A, bigint>, Bits<A, bigint>, NumericAggregates<A, bigint, number> {}

export interface DecimalColumn<A>
  extends AnyColumn<A>, Arithmetic<A, Decimal>, NumericAggregates<A, Decimal, Decimal> {}

export const numberMethods = {
  ...namesakes('add', 'sub', 'mul', 'div', 'tryDiv', 'intDiv', 'mod', 'negate', 'abs', 'floor', 'ceil'),
  ...namesakes('pow', 'sqrt', 'cbrt', 'exp', 'ln', 'log2', 'log10'),
  ...namesakes('sin', 'cos', 'tan', 'asin', 'acos', 'atan', 'atan2', 'sinh', 'cosh', 'tanh'),
  ...namesakes('bitAnd', 'bitOr', 'bitXor', 'bitCount'),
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
  round: (build, self, digits: number = 0) => build.call('round', [self], { digits }),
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
} satisfies Methods<Arithmetic<unknown, number> & Mathematics<unknown> & Bits<unknown, number>>
