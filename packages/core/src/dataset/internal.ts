import type { Kind, URIS } from 'fp-ts/HKT'
import type { ComputationEngine } from '../engine/computation-engine'
import type { Origin } from '../errors'
import type { Schema } from '../schema/schema'
import { Dataset } from './dataset'
import { mistake, originOf, readable, RELATION, sourceRelation } from './relation'

/** What a dataset is made of. */
export interface Parts<F extends URIS, A> {
  readonly engine: ComputationEngine<F>
  readonly schema: Schema
  readonly data: Kind<F, A>
}

/**
 * A dataset of an engine's data. The caller vouches that the data has that schema, and that its rows are `A`. `source`
 * is what lineage and reports call it.
 */
export const datasetOf = <F extends URIS, A>(
  engine: ComputationEngine<F>,
  schema: Schema,
  data: Kind<F, A>,
  source: { readonly origin: Origin; readonly description?: string } = { origin: originOf('read') },
): Dataset<F, A> => new Dataset(sourceRelation(engine, { ...source, schema }, data as Kind<F, unknown>))

/** Takes a dataset apart, to run it. One that reads a released cache is refused. */
export const partsOf = <F extends URIS, A>(dataset: Dataset<F, A>): Parts<F, A> => {
  const relation = dataset[RELATION]
  return { engine: relation.engine, schema: relation.schema, data: readable(relation) as Kind<F, A> }
}

/** An engine's own data for a dataset, for an action of its own. Another engine's dataset is a `SchemaError`. */
export const dataOf = <F extends URIS, A>(
  engine: ComputationEngine<F>,
  dataset: Dataset<F, A>,
  origin: Origin,
): Kind<F, A> => {
  if (dataset.engine === engine) return partsOf(dataset).data
  throw mistake(origin, 'the dataset belongs to another engine; read or make it with this one')
}

export const isDataset = (value: unknown): value is Dataset<URIS, unknown> =>
  typeof value === 'object' && value !== null && RELATION in value
