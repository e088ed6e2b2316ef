import type { Batch, ColumnData } from '@twinframe/core/engine/batch'
import type { FieldFilter, ReadRequest } from '@twinframe/core/engine/operations'
import { hasOwnDecoding } from '@twinframe/core/schema/own-decoding'
import type { Schema } from '@twinframe/core/schema/schema'
import { describeName } from '@twinframe/core/schema/user-value'
import { fileError } from '../bytes/file-error'
import { BATCH_ROWS } from '../bytes/limits'
import { prefetched } from '../bytes/prefetch'
import { constantColumn, type Constants } from './constants'
import type { ColumnFilter, FileColumn, Fault, Part, Scan, TableFile } from './file'
import { HeadStart } from './head-start'
import { fileFieldsOf, isSpread, someLevel } from './layout'
import { isRefined, refined } from './refinements'
import type { Ending, RejectedRow, RejectsLog, RejectsPass } from './rejects'
import { nullColumn, sliceRows, takeRows } from './rows'
import type { Tally, TallyPass } from './tally'

/** A file that is ready to give rows of the dataset's schema. */
export interface BoundFile extends Pick<TableFile, 'isSmall' | 'prefetch'> {
  readonly name: string
  /** For each of the schema's fields, its column, unless the file lacks it. */
  readonly columns: readonly (FileColumn | undefined)[]
  /** The values of the fields that it lacks, where those are not null. */
  readonly constants: Constants
  readonly scan: Scan
}

/** A part as rows of the schema, with the fields that are `needed`, and with what its codec adds to the faults. */
const assemble = (part: Part, file: BoundFile, schema: Schema, needed: readonly number[], faults: Fault[]) => {
  const { length } = part
  const fields: (ColumnData | undefined)[] = file.columns.map(() => undefined)
  let next = 0
  for (const index of needed) {
    const [column, constant] = [file.columns[index], file.constants[index]]
    if (column) fields[index] = refined(part.columns[next++]!, length, column, faults)
    else if (constant) fields[index] = constantColumn(constant, fileFieldsOf(schema)[index]!.schema, length, faults)
    else fields[index] = nullColumn(length)
  }
  if (!isSpread(schema)) return fields[0]!
  const rows: ColumnData = { layout: 'struct', fields }
  return isRefined(schema) ? refined(rows, length, { schema }, faults) : rows
}

/** Each bad row's faults, in order of row. One with the row as a whole hides those of its fields. */
const faultsByRow = (faults: readonly Fault[]): Fault[][] => {
  const rows = new Map<number, Fault[]>()
  for (const fault of faults) if (!rows.get(fault.row)?.push(fault)) rows.set(fault.row, [fault])
  return [...rows.values()]
    .map(all =>
      all.some(({ column }) => column === undefined) ? all.filter(({ column }) => column === undefined) : all,
    )
    .sort((a, b) => a[0]!.row - b[0]!.row)
}

const reasonOf = ({ column, problem }: Fault): string =>
  column === undefined ? problem : `column ${describeName(column)}: ${problem}`

/** Throws for the first bad row, or else reports them all and gives the positions of the good ones. */
const setAside = async (
  faults: readonly Fault[],
  part: Part,
  place: { readonly file: string; readonly firstRow: number },
  rejects: RejectsPass | undefined,
  counts: TallyPass,
): Promise<Int32Array> => {
  const { file, firstRow } = place
  const badRows = faultsByRow(faults)
  const { rowInFile = row => firstRow + row } = part
  const stop = rejects ? badRows.flat().find(({ fatal }) => fatal) : badRows[0]![0]
  if (stop) {
    const { row, problem, fatal, ...details } = stop
    const { line, text } = part.locate?.(row) ?? {}
    throw fileError(file, problem, { value: text, ...details, line, row: rowInFile(row) })
  }
  const rejected = badRows.map((all): RejectedRow => {
    const { row, column, value } = all[0]!
    return { file, ...part.locate?.(row), row: rowInFile(row), column, value, reason: all.map(reasonOf).join('; ') }
  })
  await rejects!.add(rejected)
  counts.reject(rejected)
  const bad = new Set(faults.map(({ row }) => row))
  return Int32Array.from({ length: part.length }, (_, row) => row).filter(row => !bad.has(row))
}

function* inBatches({ length, data }: Batch): Generator<Batch> {
  const size = Math.ceil(length / Math.ceil(length / BATCH_ROWS))
  for (let start = 0; start < length; start += size) {
    const end = Math.min(start + size, length)
    yield { length: end - start, data: size === length ? data : sliceRows(data, start, end) }
  }
}

/** Those filters that hold for a file's own values. A codec that decodes values may turn them into any others. */
const filtersFor = (file: BoundFile, schema: Schema, filters: readonly FieldFilter[]): ColumnFilter[] =>
  filters.flatMap(({ field, ...filter }) => {
    const column = isSpread(schema) && !isRefined(schema) ? file.columns[field] : undefined
    const isDecoded = column && (someLevel(column.schema, level => level.custom) || hasOwnDecoding(column.schema))
    return column && !isDecoded ? [{ ...filter, column }] : []
  })

/** One pass over the files, which gives only rows that fit the schema. */
export async function* scanFiles(
  files: readonly BoundFile[],
  schema: Schema,
  { log, tally }: { readonly log?: RejectsLog; readonly tally: Tally },
  { fields, filters = [], conditions, limit = Infinity, onProgress, ...request }: ReadRequest,
): AsyncGenerator<Batch> {
  // Which rows are set aside must not depend on which columns or rows a query happens to need.
  const whole = !fields || log || !isSpread(schema) || isRefined(schema)
  const needed = whole ? fileFieldsOf(schema).map((_, index) => index) : fields
  const [rejects, counts] = [await log?.begin(), tally.begin()]
  let ending: Ending = 'stopped'
  let left = log || filters.length > 0 ? Infinity : limit
  let current = 0
  const scan = (index: number, threads = request.threads): AsyncIterable<Part> => {
    const file = files[index]!
    const columns = needed.flatMap(field => file.columns[field] ?? [])
    const report = (fraction: number): void =>
      void (index === current && onProgress?.((index + fraction) / files.length))
    const skips = log ? {} : { filters: filtersFor(file, schema, filters), limit: left }
    return file.scan(columns, { ...request, ...skips, threads, onProgress: report })
  }
  const early = new Map<number, HeadStart>()
  const startEarly = (threads = request.threads): void => {
    if (!threads || threads.count === 1 || limit < Infinity) return
    for (let index = current; index < current + 2 * threads.count && files[index]?.isSmall; index++)
      if (!early.has(index)) early.set(index, new HeadStart(threads, waiting => scan(index, waiting)))
  }
  try {
    for await (const [index, file] of prefetched(files, request.signal)) {
      if (left <= 0) return
      current = index
      startEarly()
      const parts = early.get(index)?.parts() ?? scan(index)
      early.delete(index)
      let firstRow = 0
      for await (const part of parts) {
        request.signal?.throwIfAborted()
        const faults = [...part.faults]
        const data = assemble(part, file, schema, needed, faults)
        counts.read(part.length)
        const good = faults.length > 0 && (await setAside(faults, part, { file: file.name, firstRow }, rejects, counts))
        firstRow += part.length
        left -= part.length
        yield* inBatches(good ? { length: good.length, data: takeRows(data, good) } : { length: part.length, data })
      }
    }
    counts.end()
    ending = 'whole'
  } catch (thrown) {
    ending = 'failed'
    throw thrown
  } finally {
    await Promise.all([...early.values()].map(started => started.cancel()))
    await rejects?.finish(request.signal?.aborted ? 'failed' : ending)
  }
}
