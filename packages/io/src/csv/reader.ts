// Reads CSV: a sample settles the delimiter, the header and the types, and kernels then cut blocks of text into columns.
import type { ColumnData } from '@twinframe/core/engine/batch'
import { fileError } from '../bytes/file-error'
import { fileWithoutRows, type FileColumn, type Part, type TableFile } from '../table/file'
import { warnOfAbsences } from '../table/header'
import { distinctNames } from '../table/names'
import { Readings } from '../table/readings'
import type { TextInput } from '../text/encoding'
import { findMark, usualMark } from '../text/evidence'
import { isText, schemaOfShapes } from '../text/shapes'
import { arrangementOf, firstRowsOf, type CsvTable } from './arrangement'
import { columnReader } from './column-reader'
import { ColumnConventions } from './conventions'
import { warnOfDoubts } from './doubts'
import { escapeFormula, unescapeFormula } from '../text/formulas'
import { Margins } from './margins'
import type { CsvOptions } from './options'
import { passOver } from './pass'
import { survey, type Survey } from './survey'
import { decodeCsv } from './tasks'
import { isMissing } from './tokeniser'

const namesOf = ({ arrangement, options }: CsvTable): string[] =>
  arrangement.header.map((cell, position) => {
    if (options.header === false || isMissing(cell)) return `column${position + 1}`
    const name = cell.quoted ? cell.text : cell.text.trim()
    return options.unescapeFormulas ? unescapeFormula(name) : name
  })

const inferredColumns = (table: CsvTable, { shapes, file, blank }: Survey): FileColumn[] => {
  const { options, arrangement } = table
  const { delimiter } = arrangement.dialect
  const read = shapes.reduce((all, own) => (isText(own) ? all : all | own), 0)
  // In a file of one column, an empty line is the only way to write a null.
  const blanksAreRows = options.blankRows ? options.blankRows === 'keep' : shapes.length === 1 && blank?.beforeData
  const columns = distinctNames(namesOf(table)).map((name, position): FileColumn => {
    const own = shapes[position]!
    const decimal = options.decimal ?? findMark({ own, file, read, delimiter }, false).choice
    const schema = schemaOfShapes(own, decimal, usualMark(delimiter))
    return { name, position, schema: blank && blanksAreRows ? { ...schema, nullable: true } : schema }
  })
  const isPadding = ({ position, schema }: FileColumn): boolean =>
    schema.kind === 'null' && isMissing(arrangement.header[position]!)
  while (columns.length > 1 && isPadding(columns.at(-1)!)) columns.pop()
  return columns
}

const tableFile = (table: CsvTable): TableFile => {
  const { text, options, arrangement } = table
  const { name, size } = text.input
  let surveyed: Survey | undefined
  return {
    name,
    get estimatedRows() {
      return surveyed?.rows ?? Math.ceil(size / arrangement.bytesPerRow)
    },
    header: async () => ({ names: namesOf(table), match: options.header === false ? 'position' : 'name' }),
    infer: async watch => {
      if (arrangement.skippedTitle)
        text.warn(
          `The header of ${name} is taken to be line ${arrangement.headerLine}. The option skipLines says otherwise.`,
        )
      const firstRows = await firstRowsOf(table)
      surveyed = await survey(table, firstRows, [], watch)
      const columns = inferredColumns(table, surveyed)
      warnOfDoubts(table, firstRows, columns, surveyed.shapes)
      return columns
    },
    bind: (all, row, precedents) => {
      warnOfAbsences({ name, names: namesOf(table), warn: text.warn }, all, row, precedents)
      const readings = new Readings(name, options, text.warn, precedents)
      const bound = { table, readings, conventions: new ColumnConventions(table, readings, all, surveyed) }
      const neededFields = all.reduce(
        (most, { schema, position }) => (schema.nullable ? most : Math.max(most, position + 1)),
        0,
      )
      const keepBlank = options.blankRows ? options.blankRows === 'keep' : all.every(({ schema }) => schema.nullable)
      if (surveyed?.blank && !keepBlank && !options.blankRows)
        text.warn(
          `Blank rows of ${name}, from line ${surveyed.blank.line}, are left out. The option blankRows keeps them.`,
        )
      return async function* (wanted, watch): AsyncGenerator<Part> {
        const readers = wanted.map(column => columnReader(column, bound, watch))
        const selection = { keepBlank, keepMalformed: true, neededFields }
        const decoding = { task: decodeCsv, work: () => readers.map(reader => reader.work()) }
        const margins = new Margins(table)
        let isWhole = false
        try {
          for await (const { count, result, isPlain, block } of passOver(table, selection, decoding, watch)) {
            const columns: ColumnData[] = []
            let mayHaveFaults = !isPlain
            for (const [index, reader] of readers.entries()) {
              const decoded = result?.[index] && reader.adopt(result[index])
              mayHaveFaults ||= !decoded
              columns.push(decoded ?? (await reader.read(block())))
            }
            if (!isPlain) await margins.checkLastRow(block())
            const faults = mayHaveFaults ? await margins.advised(block()) : []
            yield { length: count, columns, faults, locate: row => block().locate(row) }
          }
          isWhole = true
        } finally {
          for (const reader of readers) reader.end?.(isWhole)
        }
      }
    },
  }
}

/** Reads as far as a CSV file's header. `names` are those of the user's schema, which help to find it. */
export const openCsv = async (text: TextInput, options: CsvOptions, names: readonly string[]): Promise<TableFile> => {
  const arrangement = await arrangementOf(
    { text, options },
    options.unescapeFormulas ? names.map(escapeFormula) : names,
  )
  if (arrangement) return tableFile({ text, options, arrangement })
  if (options.header === false) return fileWithoutRows(text.input.name)
  throw fileError(text.input.name, 'it is empty, without even a header')
}
