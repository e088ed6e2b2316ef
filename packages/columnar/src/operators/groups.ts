// Hands groups to a plain function. Kernels bring each group's rows together, so that only one group at a time is made
// into objects.
import { functionFailed, resultEncoder } from '@twinframe/core/engine/plain-function'
import type { Expression } from '@twinframe/core/expression/expression'
import { partsOf } from '@twinframe/core/functions/coercion'
import { decoder } from '@twinframe/core/schema/decode'
import { encoder } from '@twinframe/core/schema/encode'
import { type ArrayType, orNull, type Schema, tupleSchema } from '@twinframe/core/schema/schema'
import type { Value } from '@twinframe/core/schema/value'
import { readObjects } from '../boundary/objects'
import { stagerFor } from '../boundary/stager'
import { pieceOf, streamShape } from '../boundary/table-builder'
import { Storage } from '../generated/kernels'
import { clusterRows, numberRows } from '../keys/clusters'
import { withKeys } from '../keys/comparable'
import { idsOf } from '../plan/column'
import type { GroupsNode } from '../plan/nodes'
import { assemble, columnsIn, splitLeaves } from '../plan/rows'
import { type Pipeline, streamOf } from '../program/pipeline'
import type { Query } from '../program/query'
import { eachBatch } from '../program/run'
import { materialise } from '../tables/materialise'
import { picked } from '../tables/picked'
import type { Table } from '../tables/table'
import { widthOf } from '../vectors/vector'
import { flattener } from './map'
import type { Opener } from './open'

/** Takes in a group's rows, some at a time, and then gives its result. */
interface Reducer {
  add(rows: readonly unknown[], start: number, end: number): void
  finish(key: unknown): unknown
}

function gathering({ fn, sides }: GroupsNode): Reducer {
  let group: unknown[] = []
  const sideOf = (side: number): unknown[] => (group as (unknown[] | null)[][]).flatMap(pair => pair[side] ?? [])
  return {
    add(rows, start, end) {
      if (group.length === 0) group = rows.slice(start, end)
      else for (let row = start; row < end; row++) group.push(rows[row])
    },
    finish(key) {
      const groups = sides === 1 ? [group] : [sideOf(0), sideOf(1)]
      group = []
      try {
        return fn.apply(key, ...groups)
      } catch (cause) {
        throw functionFailed(fn, cause)
      }
    },
  }
}

/** Whether storing a value can change it, beyond dropping what its codec does not name. */
const changesWhenStored = (schema: Schema): boolean =>
  schema.kind === 'float' ||
  schema.kind === 'map' ||
  !!schema.custom ||
  !!schema.missing ||
  partsOf(schema).some(changesWhenStored)

function folding({ fn }: GroupsNode): Reducer {
  const [encode, decode, { apply }] = [resultEncoder(fn), decoder(fn.result), fn]
  const settle = changesWhenStored(fn.result) ? (value: unknown) => decode(encode(value)) : undefined
  let [total, isEmpty]: [unknown, boolean] = [undefined, true]
  return {
    add(rows, start, end) {
      let sofar = isEmpty ? rows[start++] : total
      for (let row = start; row < end; row++) {
        try {
          sofar = apply(sofar, rows[row])
        } catch (cause) {
          throw functionFailed(fn, cause)
        }
        if (settle) sofar = settle(sofar)
      }
      ;[total, isEmpty] = [sofar, false]
    },
    finish: key => ((isEmpty = true), [key, total]),
  }
}

function schemasOf({ mode, fn, sides, schema }: GroupsNode): { key: Schema; row: Schema } {
  if (mode === 'reduce') return { key: partsOf(schema)[0]!, row: fn.parameters[0]! }
  const rows = fn.parameters.slice(1).map(group => (group as ArrayType).element)
  return {
    key: fn.parameters[0]!,
    row: sides === 1 ? rows[0]! : tupleSchema(rows.map(row => orNull(tupleSchema([row])))),
  }
}

function pieceMaker(query: Query, { mode, fn, schema, outputs }: GroupsNode): (results: readonly unknown[]) => Table {
  if (mode === 'flatMap') return flattener(query, fn, outputs)
  const [check, encodePair] = [resultEncoder(fn), encoder(schema)]
  const encode = (result: unknown): Value =>
    mode === 'map' ? check(result) : (check((result as unknown[])[1]), encodePair(result))
  const stage = stagerFor(query, schema, encode)
  return results => pieceOf(query, outputs, stage, results)
}

const objectsOf = (query: Query, pipeline: Pipeline, value: Expression, schema: Schema): AsyncGenerator<unknown[]> =>
  eachBatch(query, pipeline, scope => {
    const read = readObjects(scope, value, schema)
    return () => {
      const objects: unknown[] = []
      read(objects, 0)
      return objects
    }
  })

export const openGroups: Opener<GroupsNode> = async (query, node, open) => {
  const leaves = splitLeaves(node.key)
  const { pipeline, keys } = withKeys(await open(node.inputs[0]), leaves)
  const key = assemble(
    node.key.schema,
    leaves.map(({ schema }, leaf) => ({ kind: 'variable', id: keys[leaf]!, schema })),
  )
  const table = await materialise(query, pipeline, [...keys, ...idsOf(columnsIn([node.row]))], { flat: true })
  const numbering = await numberRows(query, table, keys)
  const clusters = await clusterRows(query, numbering)
  const offsets = query.heap.view(Uint32Array, clusters.offsets, numbering.count + 1)
  const members = query.heap.view(Uint32Array, clusters.members, table.rows)
  const firsts = numbering.region.allocate(numbering.count * widthOf(Storage.Int32))
  query.heap
    .view(Uint32Array, firsts, numbering.count)
    .forEach((_, group, rows) => (rows[group] = members[offsets[group]!]!))

  const schemas = schemasOf(node)
  const reducer = node.mode === 'reduce' ? folding(node) : gathering(node)
  const makePiece = pieceMaker(query, node)
  async function* pieces(): AsyncGenerator<Table> {
    query.enter(node)
    const keyBatches = objectsOf(query, picked(table, firsts, numbering.count), key, schemas.key)
    let [group, done, keysDone, keyBatch]: [number, number, number, unknown[]] = [0, 0, 0, []]
    for await (const rows of objectsOf(query, picked(table, clusters.members, table.rows), node.row, schemas.row)) {
      const results: unknown[] = []
      for (let start = 0; start < rows.length;) {
        const end = Math.min(offsets[group + 1]! - done, rows.length)
        reducer.add(rows, start, end)
        start = end
        if (done + end < offsets[group + 1]!) break
        if (group === keysDone + keyBatch.length)
          [keysDone, keyBatch] = [group, (await keyBatches.next()).value as unknown[]]
        results.push(reducer.finish(keyBatch[group++ - keysDone]))
      }
      done += rows.length
      if (results.length > 0) yield makePiece(results)
    }
    query.release([...table.regions, numbering.region])
  }
  return {
    ...streamOf(streamShape(node.outputs), pieces),
    maxRows: node.mode === 'flatMap' ? Infinity : numbering.count,
  }
}
