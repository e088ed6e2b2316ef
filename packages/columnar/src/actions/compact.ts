import { TextIndex } from '../compute/keys/text-index'
import { hasNulls, materialiseMeasured } from '../compute/tables/tighten'
import { plain, stored } from '../compute/vectors/convert'
import { Storage } from '../generated/kernels'
import type { Owned } from '../memory/owner'
import { idsOf, type PlanColumn } from '../plan/column'
import { intoPipeline, type Pipeline, withStage } from '../runtime/pipeline'
import type { Query } from '../runtime/query'
import type { VectorBatch } from '../runtime/vector-batch'
import { INT32, storageFor } from '../storage/bounds'
import { dictionaryEncoding, type Vector } from '../storage/vector'

/** A dictionary pays if each of its entries stands for this many rows. */
const ROWS_PER_ENTRY = 2

/** A dictionary that `mayRepeat` entries is no true one, and is spelled out whatever its size. */
function tightest(batch: VectorBatch, vector: Vector, rows: number, mayRepeat: boolean): Vector {
  if (vector.dictionary)
    return mayRepeat || vector.dictionary.size * ROWS_PER_ENTRY > rows ? plain(batch, vector) : vector
  return vector.bounds ? stored(batch, vector, storageFor(vector.bounds)) : vector
}

/**
 * A stream is encoded for any data that might come. This reads it all, and gives it again encoded for the data that
 * did: repetitive strings as codes, integers as narrow as they are, and no validity where there was no null.
 */
export async function compact(
  query: Query,
  stream: Owned<Pipeline>,
  leaves: readonly PlanColumn[],
): Promise<Owned<Pipeline>> {
  const ids = idsOf(leaves)
  const strings = query.settings.dictionaries ? leaves.filter(leaf => leaf.schema.kind === 'string') : []
  const dictionaries = query.createOwner()
  const indexes = new Map(strings.map(({ id }) => [id, new TextIndex(dictionaries.createRegion())]))
  const cells = dictionaries.createRegion()
  const unseen = new Map(strings.map(({ id }) => [id, cells.rows()]))
  const coded = withStage(stream, batch => {
    for (const [id, index] of indexes) {
      const text = plain(batch, batch.get(id))
      batch.define(id, {
        storage: Storage.Int32,
        bounds: INT32,
        values: index.insertWhileRepetitive(batch, text, unseen.get(id)!),
        validity: text.validity,
      })
    }
    return batch
  })
  const uncoded = ids.filter(id => !indexes.has(id))
  const table = await materialiseMeasured(query, coded, ids, uncoded, indexes.size > 0 ? { lanes: 1 } : {})
  table.owner.adopt(dictionaries)
  const columns = new Map(table.columns)
  for (const [id, column] of columns) {
    const encoding = indexes.has(id) && dictionaryEncoding(indexes.get(id)!.toDictionary())
    columns.set(id, {
      ...column,
      ...encoding,
      validity: hasNulls(query.heap, table, column) ? column.validity : undefined,
    })
  }
  const givenUp = new Set([...unseen].flatMap(([id, cell]) => (query.heap.kernels.countOf(cell) > 0 ? [id] : [])))
  return withStage(intoPipeline({ ...table, columns }), batch => {
    for (const id of ids) batch.define(id, tightest(batch, batch.get(id), table.rows, givenUp.has(id)))
    return batch
  })
}
