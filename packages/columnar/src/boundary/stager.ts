import type { Schema } from '@twinframe/core/schema/schema'
import type { Value } from '@twinframe/core/schema/value'
import type { Query } from '../program/query'
import { type HostLeaf, stagingFor } from './host-leaf'
import { loopFor } from './loop'
import { StringCoder } from './string-coder'

/** Checks some of a user's values, starting at `offset`, and lays them out leaf by leaf. */
export type Stager = (values: ArrayLike<unknown>, offset: number, count: number) => HostLeaf[]

export interface WholeSource {
  readonly rows: number
  /** The leaves whose strings are coded as they are checked, for as long as they repeat. */
  readonly coded: readonly boolean[]
}

function codedLeaf({ validity }: HostLeaf, capacity: number): HostLeaf {
  const coder = new StringCoder()
  return { values: new Int32Array(capacity), validity, entries: coder.entries, coder }
}

export function stagerFor(
  query: Query,
  schema: Schema,
  encode: (value: unknown, position: number) => Value,
  { rows, coded }: WholeSource = { rows: Infinity, coded: [] },
): Stager {
  const capacity = Math.min(rows, query.settings.batchSize)
  const plain = stagingFor(schema, capacity)
  const staging = plain.map((leaf, index) => (coded[index] ? codedLeaf(leaf, capacity) : leaf))
  const loop = loopFor({ result: { schema, encode } }, query.settings.generateCode)
  return (values, offset, count) => {
    for (const [index, { coder }] of staging.entries())
      if (coder && !coder.review(offset)) staging[index] = plain[index]!
    loop(count, values, staging, offset)
    return staging
  }
}
