// A loop that appends to a dataset makes a chain of unions as deep as it is long, and an engine may well walk its plan
// recursively. Appending is associative, so a long chain is regrouped as it grows, as a binary counter carries.
import type { Kind, URIS } from 'fp-ts/HKT'
import type { Origin } from '../../errors'
import type { Schema } from '../../schema/schema'
import { derived, type Relation } from '../relation'

/** A union of up to this many parts stays as it was written. */
const LONGEST_CHAIN = 32

/** An engine's data, and how it was appended. */
interface Appended<F extends URIS> {
  readonly data: Kind<F, unknown>
  readonly parts: number
  readonly halves?: readonly [Appended<F>, Appended<F>]
}

const unions = new WeakMap<object, unknown>()

const appendedOf = <F extends URIS>(rows: Relation<F>): Appended<F> =>
  (unions.get(rows) as Appended<F> | undefined) ?? { data: rows.data, parts: 1 }

/** The rows of one and then of the other, both of which are stored as `schema` is. */
export const union = <F extends URIS>(
  first: Relation<F>,
  second: Relation<F>,
  schema: Schema,
  origin: Origin,
): Relation<F> => {
  const pair = (a: Appended<F>, b: Appended<F>): Appended<F> => ({
    data: first.engine.union(a.data, b.data, { schema, origin }),
    parts: a.parts + b.parts,
    halves: [a, b],
  })
  let [front, back] = [appendedOf(first), appendedOf(second)]
  const gives = ({ parts, halves }: Appended<F>, half: 0 | 1, taker: Appended<F>): boolean =>
    parts >= LONGEST_CHAIN && parts > taker.parts && halves![half].parts <= taker.parts
  if (front.parts > back.parts) {
    while (gives(front, 1, back)) [front, back] = [front.halves![0], pair(front.halves![1], back)]
  } else {
    while (gives(back, 0, front)) [front, back] = [pair(front, back.halves![0]), back.halves![1]]
  }
  const whole = pair(front, back)
  const plan = { step: 'union', operation: { schema, origin }, inputs: [first.plan, second.plan] } as const
  const result = derived({ data: whole.data, plan }, [first, 'reshaped'], [second])
  unions.set(result, whole)
  return result
}
