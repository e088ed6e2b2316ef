// From exact totals to the results of `sum` and `avg`, for groups and for frames alike.
import type { AggregateCall } from '@twinframe/core/expression/expression'
import { scaleOf } from '@twinframe/core/functions/exact'
import { doesNotFit, failure } from '@twinframe/core/functions/failure'
import { Arithmetic, Division, Storage } from '../../generated/kernels'
import type { Scope } from '../../program/scope'
import { between, clamped, isWithin, storageFor } from '../../vectors/bounds'
import { outside } from '../../vectors/compare'
import { repeated } from '../../vectors/constants'
import { stored } from '../../vectors/convert'
import { Exact, exact } from '../../vectors/exact'
import { boundsOf } from '../../vectors/leaves'
import { both, either, nullUnless } from '../../vectors/masks'
import type { Mask, Vector } from '../../vectors/vector'

/** An integer total. */
export interface Total {
  /** It may have wrapped at 128 bits only if there is `high`. */
  readonly sum: Vector
  /** The total of the values' high words, which tells whether it has. */
  readonly high?: Vector
}

/** Between these, a total of high words leaves room in 128 bits for any carries; beyond them, 38 digits are passed. */
const UNWRAPPED = between(-8n * 10n ** 18n, 8n * 10n ** 18n)

function failOnOverflow(scope: Scope, call: AggregateCall, overflows: Mask): void {
  scope.program.call('failWhere', scope.rows, overflows).explain = () => {
    throw failure(call, [], doesNotFit(call))
  }
}

export function finishSum(scope: Scope, call: AggregateCall, { sum, high }: Total): Vector {
  const limit = boundsOf(call.schema)!
  if (!high && isWithin(sum.bounds!, limit)) return sum
  const overflows = high
    ? either(scope, outside(scope, sum, limit), outside(scope, high, UNWRAPPED))
    : outside(scope, sum, limit)
  failOnOverflow(scope, call, both(scope, overflows, sum.validity))
  const bounds = clamped(sum.bounds!, limit)
  return { ...stored(scope, sum, storageFor(bounds)), bounds }
}

export function finishMean(scope: Scope, sum: Vector, count: Vector): Vector {
  const [dividend, divisor] = [stored(scope, sum, Storage.Double), stored(scope, count, Storage.Double)]
  const values = scope.produce(
    Storage.Double,
    'calculate',
    Arithmetic.Divide,
    scope.rows,
    dividend.values,
    divisor.values,
  )
  return { storage: Storage.Double, values, validity: sum.validity }
}

/** The total of the low words, which are unsigned and fewer than 2^32. */
const LOW_WORDS = between(0, 2n ** 96n)

/** A total that may have wrapped is its high words' total, and what that leaves of it modulo 2^128. */
function unwrapped(scope: Scope, { sum, high }: Total): Exact {
  if (!high) return exact(scope, sum)
  const [words, unit] = [exact(scope, high).spanIn(Storage.Int128), repeated(scope.program, Storage.Int128, 2n ** 64n)]
  const upper = scope.produce(Storage.Int128, 'calculate', Arithmetic.Multiply, scope.rows, words, unit)
  const lower = scope.produce(
    Storage.Int128,
    'calculate',
    Arithmetic.Subtract,
    scope.rows,
    exact(scope, sum).spanIn(Storage.Int128),
    upper,
  )
  return exact(scope, high)
    .times(2n ** 64n)
    .plus(new Exact(scope, Storage.Int128, lower, LOW_WORDS))
}

export function finishDecimalMean(scope: Scope, call: AggregateCall, total: Total, count: Vector): Vector {
  const [rows, limit] = [exact(scope, count), boundsOf(call.schema)!]
  const mean = unwrapped(scope, total)
    .shifted(scaleOf(call.schema) - scaleOf(call.operands[0]!.schema))
    .over(rows, Division.HalfAwayFromZero)
  const validity = both(scope, rows.is('gt', 0), total.sum.validity)
  const overflows = mean.beyond(limit)
  if (overflows) failOnOverflow(scope, call, both(scope, overflows, validity))
  return nullUnless(scope, mean.within(limit).vector, validity)
}
