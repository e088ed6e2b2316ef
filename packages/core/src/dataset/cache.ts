import type { URIS } from 'fp-ts/HKT'
import type { RunOptions } from '../engine/computation-engine'
import { PipelineError } from '../errors'
import { bagOf } from './bag'
import type { Lease } from './plan'
import { derived, originOf, readable, sourceRelation, type Relation } from './relation'

const releasers = new WeakMap<object, () => Promise<void>>()

export const cache = async <F extends URIS>(rows: Relation<F>, options: RunOptions): Promise<Relation<F>> => {
  const lease: Lease = { origin: originOf('cache'), released: false }
  const kept = await rows.engine.cache(readable(rows), options)
  const leaf = { schema: rows.schema, origin: lease.origin, cached: { plan: rows.plan, lease } }
  const held = derived(sourceRelation(rows.engine, leaf, kept.data), [rows, []])
  const cached = { ...held, uniqueKey: rows.uniqueKey, leases: bagOf(lease) }
  releasers.set(cached, async () => {
    if (lease.released) return
    lease.released = true
    await kept.release()
  })
  return cached
}

export const release = async <F extends URIS>(rows: Relation<F>): Promise<void> => {
  const releaser = releasers.get(rows)
  if (releaser) return releaser()
  throw new PipelineError('This dataset holds nothing to release. Call release() on the dataset that cache() gave.')
}
