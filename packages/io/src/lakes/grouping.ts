// Brings each partition's rows together, in their order, in bounded memory and with one open file. Rows are gathered into
// runs, and each run is ordered by partition. All but the last go to a scratch file, as a batch or more for each
// partition. A partition's rows are then its batches in that file, followed by its part of the last run.
//
// This asks nothing of the engine, so it holds under a `memoryLimit` at which a sort would be refused.
import type { Batch } from '@twinframe/core/engine/batch'
import { valueReader } from '@twinframe/core/engine/column-data'
import { pause } from '../bytes/pause'
import { gatherRuns, type Rows } from '../runs/gather'
import type { Run, RunColumn } from '../runs/run'
import { takeFromRun } from '../runs/take'
import { firstRowFinder } from './distinct-keys'
import { folderFor, type Layout } from './layout'
import type { Spill } from './spill'

const RUN_BYTES = 2 ** 25
const BATCH_ROWS = 2 ** 13

/** One partition's rows, without their keys. */
export interface Group {
  /** From the root of the lake, with forward slashes. */
  readonly folder: string
  readonly rows: number
  batches(): AsyncIterable<Batch>
}

/** For each folder, the positions of its rows in a run. */
type Selections = Map<string, Int32Array>

const selectionsOf = async (verb: string, { length, parts }: RunColumn, { keys }: Layout): Promise<Selections> => {
  const columns = keys.map(({ position }) => parts[position]!)
  const firstRowLike = firstRowFinder(
    columns,
    keys.map(({ schema }) => schema),
  )
  const folderOf = (row: number): string => {
    const values = keys.map(({ schema }, at) =>
      valueReader(takeFromRun(columns[at]!, schema, Int32Array.of(row)), schema)(0),
    )
    return keys.map((key, at) => folderFor(verb, key, values[at]!)).join('/')
  }
  // Keys whose bytes differ may still share a folder, as 0 and -0 do.
  const [numbers, groups, counts] = [new Map<string, number>(), new Int32Array(length), [] as number[]]
  const numberOf = (folder: string): number => numbers.get(folder) ?? numbers.set(folder, counts.push(0) - 1).size - 1
  for (let start = 0; start < length; start += BATCH_ROWS) {
    for (let row = start, end = Math.min(start + BATCH_ROWS, length); row < end; row++) {
      const first = firstRowLike(row)
      groups[row] = first === row ? numberOf(folderOf(row)) : groups[first]!
      counts[groups[row]!]!++
    }
    await pause()
  }

  let total = 0
  const ends = counts.map(count => (total += count) - count)
  const order = new Int32Array(length)
  for (let row = 0; row < length; row++) order[ends[groups[row]!]!++] = row
  return new Map(Array.from(numbers, ([folder, at]) => [folder, order.subarray(ends[at]! - counts[at]!, ends[at])]))
}

function* batchesOf({ parts }: RunColumn, { keys, stored }: Layout, selection: Int32Array): Generator<Batch> {
  const columns = parts.filter((_, position) => !keys.some(key => key.position === position))
  for (let start = 0; start < selection.length; start += BATCH_ROWS) {
    const rows = selection.subarray(start, start + BATCH_ROWS)
    yield { length: rows.length, data: takeFromRun({ length: 0, parts: columns }, stored, rows) }
  }
}

interface Grouping {
  readonly verb: string
  readonly layout: Layout
  readonly spill: Spill
  readonly signal?: AbortSignal
  readonly runBytes?: number
}

/** Reads all the rows. The groups are in order of first appearance, and last until the spill is closed. */
export const groupRows = async (source: Rows, grouping: Grouping): Promise<Group[]> => {
  const { verb, layout, spill, signal, runBytes = RUN_BYTES } = grouping
  const groups = new Map<string, { rows: number; readonly spilled: number[] }>()
  let last: { readonly run: Run; readonly selections: Selections } | undefined
  const spillLast = async ({ run, selections }: NonNullable<typeof last>): Promise<void> => {
    for (const [folder, selection] of selections)
      for (const batch of batchesOf(run.rows, layout, selection)) {
        groups.get(folder)!.spilled.push(await spill.add(batch))
        await pause()
        signal?.throwIfAborted()
      }
    run.recycle()
  }
  for await (const run of gatherRuns(source, { rows: Infinity, bytes: runBytes })) {
    if (last) await spillLast(last)
    last = { run, selections: await selectionsOf(verb, run.rows, layout) }
    for (const [folder, { length }] of last.selections) {
      if (!groups.has(folder)) groups.set(folder, { rows: 0, spilled: [] })
      groups.get(folder)!.rows += length
    }
  }
  await spill.flush()
  return Array.from(groups, ([folder, { rows, spilled }]) => ({
    folder,
    rows,
    async *batches() {
      for (const number of spilled) yield await spill.get(number)
      const selection = last!.selections.get(folder)
      if (selection) yield* batchesOf(last!.run.rows, layout, selection)
    },
  }))
}
