import type { Call } from '@twinframe/core/expression/expression'
import type { arithmeticFunctions } from '@twinframe/core/functions/arithmetic'
import { exactPlaces, roundingOf } from '@twinframe/core/functions/decimal-results'
import { operandSchema } from '@twinframe/core/functions/declaration'
import { scaleOf } from '@twinframe/core/functions/exact'
import { MAX_DECIMAL_PRECISION } from '@twinframe/core/schema/schema'
import { Arithmetic, Division, DoubleFunction, type Mask, Storage } from '../../generated/kernels'
import type { VectorBatch } from '../../runtime/vector-batch'
import { between, INT128, isWithin } from '../../storage/bounds'
import { boundsOf } from '../../storage/leaves'
import type { Vector } from '../../storage/vector'
import { compare } from '../vectors/compare'
import { type Exact, exact, type Rounding } from '../vectors/exact'
import { both, not, nullUnless } from '../vectors/masks'
import { calculateDoubles, doubleConstant, doubleVector, mapDoubles } from './doubles'
import { failWhere, fitted } from './failure'
import { binary, type Family, type Implementation } from './implementation'

/** An int, a long or a decimal: `value` over ten to the power of `scale`. */
interface Scaled {
  readonly value: Exact
  readonly scale: number
}

export const scaledOperands = (batch: VectorBatch, call: Call, left: Vector, right: Vector): [Scaled, Scaled] => [
  { value: exact(batch, left), scale: scaleOf(operandSchema(call, 0)) },
  { value: exact(batch, right), scale: scaleOf(operandSchema(call, 1)) },
]

/** Two numbers at the finer of their scales, and that scale. */
export function aligned(a: Scaled, b: Scaled): [Exact, Exact, number] {
  const scale = Math.max(a.scale, b.scale)
  return [a.value.shifted(scale - a.scale), b.value.shifted(scale - b.scale), scale]
}

export const ROUNDINGS = {
  'half-up': Division.HalfAwayFromZero,
  down: Division.TowardZero,
  floor: Division.Floor,
  ceil: Division.Ceiling,
  'half-even': 'half-even',
  up: 'up',
  sticky: 'sticky',
} as const

interface Operator {
  readonly double: (batch: VectorBatch, a: Vector, b: Vector) => Vector
  /** Gives the result at a scale. */
  readonly exact: (a: Scaled, b: Scaled, scale: number, rounding: Rounding) => Exact
  /** The operands for which a right operand of zero is an error. */
  readonly refusesZero?: 'exact' | 'all'
}

const onDoubles = (call: Call): boolean => operandSchema(call).kind === 'double'

const nativeDouble =
  (operator: Arithmetic): Operator['double'] =>
  (batch, a, b) =>
    calculateDoubles(batch, operator, a, b)

const atOneScale =
  (operate: (a: Exact, b: Exact) => Exact): Operator['exact'] =>
  (a, b, scale, rounding) => {
    const [x, y, common] = aligned(a, b)
    return operate(x, y).shifted(scale - common, rounding)
  }

/** The rows in which a number is zero, or nothing if there can be none. */
function zeros(batch: VectorBatch, vector: Vector): Mask | undefined {
  const { bounds } = vector
  if (!bounds) return compare(batch, 'eq', vector, doubleConstant(batch, 0))
  return bounds.min > 0n || bounds.max < 0n ? undefined : exact(batch, vector).is('eq', 0)
}

const operation =
  (operator: Operator): Implementation =>
  (batch, call, operands) => {
    const [left, right] = operands.flat() as [Vector, Vector]
    if (operator.refusesZero === 'all' || (operator.refusesZero && !onDoubles(call)))
      failWhere(batch, call, operands, zeros(batch, right))
    if (onDoubles(call)) return [operator.double(batch, left, right)]
    const [a, b] = scaledOperands(batch, call, left, right)
    return fitted(batch, call, operands, operator.exact(a, b, scaleOf(call.schema), ROUNDINGS[roundingOf(call)]))
  }

/** The operators whose exact result has a last digit. */
const TERMINATING: Readonly<Record<'add' | 'sub' | 'mul', Operator>> = {
  add: { double: nativeDouble(Arithmetic.Add), exact: atOneScale((a, b) => a.plus(b)) },
  sub: { double: nativeDouble(Arithmetic.Subtract), exact: atOneScale((a, b) => a.minus(b)) },
  mul: {
    double: nativeDouble(Arithmetic.Multiply),
    exact: (a, b, scale, rounding) => a.value.times(b.value).shifted(scale - a.scale - b.scale, rounding),
  },
}

const DIVISION: Operator = {
  double: nativeDouble(Arithmetic.Divide),
  exact: (a, b, scale, rounding) => {
    const [dividend, divisor] = aligned(a, { value: b.value, scale: b.scale + scale })
    return dividend.over(divisor, rounding)
  },
  refusesZero: 'exact',
}

const signChange =
  (double: DoubleFunction, change: (value: Exact) => Exact): Implementation =>
  (batch, call, operands) =>
    onDoubles(call)
      ? [mapDoubles(batch, double, operands[0]![0]!)]
      : fitted(batch, call, operands, change(exact(batch, operands[0]![0]!)))

function magnitudeOf(value: Exact): Exact {
  if (value.bounds.min >= 0n) return value
  const magnitude = value.unless(value.is('lt', 0), value.times(-1))
  return magnitude.within(between(0, magnitude.bounds.max))
}

export const arithmeticImplementations: Family<typeof arithmeticFunctions> = {
  add: operation(TERMINATING.add),
  sub: operation(TERMINATING.sub),
  mul: operation(TERMINATING.mul),
  exactToDouble: binary((batch, left, right, call) => {
    const name = call.options.operator as keyof typeof TERMINATING
    const scale = exactPlaces({ ...call, name })
    const value = TERMINATING[name].exact(...scaledOperands(batch, call, left, right), scale, Division.TowardZero)
    return scale <= MAX_DECIMAL_PRECISION && isWithin(value.bounds, INT128) ? value.toDouble(scale) : undefined
  }),
  div: operation(DIVISION),
  mod: operation({
    double: (batch, a, b) =>
      doubleVector(batch.produce(Storage.Double, 'remainDoubles', batch.rows, a.values, b.values)),
    exact: atOneScale((a, b) => a.modulo(b)),
    refusesZero: 'exact',
  }),
  intDiv: operation({
    double: (batch, a, b) => mapDoubles(batch, DoubleFunction.Truncate, DIVISION.double(batch, a, b)),
    exact: (a, b) => {
      const [dividend, divisor] = aligned(a, b)
      return dividend.over(divisor)
    },
    refusesZero: 'all',
  }),
  tryDiv: binary((batch, left, right, call) => {
    const allBut = (mask: Mask | undefined): Mask | undefined => mask && not(batch, mask)
    const hasDivisor = allBut(zeros(batch, right))
    if (onDoubles(call)) return nullUnless(batch, DIVISION.double(batch, left, right), hasDivisor)
    const limit = boundsOf(call.schema)!
    const quotient = DIVISION.exact(
      ...scaledOperands(batch, call, left, right),
      scaleOf(call.schema),
      ROUNDINGS[roundingOf(call)],
    )
    return nullUnless(batch, quotient.within(limit).vector, both(batch, hasDivisor, allBut(quotient.beyond(limit))))
  }),
  negate: signChange(DoubleFunction.Negate, value => value.times(-1)),
  abs: signChange(DoubleFunction.Magnitude, magnitudeOf),
}
