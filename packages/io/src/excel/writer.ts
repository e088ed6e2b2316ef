// Writes a workbook: the few parts that list its sheets, then each sheet as its query runs, and last the styles they used.
import { bytesOf } from '../bytes/sequence'
import { zipChunks, type ZipFile } from '../bytes/zip-output'
import type { ExcelWriterOptions } from './options'
import { sheetXml, type SheetRows } from './sheet-writer'
import { StyleSheet } from './style-sheet'
import { escapeText, SPREADSHEET_NAMESPACE, XML_DECLARATION } from './xml'

const PACKAGE = 'http://schemas.openxmlformats.org/package/2006'
const RELATIONSHIPS = 'http://schemas.openxmlformats.org/officeDocument/2006/relationships'

/** A part's name, and the last word of its content type or of its relationship's type. */
type Listed = readonly [part: string, type: string]

const contentTypes = (parts: readonly Listed[]): string => {
  const overrides = parts.map(
    ([part, type]) =>
      `<Override PartName="/xl/${part}" ContentType="application/vnd.openxmlformats-officedocument.spreadsheetml.${type}+xml"/>`,
  )
  return (
    `${XML_DECLARATION}<Types xmlns="${PACKAGE}/content-types">` +
    '<Default Extension="rels" ContentType="application/vnd.openxmlformats-package.relationships+xml"/>' +
    `<Default Extension="xml" ContentType="application/xml"/>${overrides.join('')}</Types>`
  )
}

const relationships = (parts: readonly Listed[]): string => {
  const items = parts.map(
    ([part, type], index) => `<Relationship Id="rId${index + 1}" Type="${RELATIONSHIPS}/${type}" Target="${part}"/>`,
  )
  return `${XML_DECLARATION}<Relationships xmlns="${PACKAGE}/relationships">${items.join('')}</Relationships>`
}

const workbook = (sheets: readonly SheetRows[]): string => {
  const items = sheets.map(
    ({ name }, index) => `<sheet name="${escapeText(name)}" sheetId="${index + 1}" r:id="rId${index + 1}"/>`,
  )
  return (
    `${XML_DECLARATION}<workbook xmlns="${SPREADSHEET_NAMESPACE}" xmlns:r="${RELATIONSHIPS}">` +
    `<bookViews><workbookView/></bookViews><sheets>${items.join('')}</sheets></workbook>`
  )
}

async function* encoded(texts: AsyncIterable<string> | readonly string[]): AsyncGenerator<Uint8Array> {
  for await (const text of texts) yield bytesOf(text)
}

function* filesOf(sheets: readonly SheetRows[], formats: ReadonlyMap<string, string>): Generator<ZipFile> {
  const file = (name: string, xml: string): ZipFile => ({ name, contents: encoded([xml]) })
  const sheetParts = sheets.map((_, index): Listed => [`worksheets/sheet${index + 1}.xml`, 'worksheet'])
  const parts: Listed[] = [...sheetParts, ['styles.xml', 'styles']]
  yield file('[Content_Types].xml', contentTypes([['workbook.xml', 'sheet.main'], ...parts]))
  yield file('_rels/.rels', relationships([['xl/workbook.xml', 'officeDocument']]))
  yield file('xl/workbook.xml', workbook(sheets))
  yield file('xl/_rels/workbook.xml.rels', relationships(parts))
  const styles = new StyleSheet()
  for (const [index, sheet] of sheets.entries())
    yield { name: `xl/${sheetParts[index]![0]}`, contents: encoded(sheetXml(sheet, styles, formats)) }
  yield file('xl/styles.xml', styles.xml)
}

export const excelChunks = (
  sheets: readonly SheetRows[],
  { numberFormats = {} }: ExcelWriterOptions,
): AsyncIterable<Uint8Array> => zipChunks(filesOf(sheets, new Map(Object.entries(numberFormats))))
