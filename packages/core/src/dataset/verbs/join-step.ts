import type { URIS } from 'fp-ts/HKT'
import type * as op from '../../engine/operations'
import type { Origin } from '../../errors'
import { asOption } from '../../schema/combine'
import { tupleSchema } from '../../schema/schema'
import { applied, type Relation } from '../relation'

/** What makes two rows of a join match. */
export type Matching = Pick<op.Join, 'keys' | 'residual' | 'asOf'>

export const mayBeMissing = (type: op.Join['type'], index: 0 | 1): boolean =>
  type === 'full' || type === (index === 0 ? 'right' : 'left')

/** Joins sides of which none that may be missing is nullable. */
export const joinOn = <F extends URIS>(
  type: op.Join['type'],
  left: Relation<F>,
  right: Relation<F>,
  matching: Matching,
  origin: Origin,
): Relation<F> => {
  const keepsLeftOnly = type === 'semi' || type === 'anti'
  const part = ({ schema }: Relation<F>, index: 0 | 1) => (mayBeMissing(type, index) ? asOption(schema) : schema)
  const schema = keepsLeftOnly ? left.schema : tupleSchema([part(left, 0), part(right, 1)])
  const operation = { schema, origin, type, ...matching }
  return keepsLeftOnly
    ? applied('join', operation, [left, []], [right])
    : applied('join', operation, [left, [0]], [right, [1]])
}
