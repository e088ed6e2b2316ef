import type { ColumnData } from '@twinframe/core/engine/batch'
import type { Watch } from '../bytes/input'
import { fileError } from '../file-error'
import { warnOfCut, type Column, type Part, type TableFile } from '../table/file'
import { distinctNames } from '../table/names'
import type { TextInput } from '../text/encoding'
import type { Reading } from '../text/parse'
import { isText, schemaOfShapes } from '../text/shapes'
import { arrangementOf, isMissing } from './arrangement'
import { blocksOf, type Block, type CsvTable } from './blocks'
import { complete, draftOf, readStrings } from './columns'
import { ColumnConventions, surveyedConventions, usualMark } from './conventions'
import { escapeFormula, unescapeFormula } from './formulas'
import type { CsvOptions } from './options'
import { survey, type Survey } from './survey'

const readColumn = async (
  { cells, faults }: Block,
  column: Column,
  { text }: CsvTable,
  conventions: ColumnConventions,
  watch: Watch,
): Promise<ColumnData> => {
  if (column.schema.kind === 'string') return readStrings(cells, column)
  const reading = (): Reading => ({ ...conventions.known(column), onCut: () => warnOfCut(text.warn, column.name) })
  let draft = draftOf(cells, column, reading())
  if (!conventions.known(column) && cells.anyLeftOver) {
    await conventions.settle(column, cells, watch)
    draft = draftOf(cells, column, reading())
  }
  return complete(draft, cells, column, reading(), faults)
}

const namesOf = ({ arrangement, options }: CsvTable): string[] =>
  arrangement.header.map((cell, position) => {
    if (options.header === false || isMissing(cell)) return `column${position + 1}`
    const name = cell.quoted ? cell.text : cell.text.trim()
    return options.unescapeFormulas ? unescapeFormula(name) : name
  })

const inferredColumns = (table: CsvTable, { shapes, blank }: Survey): Column[] => {
  const { options, arrangement } = table
  const file = shapes.reduce((all, own) => (isText(own) ? all : all | own), 0)
  // In a file of one column, an empty line is the only way to write a null.
  const blanksAreRows = options.blankRows ? options.blankRows === 'keep' : shapes.length === 1 && blank?.beforeData
  const columns = distinctNames(namesOf(table)).map((name, position): Column => {
    const own = shapes[position]!
    const schema = schemaOfShapes(own, surveyedConventions(table, own, file), usualMark(table))
    return { name, position, schema: blank && blanksAreRows ? { ...schema, nullable: true } : schema }
  })
  const isPadding = ({ position, schema }: Column): boolean =>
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
      surveyed = await survey(table, [...arrangement.header.keys()], true, watch)
      return inferredColumns(table, surveyed)
    },
    bind: all => {
      const conventions = new ColumnConventions(table, all, surveyed)
      const keepBlank = options.blankRows ? options.blankRows === 'keep' : all.every(({ schema }) => schema.nullable)
      if (surveyed?.blank && !keepBlank && !options.blankRows)
        text.warn(
          `Blank rows of ${name}, from line ${surveyed.blank.line}, are left out. The option blankRows keeps them.`,
        )
      return async function* (wanted, watch): AsyncGenerator<Part> {
        for await (const block of blocksOf(table, { keepBlank, keepMalformed: true }, watch)) {
          const columns: ColumnData[] = []
          for (const column of wanted) columns.push(await readColumn(block, column, table, conventions, watch))
          yield { length: block.cells.count, columns, faults: block.faults, locate: block.locate }
        }
      }
    },
  }
}

const fileWithoutRows = (name: string): TableFile => ({
  name,
  header: async () => undefined,
  infer: async () => [],
  bind: () => async function* () {},
})

/** Reads as far as a CSV file's header. `names` are those of the user's schema, which help to find it. */
export const openCsv = async (text: TextInput, options: CsvOptions, names: readonly string[]): Promise<TableFile> => {
  const arrangement = await arrangementOf(text, options, options.unescapeFormulas ? names.map(escapeFormula) : names)
  if (arrangement) return tableFile({ text, options, arrangement })
  if (options.header === false) return fileWithoutRows(text.input.name)
  throw fileError(text.input.name, 'it is empty, without even a header')
}
