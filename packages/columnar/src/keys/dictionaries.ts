import { Storage } from '../generated/kernels'
import { newId } from '../plan/column'
import { type Pipeline, pipelineOver, withStage } from '../program/pipeline'
import type { Query } from '../program/query'
import { drainNow } from '../program/run'
import type { Scope } from '../program/scope'
import { materialiseNow } from '../tables/materialise'
import { flatColumn, flatTable, type StoredColumn, wholeVector } from '../tables/table'
import { between } from '../vectors/bounds'
import { plain } from '../vectors/convert'
import { nullUnless } from '../vectors/masks'
import { type Dictionary, dictionaryEncoding, type Vector } from '../vectors/vector'
import { TextIndex } from './text-index'

export const ENTRY = newId()

/** A dictionary's entries, as the column `ENTRY`. An empty one still has its entry 0. */
export const overEntries = ({ size, entries }: Dictionary): Pipeline =>
  pipelineOver(flatTable(Math.max(size, 1), [[ENTRY, flatColumn({ storage: Storage.Text }, entries)]]))

/** An index in which each entry's id is its code. */
export const indexOf = (query: Query, dictionary: Dictionary): TextIndex =>
  query.remember(dictionary, 'index', () => {
    const index = new TextIndex(query.region)
    drainNow(query, overEntries(dictionary), scope => index.insert(scope, scope.get(ENTRY)))
    return index
  })

type OnEntries = (scope: Scope, entries: Vector) => readonly Vector[]

function tabulate(query: Query, dictionary: Dictionary, compute: OnEntries, areStrings: boolean): StoredColumn[] {
  const index = areStrings ? new TextIndex(query.region) : undefined
  const ids: number[] = []
  const pipeline = withStage(overEntries(dictionary), scope => {
    for (const result of compute(scope, scope.get(ENTRY))) {
      const codes = index && {
        storage: Storage.Int32,
        bounds: between(0, 0),
        values: index.insert(scope, plain(scope, result)),
      }
      ids.push(newId())
      scope.define(ids.at(-1)!, codes ? { ...codes, validity: result.validity } : result)
    }
    return scope
  })
  // The stage names its results when the lane is built, which is before the sink reads their ids.
  const table = materialiseNow(query, pipeline, ids)
  const encoding = index && dictionaryEncoding(index.toDictionary())
  return ids.map(id => ({ ...table.columns.get(id)!, ...encoding }))
}

/**
 * Computes something once for each entry of a vector's dictionary, and gives each row its entry's result, or null for
 * a null. `key` stands for the computation, which is done once per query. Results that `areStrings` get a dictionary.
 */
export function perEntry(scope: Scope, vector: Vector, key: unknown, compute: OnEntries, areStrings = false): Vector[] {
  const { program } = scope
  const dictionary = vector.dictionary!
  const columns = program.query.remember(dictionary, key, () =>
    tabulate(program.query, dictionary, compute, areStrings),
  )
  return columns.map(column =>
    nullUnless(scope, scope.gather(wholeVector(program, column), { positions: vector.values }), vector.validity),
  )
}
