import { buildCall, coalesced, conditional, convert, literal, tuple } from '../../expression/build'
import type { Expression } from '../../expression/expression'
import { commonType, plain } from '../../functions/coercion'
import { scaleOf } from '../../functions/exact'

type Operands = [Expression, Expression]

const isNull = (value: Expression): Expression => buildCall('isNull', [value]) as Expression

const zeroLike = ({ schema }: Expression): Expression => literal(0n, plain(schema))

const pairFor = (value: Expression, excess: Expression, rest: Expression): Expression => {
  const pair = tuple([excess, rest])
  return value.schema.nullable ? conditional(isNull(value), literal(null, pair.schema), pair) : pair
}

/**
 * Decimals that no type of 38 digits holds both of, as pairs that compare as the decimals do. A value that fits the
 * type with more places is `[0, value]`, and one that is too large for it is `[value, 0]`.
 */
const asPairs = (coarse: Expression, fine: Expression): Operands => {
  const fitted = buildCall('unsafeCast', [coarse], { target: plain(fine.schema) }) as Expression
  const excess = conditional(isNull(fitted), coarse, zeroLike(coarse))
  const first = pairFor(coarse, excess, coalesced([fitted, zeroLike(fine)]))
  const second = pairFor(fine, zeroLike(coarse), fine)
  const type = commonType(first.schema, second.schema)!
  return [convert(first, type), convert(second, type)]
}

/** The operands of a comparison, in the one type that a join's keys must have. */
export const ofOneType = (a: Expression, b: Expression): Operands => {
  if (commonType(a.schema, b.schema)) return [a, b]
  if (scaleOf(a.schema) < scaleOf(b.schema)) return asPairs(a, b)
  const [second, first] = asPairs(b, a)
  return [first, second]
}
