// Reads one sheet of an Excel workbook as a table. Each pass unzips and parses the sheet again, a piece at a time.
import type { ColumnData } from '@twinframe/core/engine/batch'
import { orNull, type Schema } from '@twinframe/core/schema/schema'
import type { Value } from '@twinframe/core/schema/value'
import type { Input, Watch } from '../bytes/input'
import { pause } from '../bytes/pause'
import { doubtsOfHeader } from '../csv/doubts'
import { areTotals, mayBeTotals, totalsWarning } from '../csv/margins'
import type { Row } from '../csv/sample'
import { Conversion } from '../json/convert'
import { lookAt, Strings } from '../json/strings'
import { faultOf, fileWithoutRows, type Fault, type FileColumn, type Part, type TableFile } from '../table/file'
import type { Warn } from '../table/file'
import { warnOfAbsences } from '../table/header'
import { fileFieldsOf } from '../table/layout'
import { distinctNames } from '../table/names'
import { Readings } from '../table/readings'
import { quoter } from '../text/quoting'
import { textOfCell } from './cells'
import { cellConverter, type CellConverter } from './convert'
import { asCsvRows, columnsFrom, isAllText } from './heading'
import { ColumnSurvey } from './infer'
import type { ExcelOptions } from './options'
import { cellName } from './references'
import type { SheetRow } from './sheet-rows'
import { findTable, firstRowsIn, inRuns, isBlankRow, rowsOf, type SheetTable } from './table'
import { openSheet } from './workbook'

/** Converting this many cells takes a few milliseconds. */
const PART_CELLS = 2 ** 15

const quote = quoter([','])

const nameOf = ({ heading, body }: SheetTable, column: number): string =>
  heading?.names[column] ?? `column${column - body.left + 1}`

const namesOf = (table: SheetTable): string[] => columnsFrom(table.left, table.right).map(at => nameOf(table, at))

/** Every column that has a name or a value. Positions count from the table's first column. */
const inferColumns = async (table: SheetTable, watch: Watch): Promise<{ columns: FileColumn[]; rows: number }> => {
  const { heading, body, options } = table
  const { nulls = [], decimal, blankRows } = options
  const surveys: ColumnSurvey[] = []
  heading?.names.forEach((name, column) => name && (surveys[column] = new ColumnSurvey()))
  let [rows, lastRow] = [0, body.top - 1]
  for await (const some of rowsOf(table, watch)) {
    for (const { cells } of some)
      cells.forEach((cell, column) => (surveys[column] ??= new ColumnSurvey()).add(cell!, nulls))
    rows += some.length
    lastRow = some.at(-1)!.number
  }
  const used = surveys.flatMap((survey, column) => (survey.isUsed || heading?.names[column] ? column : []))
  // In a table of one column, a blank row is the only way to write a null.
  const keepsBlanks = lastRow - body.top + 1 > rows && (blankRows ? blankRows === 'keep' : used.length === 1)
  const columns = distinctNames(used.map(column => nameOf(table, column))).map((name, index): FileColumn => {
    const column = used[index]!
    return { name, position: column - table.left, schema: orNull(surveys[column]!.schema(rows, decimal), keepsBlanks) }
  })
  return { columns, rows }
}

/** For a bad row that may be no row at all, the option that leaves it out. */
const adviceFor = ({ heading, body, left, right }: SheetTable, row: SheetRow): string => {
  if (heading && row.number === body.top && isAllText(row))
    return '; if the row belongs to the header, the option skipAfterHeader leaves it out'
  const [{ cells }] = asCsvRows([row], columnsFrom(left, right)) as [Row]
  return mayBeTotals(cells) ? '; if the row is one of totals at the end, the option skipFooter leaves it out' : ''
}

const partOf = (
  table: SheetTable,
  rows: readonly SheetRow[],
  columns: readonly FileColumn[],
  converters: readonly CellConverter[],
): Part => {
  const faults: Fault[] = []
  const badRows = new Set<number>()
  const data = columns.map(({ name, position }, index): ColumnData => {
    const [convert, column] = [converters[index]!, table.left + position]
    const values = rows.map(({ number, cells }, row): Value => {
      const cell = cells[column]
      try {
        return convert(cell)
      } catch (thrown) {
        const fault = faultOf(thrown, row, name)
        const { problem } = typeof cell === 'object' && cell.kind === 'unreadable' ? cell : fault
        const advice = badRows.has(row) ? '' : adviceFor(table, rows[row]!)
        badRows.add(row)
        faults.push({
          ...fault,
          problem: `in the cell ${cellName(table.sheet.name, number, column)}, ${problem}${advice}`,
        })
        return null
      }
    })
    return { layout: 'values', values }
  })
  const locate: Part['locate'] = row => {
    const { number, cells } = rows[row]!
    const texts = Array.from(cells.slice(table.left), cell => (cell === undefined ? '' : quote(textOfCell(cell))))
    return { line: number, text: texts.join(',') }
  }
  return { length: rows.length, columns: data, faults, locate }
}

/** Without a schema, only its look says which row is the header. */
const warnOfHeader = async (table: SheetTable, signal: AbortSignal | undefined): Promise<void> => {
  const { sheet, heading, body, left, right, options, warn } = table
  if (!heading) return
  const { name } = sheet.file
  if (table.skippedTitle)
    warn(`The header of ${name} is taken to begin in row ${heading.top}. The option range says otherwise.`)
  const columns = columnsFrom(left, right)
  const header = columns.map(column => ({ text: heading.names[column] ?? '', quoted: false }))
  const arrangement = { header, headerLine: heading.top, linesAbove: body.top - 1 }
  const rows = asCsvRows(await firstRowsIn(sheet, body, signal), columns)
  for (const doubt of doubtsOfHeader({ arrangement, options }, rows)) warn(`${name}, ${doubt}`)
}

/** A row of totals may fit the schema, and would double every sum. */
const warnOfTotals = async (table: SheetTable, last: SheetRow, signal: AbortSignal | undefined): Promise<void> => {
  const { sheet, body, left, right, options, warn } = table
  const columns = columnsFrom(left, right)
  const [row] = asCsvRows([last], columns)
  if (options.skipFooter !== undefined || !mayBeTotals(row!.cells)) return
  const firstRows = asCsvRows(await firstRowsIn(sheet, body, signal), columns)
  if (areTotals(row!, firstRows)) warn(totalsWarning(sheet.file.name, last.number))
}

const tableFile = (table: SheetTable): TableFile => {
  const { sheet, heading, options, warn } = table
  const { name } = sheet.file
  let estimatedRows: number | undefined
  return {
    name,
    get estimatedRows() {
      return estimatedRows
    },
    header: async () => ({ names: namesOf(table), match: heading ? 'name' : 'position' }),
    infer: async watch => {
      await warnOfHeader(table, watch.signal)
      const { columns, rows } = await inferColumns(table, watch)
      estimatedRows = rows
      return columns
    },
    bind: (all, row, precedents) => {
      warnOfAbsences({ name, names: namesOf(table), warn }, all, row, precedents)
      const readings = new Readings(name, options, warn, precedents)
      const strings = new Strings(readings)
      const convertersOf = (columns: readonly FileColumn[], conversion: Conversion): CellConverter[] => {
        const context = { conversion, readings, dateSystem: sheet.dateSystem, nulls: options.nulls ?? [] }
        return columns.map(column => cellConverter(column, context))
      }
      const keepsBlanks = options.blankRows ? options.blankRows === 'keep' : all.every(({ schema }) => schema.nullable)
      // Empty text is a value of text, and of no other type.
      const isAllText = all.every(({ schema }) => schema.kind === 'string')
      const isGap = isAllText && options.blankRows !== 'skip' && !options.skipFooter ? () => false : isBlankRow
      return async function* (wanted, { signal, onProgress }): AsyncGenerator<Part> {
        const conversion = new Conversion(readings, strings.parsers)
        const converters = convertersOf(wanted, conversion)
        const surveyTexts = async (looking: Conversion): Promise<number> => {
          const lookers = convertersOf(all, looking)
          for await (const some of rowsOf(table, { signal }))
            for (const { cells } of some)
              all.forEach(({ position }, index) => {
                const cell = cells[table.left + position]
                if (typeof cell === 'string') lookAt(() => lookers[index]!(cell))
              })
          return 0
        }
        const size = Math.ceil(PART_CELLS / Math.max(all.length, table.right + 1))
        const rows = rowsOf(table, { signal, onProgress }, isGap)
        let last: SheetRow | undefined
        for await (const run of inRuns(rows, size, keepsBlanks ? table.body.top : undefined)) {
          yield await strings.settling(() => partOf(table, run, wanted, converters), surveyTexts)
          last = run.at(-1)
          await pause()
        }
        conversion.warnOfAbsences(true)
        if (last) await warnOfTotals(table, last, signal)
      }
    },
  }
}

/** Reads as far as a sheet's header. `schema` is the user's, if there is one. */
export const openExcel = async (
  input: Input,
  options: ExcelOptions,
  schema: Schema | undefined,
  warn: Warn,
  signal?: AbortSignal,
): Promise<TableFile> => {
  const sheet = await openSheet(input, options.sheet, warn, signal)
  const wanted = schema ? fileFieldsOf(schema).map(({ name }) => name) : []
  const table = await findTable(sheet, options, wanted, warn, signal)
  return table ? tableFile(table) : fileWithoutRows(input.name)
}
