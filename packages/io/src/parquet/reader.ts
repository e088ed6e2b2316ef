// Reads Parquet. `splits.ts` cuts the file into splits, and the task in `decode/` decodes each, on any thread. Columns
// are described by Arrow's types, so that `arrow/` can fit them to a schema.
import type { Task } from '@twinframe/core/engine/threads'
import { FORMS_KEY } from '../arrow/forms'
import type { TypedBatch, TypedSource, WantedColumn } from '../arrow/table-file'
import { damageError, decoding, fileError } from '../bytes/file-error'
import { reading, type Input } from '../bytes/input'
import { callingThread, inOrder } from '../bytes/jobs'
import { BATCH_ROWS, LIMITS, TOO_MANY_COLUMNS } from '../bytes/limits'
import { seekable } from '../bytes/spool'
import type { ScanRequest } from '../table/file'
import { calendarOf } from './calendar'
import { conditionOf } from './conditions'
import type { DecodedSplit, Split } from './decode/split'
import { decodeSplit } from './decode/task'
import { columnOf, originalFieldsOf } from './fields'
import { readFooter, valueIn } from './footer'
import { finish, shapeFor } from './forms'
import { topColumnsOf } from './metadata'
import { Pruner } from './pruning'
import { rowGroupsOf } from './row-groups'
import { releaseSplit, splitsOf } from './splits'

/** A file below this size is decoded sooner than a worker could be asked. */
const TINY_FILE_BYTES = 2 ** 14
const SMALL_FILE_BYTES = 2 ** 23

/** A task that fails ends on the calling thread, where whatever it tripped over is reported as damage to the file. */
const taskFor = (name: string): Task<Split, DecodedSplit> => ({
  ...decodeSplit,
  async run(split, memory) {
    try {
      return await decodeSplit.run(split, memory)
    } catch (cause) {
      throw damageError(name, 'Parquet', cause)
    }
  },
})

export const openParquet = async (given: Input): Promise<TypedSource> => {
  const { name } = given
  const input = await seekable(given)
  const footer = await readFooter(input)
  const tops = decoding(name, 'Parquet', () => topColumnsOf(footer))
  if (tops.length > LIMITS.columns) throw fileError(name, TOO_MANY_COLUMNS)
  const leafCount = tops.reduce((sum, { leaves }) => sum + leaves.length, 0)
  const groups = decoding(name, 'Parquet', () => rowGroupsOf(footer, leafCount, input.size))
  const rows = groups.reduce((sum, { rows }) => sum + rows, 0)
  const calendar = calendarOf(key => valueIn(footer, key))
  const all = decoding(name, 'Parquet', () => tops.map(top => columnOf(top, calendar)))

  async function* batches(wanted: readonly WantedColumn[], request: ScanRequest): AsyncGenerator<TypedBatch> {
    const { filters = [], limit = Infinity, borrows = false, onProgress, onSkip } = request
    const columns = wanted.map(({ position, field }) => shapeFor(all[position]!.shape!, field))
    const places = new Map(wanted.map(({ position }, place) => [position, place]))
    const pruners = filters.flatMap(filter => {
      const { position } = filter.column
      const place = places.get(position)
      const leaf = place === undefined ? undefined : columns[place]
      if (leaf?.kind !== 'leaf' || leaf.form === 'levels') return []
      const condition = conditionOf(filter, wanted[place!]!.found)
      return new Pruner({ leaf, condition }, footer, tops[position]!.elements[0]!)
    })
    const end = pruners.length > 0 ? rows : Math.min(rows, limit)
    const threads = (input.size >= TINY_FILE_BYTES && columns.length > 0 && request.threads) || callingThread(borrows)
    const scan = { columns, pruners, end, isShared: threads.count > 1 }
    const splits = reading(input, request.signal, input => splitsOf({ ...scan, input }, groups))

    let passed = 0
    const pass = (row: number, kept: number): void => {
      if (row - passed > kept) onSkip?.(row - passed - kept)
      passed = row
      onProgress?.(row / rows)
    }
    for await (const { input: split, output } of inOrder(threads, taskFor(name), splits)) {
      const { length, positions } = output
      releaseSplit(split)
      pass(split.firstRow + split.end, length)
      if (length === 0) continue
      yield {
        length,
        rowInFile: row => split.firstRow + split.start + (positions?.[row] ?? row),
        column: (position, field, onCut) => {
          const { data, isCut } = output.columns[places.get(position)!]!
          if (isCut) onCut()
          return finish(data, field, onCut)
        },
      }
    }
    if (passed < end) pass(end, 0)
  }

  return {
    name,
    format: 'Parquet',
    fields: all.map(({ field }) => field),
    originalFields: () => originalFieldsOf(valueIn(footer, 'ARROW:schema')),
    forms: valueIn(footer, FORMS_KEY),
    rows,
    isSmall: input.size >= TINY_FILE_BYTES && input.size <= SMALL_FILE_BYTES && rows <= BATCH_ROWS,
    batches,
  }
}
