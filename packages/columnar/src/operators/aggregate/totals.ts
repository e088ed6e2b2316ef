// From exact totals to the results of `sum` and `avg`, for groups and for frames alike.
import type { AggregateCall } from '@twinframe/core/expression/expression'
import { divideRounding, fit, rescale, scaleOf } from '@twinframe/core/functions/exact'
import { doesNotFit, failure } from '@twinframe/core/functions/failure'
import { decimalSchema, orNull, simple } from '@twinframe/core/schema/schema'
import { computeOnHost } from '../../boundary/write'
import { Arithmetic, Storage } from '../../generated/kernels'
import type { Scope } from '../../program/scope'
import { between, clamped, isWithin, storageFor } from '../../vectors/bounds'
import { outside } from '../../vectors/compare'
import { stored } from '../../vectors/convert'
import { boundsOf } from '../../vectors/leaves'
import { both, either } from '../../vectors/masks'
import type { Vector } from '../../vectors/vector'

/** An integer total. */
export interface Total {
  /** It may have wrapped at 128 bits only if there is `high`. */
  readonly sum: Vector
  /** The total of the values' high words, which tells whether it has. */
  readonly high?: Vector
}

/** Between these, a total of high words leaves room in 128 bits for any carries; beyond them, 38 digits are passed. */
const UNWRAPPED = between(-8n * 10n ** 18n, 8n * 10n ** 18n)

export function finishSum(scope: Scope, call: AggregateCall, { sum, high }: Total): Vector {
  const limit = boundsOf(call.schema)!
  if (!high && isWithin(sum.bounds!, limit)) return sum
  const overflows = high
    ? either(scope, outside(scope, sum, limit), outside(scope, high, UNWRAPPED))
    : outside(scope, sum, limit)
  scope.program.call('failWhere', scope.rows, both(scope, overflows, sum.validity)).explain = () => {
    throw failure(call, [], doesNotFit(call))
  }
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

const WIDE = decimalSchema(38, 0)

export function finishDecimalMean(scope: Scope, call: AggregateCall, { sum, high }: Total, count: Vector): Vector {
  const [from, to] = [scaleOf(call.operands[0]!.schema), scaleOf(call.schema)]
  const operands = [count, sum, ...(high ? [high] : [])]
  const schemas = [simple('long'), WIDE, ...(high ? [WIDE] : [])]
  return computeOnHost(scope, operands, schemas, orNull(call.schema), values => {
    const [rows, wrapped, highWords] = values as [bigint, bigint | null, bigint?]
    if (rows === 0n || wrapped === null) return null
    const total =
      highWords === undefined ? wrapped : (highWords << 64n) + BigInt.asUintN(128, wrapped - (highWords << 64n))
    const mean = fit(divideRounding(rescale(total, from, to), rows), call.schema)
    if (mean === undefined) throw failure(call, [], doesNotFit(call))
    return mean
  })[0]!
}
