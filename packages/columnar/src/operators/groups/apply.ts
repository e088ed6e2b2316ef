// Hands groups to a plain function. Their rows come together, so that only one group at a time is made into objects.
import { withInput } from '@twinframe/core/functions/failed-input'
import { resultEncoder } from '@twinframe/core/functions/plain-function'
import type { Expression } from '@twinframe/core/expression/expression'
import { partsOf } from '@twinframe/core/functions/coercion'
import { encoder } from '@twinframe/core/schema/encode'
import { type ArrayType, orNull, type Schema, tupleSchema } from '@twinframe/core/schema/schema'
import type { Value } from '@twinframe/core/schema/value'
import { readObjects } from '../../compute/boundary/objects'
import { stagerFor } from '../../compute/boundary/stager'
import { pieceOf, streamShape } from '../../compute/boundary/table-builder'
import { evaluate } from '../../compute/expressions/evaluate'
import { Storage } from '../../generated/kernels'
import type { Owned } from '../../memory/owner'
import { widthOf } from '../../memory/widths'
import type { PlanColumn } from '../../plan/column'
import type { GroupsNode } from '../../plan/nodes'
import { type Pipeline, streamOf } from '../../runtime/pipeline'
import type { Query } from '../../runtime/query'
import { eachBatch } from '../../runtime/run'
import { beside, flatColumn, type Table } from '../../storage/table'
import { ORDINAL_ENCODING } from '../partition/reassemble'
import { flattener } from '../streaming/map'
import { folding, gathering } from './reducers'

function schemasOf({ mode, fn, sides, schema }: GroupsNode): { key: Schema; row: Schema } {
  if (mode === 'reduce') return { key: partsOf(schema)[0]!, row: fn.parameters[0]! }
  const rows = fn.parameters.slice(1).map(group => (group as ArrayType).element)
  return {
    key: fn.parameters[0]!,
    row: sides === 1 ? rows[0]! : tupleSchema(rows.map(row => orNull(tupleSchema([row])))),
  }
}

/** Adds to an error the key of the group that gave the result at an index. */
type GroupBlamer = (thrown: unknown, index: number) => unknown

function pieceMaker(
  query: Query,
  { mode, fn, schema, outputs }: GroupsNode,
  blame: GroupBlamer,
): (results: readonly unknown[]) => Owned<Table> {
  const [encode, encodePair] = [resultEncoder(fn), encoder(schema)]
  const check = (result: unknown, index: number): Value => {
    try {
      return mode === 'reduce' ? (encode((result as unknown[])[1]), encodePair(result)) : encode(result)
    } catch (thrown) {
      throw blame(thrown, index)
    }
  }
  if (mode === 'flatMap') {
    const flatten = flattener(query, fn, outputs)
    return results => flatten(results, check)
  }
  const stage = stagerFor(query, schema, check)
  return results => pieceOf(query, outputs, stage, results)
}

const objectsOf = (query: Query, pipeline: Pipeline, value: Expression, schema: Schema): AsyncGenerator<unknown[]> =>
  eachBatch(query, pipeline, batch => {
    const read = readObjects(batch, evaluate(batch, value), schema)
    return () => {
      const objects: unknown[] = []
      read(objects)
      return objects
    }
  })

/** Rows, group by group. */
export interface Groups {
  /** Where each group starts among the rows, and then where the last ends. */
  readonly offsets: ArrayLike<number>
  /** Each group's first row. */
  readonly firsts: Pipeline
  readonly rows: Pipeline
  /** A row's position in the step's input. It is known at least for the first of a group. */
  readonly positionOf: (row: number) => number | undefined
}

/** The piece with a column in which each of some ordinals stands for so many rows. */
function withOrdinals(
  query: Query,
  piece: Owned<Table>,
  { id }: PlanColumn,
  runs: readonly (readonly [number, number])[],
): Owned<Table> {
  const address = piece.owner.createRegion().allocate(piece.rows * widthOf(Storage.Int64))
  const ordinals = query.heap.view(BigInt64Array, address, piece.rows)
  let end = 0
  for (const [ordinal, rows] of runs) ordinals.fill(BigInt(ordinal), end, (end += rows))
  return { ...beside(piece, [[id, flatColumn(ORDINAL_ENCODING, address)]]), owner: piece.owner }
}

/** The function's results. With `ordinal`, each has the position of its group's first row. */
export function applyToGroups(
  query: Query,
  node: GroupsNode,
  key: Expression,
  groups: Owned<Groups>,
  ordinal?: PlanColumn,
): Owned<Pipeline> {
  const { offsets, positionOf } = groups
  const schemas = schemasOf(node)
  const reducer = node.mode === 'reduce' ? folding(node, positionOf) : gathering(node)
  // The groups whose results are on their way into the next piece.
  const pending = { first: 0, keys: [] as unknown[] }
  const blame: GroupBlamer = (thrown, index) => {
    const row = node.sides === 1 ? positionOf(offsets[pending.first + index]!) : undefined
    return withInput(thrown, { name: 'key', read: () => pending.keys[index], row })
  }
  const finish = (key: unknown): unknown => {
    pending.keys.push(key)
    try {
      return reducer.finish(key)
    } catch (thrown) {
      throw blame(thrown, pending.keys.length - 1)
    }
  }
  const makePiece = pieceMaker(query, node, blame)
  async function* pieces(): AsyncGenerator<Owned<Table>> {
    query.enter(node)
    const keyBatches = objectsOf(query, groups.firsts, key, schemas.key)
    let [group, done, keysDone, keyBatch]: [number, number, number, unknown[]] = [0, 0, 0, []]
    for await (const rows of objectsOf(query, groups.rows, node.row, schemas.row)) {
      const results: unknown[] = []
      Object.assign(pending, { first: group, keys: [] })
      for (let start = 0; start < rows.length;) {
        const end = Math.min(offsets[group + 1]! - done, rows.length)
        reducer.add(rows, start, end, offsets[group + 1]! - offsets[group]!, done)
        start = end
        if (done + end < offsets[group + 1]!) break
        if (group === keysDone + keyBatch.length)
          [keysDone, keyBatch] = [group, (await keyBatches.next()).value as unknown[]]
        results.push(finish(keyBatch[group++ - keysDone]))
      }
      done += rows.length
      if (results.length === 0) continue
      const piece = makePiece(results)
      const runOf = (result: unknown, index: number): [number, number] => [
        positionOf(offsets[pending.first + index]!)!,
        node.mode === 'flatMap' ? (result as ArrayLike<unknown>).length : 1,
      ]
      yield ordinal ? withOrdinals(query, piece, ordinal, results.map(runOf)) : piece
    }
  }
  return {
    ...streamOf(streamShape([...node.outputs, ordinal]), pieces, groups.owner),
    maxRows: node.mode === 'flatMap' ? Infinity : offsets.length - 1,
  }
}
