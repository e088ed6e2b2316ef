import { Storage } from '../generated/kernels'
import { TextIndex } from '../keys/text-index'
import { type Column, idsOf } from '../plan/column'
import { type Pipeline, pipelineOver, withStage } from '../program/pipeline'
import type { Query } from '../program/query'
import type { Scope } from '../program/scope'
import { INT32, storageFor } from '../vectors/bounds'
import { plain, stored } from '../vectors/convert'
import { dictionaryEncoding, type Vector } from '../vectors/vector'
import { materialise } from './materialise'
import { hasNulls, tighten } from './tighten'

/** A dictionary pays if each of its entries stands for this many rows. */
const ROWS_PER_ENTRY = 2

function tightest(scope: Scope, vector: Vector, rows: number): Vector {
  if (vector.dictionary) return vector.dictionary.size * ROWS_PER_ENTRY > rows ? plain(scope, vector) : vector
  return vector.bounds ? stored(scope, vector, storageFor(vector.bounds)) : vector
}

/**
 * A stream is encoded for any data that might come. This reads it all, and gives it again encoded for the data that
 * did: repetitive strings as codes, integers as narrow as they are, and no validity where there was no null.
 */
export async function compact(query: Query, stream: Pipeline, leaves: readonly Column[]): Promise<Pipeline> {
  const ids = idsOf(leaves)
  const strings = query.settings.dictionaries ? leaves.filter(leaf => leaf.schema.kind === 'string') : []
  const indexes = new Map(strings.map(({ id }) => [id, new TextIndex(query.region)]))
  const coded = withStage(stream, scope => {
    for (const [id, index] of indexes) {
      const text = plain(scope, scope.get(id))
      scope.define(id, {
        storage: Storage.Int32,
        bounds: INT32,
        values: index.insert(scope, text),
        validity: text.validity,
      })
    }
    return scope
  })
  const table = await materialise(query, coded, ids, indexes.size > 0 ? { lanes: 1 } : {})
  const columns = new Map(table.columns)
  for (const [id, column] of columns) {
    const encoding = indexes.has(id) && dictionaryEncoding(indexes.get(id)!.toDictionary())
    columns.set(id, {
      ...column,
      ...encoding,
      validity: hasNulls(query.heap, table, column) ? column.validity : undefined,
    })
  }
  return withStage(pipelineOver(await tighten(query, { ...table, columns }, ids)), scope => {
    for (const id of ids) scope.define(id, tightest(scope, scope.get(id), table.rows))
    return scope
  })
}
