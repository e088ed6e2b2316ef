// The files in workbooks/ were written by XlsxWriter, openpyxl and xlwt, and encrypted by msoffcrypto-tool.
import { readFileSync } from 'node:fs'
import { join } from 'node:path'
import { gzipSync } from 'node:zlib'
import { strToU8, zipSync } from 'fflate'
import * as t from 'io-ts'
import { date, DataError, decimal, describeSchema, int, long, nullable, SchemaError, timestamp } from 'twinframe'
import { inferSchema, readCsv, readExcel, readFile } from 'twinframe/io'
import { arrayEngine } from 'twinframe/testkit'
import { formatOfCode } from '../../src/excel/number-formats'
import { serving, useServer } from '../bytes/remote/server'
import { useEngines } from '../engines'
import { failure, quiet, scratchFolder, trickle } from '../fixtures'
import { rowsAndWarnings } from '../samples'
import { saying } from '../warned'

const engines = useEngines()
const server = useServer()
const { file, path } = scratchFolder()
const workbook = (name: string) => join(__dirname, 'workbooks', name)
const [REPORT, MAC] = [workbook('xlsxwriter.xlsx'), workbook('openpyxl-1904.xlsx')]

const read = (source, options = {}) => rowsAndWarnings(readExcel, source, options)
const rowsOf = async (source, options = {}) => (await read(source, options)).rows

const relationship = (type: string, target: string) =>
  `<Relationship Id="${type}" Type="http://purl.oclc.org/ooxml/officeDocument/relationships/${type}" Target="${target}"/>`

/** A workbook of one sheet, whose style 1 is a date. */
const book = (sheetData: string, strings = '') =>
  zipSync(
    Object.fromEntries(
      Object.entries({
        '_rels/.rels': `<Relationships>${relationship('officeDocument', 'xl/book.xml')}</Relationships>`,
        'xl/book.xml': '<x:workbook><x:sheets><x:sheet name="S" rel:id="worksheet"/></x:sheets></x:workbook>',
        'xl/_rels/book.xml.rels': `<Relationships>${relationship('worksheet', '/xl/a b.xml')}${relationship('styles', 'styles.xml')}${relationship('sharedStrings', '../strings.xml')}</Relationships>`,
        'xl/styles.xml': '<styleSheet><cellXfs><xf numFmtId="0"/><xf numFmtId="14"/></cellXfs></styleSheet>',
        'strings.xml': `<sst>${strings}</sst>`,
        'xl/a b.xml': `<worksheet><sheetData>${sheetData}</sheetData></worksheet>`,
      }).map(([name, xml]) => [name, strToU8(xml)]),
    ),
  )

const cell = value =>
  typeof value === 'number'
    ? `<c><v>${value}</v></c>`
    : value === null
      ? '<c/>'
      : value.startsWith('<c')
        ? value
        : `<c t="inlineStr"><is><t>${value}</t></is></c>`
const grid = (...rows) => book(rows.map(row => `<row>${row.map(cell).join('')}</row>`).join(''))
const column = async (codec, cells, options = {}) =>
  (await rowsOf(grid(['v'], ...cells.map(value => [value])), { schema: t.type({ v: codec }), ...options })).map(
    ({ v }) => v,
  )

const Order = t.type({
  orderId: int,
  customer: t.string,
  day: date,
  amount: decimal(10, 2),
  paid: t.boolean,
  postCode: nullable(t.string),
})

test.each(engines.names)('the %s engine reads a table below titles and across gaps', async name => {
  const rows = await (await readExcel(engines.named(name), REPORT, { schema: Order, ...quiet })).collect()
  expect(rows.map(({ amount, ...row }) => Object.values({ ...row, amount: amount.toFixed(2) }))).toEqual([
    [1, 'Ann & <Bo>\x01_x0041_', '2025-01-31', true, '01234', '0.30'],
    [2, 'Zoë', '2024-02-29', false, '54321', '0.30'],
    [3, 'X', '1900-01-01', true, null, '-1234.50'],
  ])
})

test('infers types from the cells, and says what it passed over', async () => {
  expect(describeSchema(await inferSchema(REPORT, quiet))).toBe(
    '{ "Order ID": int, Customer: string, Day: date, Amount: double, Paid: boolean, "Post code": string | null }',
  )
  const { rows, warnings } = await read(REPORT)
  expect(rows[0].Amount).toBe(0.1 + 0.2)
  expect(warnings).toEqual(saying(/the sheet "Q1 sales" is read, and not "Errors"/, /begin in row 4/))
})

test('reads the 1904 date system, times, and text that looks like numbers', async () => {
  expect(await rowsOf(MAC)).toEqual([
    {
      day: '2025-01-31',
      at: new Date('2025-01-31T08:15:00.250Z'),
      clock: '08:30:00',
      took: '36:00:00',
      code: '007',
      mixed: 1.5,
    },
    { day: '1904-01-02', at: new Date('1999-12-31'), clock: '23:59:59', took: '00:01:00', code: '12', mixed: null },
  ])
  expect((await rowsOf(MAC, { schema: t.type({ took: t.number, code: int }) }))[0]).toEqual({ took: 1.5, code: 7 })
})

test('an error cell is a bad row, with its sheet and cell', async () => {
  const error = await failure(rowsOf(REPORT, { sheet: 'errors' }))
  expect(error).toBeInstanceOf(DataError)
  expect(error).toMatchObject({ line: 3, row: 1, column: 'ratio', value: '#DIV/0!' })
  expect(error.message).toContain('in the cell Errors!B3, it has the error #DIV/0!')

  const rejects = jest.fn()
  const rows = await rowsOf(REPORT, { sheet: 3, rejects, nulls: ['#N/A'] })
  expect(rows.map(Object.values)).toEqual([
    [1, 0.5],
    [3, null],
    [4, 0.125],
  ])
  expect(rejects.mock.calls).toEqual([[expect.objectContaining({ line: 3, text: '2,#DIV/0!' })]])
  await expect(rowsOf(REPORT, { sheet: 'Errors', schema: t.type({ ratio: t.string }) })).rejects.toThrow('Errors!B3')
  await expect(rowsOf(MAC, { sheet: 'Formulas' })).rejects.toThrow('Formulas!B2, its formula has no stored result')
})

test('joins the tiers of a merged header, but not a title or a row of data', async () => {
  const { rows, warnings } = await read(REPORT, { sheet: 'Merged' })
  expect(rows[0]).toEqual({ Region: 'North', 'Q1 Plan': 1, 'Q1 Actual': 2, 'Q2 Plan': 3, 'Q2 Actual': 4 })
  expect(warnings).toEqual(saying(/begin in row 2/, /line 6: the last row looks like one of totals/))
  const schema = t.type({ region: t.string, q2Plan: int })
  expect(await rowsOf(REPORT, { sheet: 'Merged', schema, skipFooter: 1 })).toEqual([
    { region: 'North', q2Plan: 3 },
    { region: 'South', q2Plan: 7 },
  ])
  const grouped = await rowsOf(REPORT, { sheet: 'Grouped', schema: t.type({ salesPlan: int, actual: int }) })
  expect(grouped[0]).toEqual({ salesPlan: 1, actual: 2 })
  expect(await rowsOf(REPORT, { sheet: 'Units' })).toEqual([{ Item: 'Tea', 'Price (EUR)': 2.5 }])
  expect((await rowsOf(REPORT, { sheet: 'Titled' }))[0]).toEqual({ Id: 1, Name: 'Ann', column3: 'Lee' })
})

test('finds a header of dates below a title', async () => {
  const day = serial => `<c s="1"><v>${serial}</v></c>`
  const budget = grid(['Budget'], ['item', day(45688), day(45716)], ['rent', 1, 2], ['tea', 3, 4])
  expect((await rowsOf(budget))[0]).toEqual({ item: 'rent', '2025-01-31': 1, '2025-02-28': 2 })
  const sparse = grid(['item'], ['rent', day(45688), day(45716)], ['tea', day(45688), day(45716)])
  expect(await rowsOf(sparse)).toHaveLength(2)
})

test('takes a range, with a header or without', async () => {
  expect(await rowsOf(REPORT, { sheet: 'Merged', range: '$D$3:E4' })).toEqual([{ Plan: 3, Actual: 4 }])
  const schema = t.tuple([int, t.string])
  expect(await rowsOf(REPORT, { range: 'B8:C', header: false, schema })).toEqual([[3, 'X']])
  await expect(read(REPORT, { range: 'C3:A1' })).rejects.toThrow('must be a range of cells')
  await expect(read(REPORT, { range: 'K1' })).rejects.toThrow('is empty in K1')
  await expect(read(REPORT, { sheet: 'Nope' })).rejects.toThrow(/no sheet "Nope"; there are "Lookup", "Q1 sales"/)
  await expect(read(REPORT, { sheet: 0 })).rejects.toThrow(SchemaError)
})

test('keeps blank rows only where they can be rows of nulls, and never those at the end', async () => {
  const gapped = grid(['a', 'b'], [1, 2], [], [' ', null], [3, 4], [null, null])
  expect(await rowsOf(gapped)).toHaveLength(2)
  const rows = await rowsOf(gapped, { schema: t.type({ a: nullable(int) }) })
  expect(rows.map(({ a }) => a)).toEqual([1, null, null, 3])
})

test('a note in the margin does not hide the header, and a late column is not lost', async () => {
  const body = Array.from({ length: 150 }, (_, row) => [null, row, 'x'])
  const rows = await rowsOf(
    grid([null, 'Title', null, null, 'a', 'b', 'c'], [null, 'n', 's'], ...body, ['late', 1, 'y']),
  )
  expect(rows.at(-1)).toEqual({ column1: 'late', n: 1, s: 'y' })
})

test('warns of a header that looks like data, and of a row of units', async () => {
  expect((await read(grid([1, 2], [3, 4]))).warnings).toEqual(saying(/set the option header to false/))
  const measured = grid(['mass', 'price'], ['(kg)', '$'], [1, 2], [3, 4])
  expect((await read(measured)).warnings).toEqual(saying(/set the option skipAfterHeader to 1/))
  expect((await rowsOf(measured, { skipAfterHeader: 1 }))[0]).toEqual({ mass: 1, price: 2 })
})

test('a bad row of units or of totals names the option that leaves it out', async () => {
  const schema = t.type({ id: int, price: int })
  await expect(read(grid(['id', 'price'], [null, '$'], [1, 2]), { schema })).rejects.toThrow('skipAfterHeader')
  await expect(read(grid(['id', 'price'], [1, 2], ['Total', 2]), { schema })).rejects.toThrow('skipFooter')
})

test('drops the errors of binary arithmetic from exact numbers, and nothing else', async () => {
  const amounts = await column(decimal(20, 2), [0.1 + 0.2 - 0.3, 1.1 * 1.1, 123456789.1 + 0.2, '1,234.50'])
  expect(amounts.map(amount => amount.toFixed(2))).toEqual(['0.00', '1.21', '123456789.30', '1234.50'])
  await expect(column(decimal(10, 2), [1.005])).rejects.toThrow('S!A2, expected decimal(10, 2), but found "1.005"')
  await expect(column(int, [1.0000001])).rejects.toThrow('expected int')
  expect(await column(t.string, [0.1 + 0.2, 42])).toEqual(['0.3', '42'])
  expect(await column(long, ['<c><v>9007199254740993</v></c>'])).toEqual([9007199254740993n])
  const rounded = await read(grid(['v'], ['<c><v>1.23456789012346E+17</v></c>']), { schema: t.type({ v: long }) })
  expect(rounded).toEqual({ rows: [{ v: 123456789012346000n }], warnings: saying(/Excel keeps 15 digits/) })
})

test('reads dates from serial numbers, ISO cells and text, and refuses what is no day', async () => {
  const dated = (serial: number) => `<c s="1"><v>${serial}</v></c>`
  const cells = [dated(59), dated(61), 45688, 20250131, '<c t="d"><v>2025-01-31T00:00:00Z</v></c>']
  expect(await column(date, cells)).toEqual(['1900-02-28', '1900-03-01', '2025-01-31', '2025-01-31', '2025-01-31'])
  expect(await column(date, ['03/04/2025', '13/04/2025'])).toEqual(['2025-04-03', '2025-04-13'])
  expect(await column(timestamp, [dated(45688.75)])).toEqual([new Date('2025-01-31T18:00Z')])
  await expect(column(date, ['03/04/2025'])).rejects.toThrow('ambiguous')
  await expect(column(date, [dated(60)])).rejects.toThrow('60 is no day')
  await expect(column(date, [dated(45688.5)])).rejects.toThrow('time of day')
  await expect(column(date, [2024])).rejects.toThrow('expected date')
  await expect(column(int, [dated(45688)])).rejects.toThrow('formatted as a date')
})

test.each([
  ['mmm\\-yy', 'date'],
  ['yyyy"年"m"月"d"日"', 'date'],
  ['d/m/yy h:mm AM/PM', 'timestamp'],
  ['mm:ss.000', 'clock'],
  ['[h]:mm', 'duration'],
  ['General" days"', undefined],
  ['Standard', undefined],
  ['Estándar', undefined],
  ['0.00E+00', undefined],
  ['#,##0 USD', undefined],
  ['_-[$CHF-807] * #,##0.00_-;[Red]\\-0', undefined],
])('the number format %s is a %s', (code, kind) => expect(formatOfCode(code)?.kind).toBe(kind))

test('reads shared strings of any number, without phonetic guides', async () => {
  const texts = Array.from({ length: 2100 }, (_, index) => `é${index}`)
  const strings = `<si><t>a\r\nb</t><rPh><t>guide</t></rPh></si>${texts.map(text => `<si><t>${text}</t></si>`).join('')}`
  const rows = (...indexes) => indexes.map(index => `<row><c t="s"><v>${index}</v></c></row>`).join('')
  const options = { header: false, schema: t.string }
  expect(await rowsOf(book(rows(0, ...texts.map((_, at) => at + 1)), strings), options)).toEqual(['a\nb', ...texts])
  await expect(rowsOf(book(rows(2101), strings), options)).rejects.toThrow('a string that is not there')
})

test('takes any source, and a folder without its lock files', async () => {
  const [bytes, expected] = [readFileSync(MAC), await rowsOf(MAC)]
  server.answer = serving(bytes)
  file('a.xlsx', bytes)
  file('~$a.xlsx', 'lock')
  for (const source of [trickle(bytes, 7), `${server.url}/a.xlsx`, path('')])
    expect(await rowsOf(source)).toEqual(expected)
  expect(await (await readFile(arrayEngine, MAC, quiet)).collect()).toEqual(expected)
})

test('reports progress, and stops at a signal', async () => {
  const large = book(Array.from({ length: 20_000 }, (_, row) => `<row><c><v>${row}</v></c></row>`).join(''))
  const [controller, fractions] = [new AbortController(), []]
  const onProgress = ({ fraction }) => fractions.push(fraction) === 2 && controller.abort(new Error('enough'))
  await expect(read(large, { signal: controller.signal, onProgress })).rejects.toThrow('enough')
  expect(0 < fractions[0] && fractions[0] < fractions[1] && fractions[1] < 1).toBe(true)
})

test('refuses by name what is not a plain workbook', async () => {
  await expect(readFile(arrayEngine, workbook('xlwt.xls'))).rejects.toThrow('it is an .xls workbook')
  await expect(read(workbook('encrypted.xlsx'))).rejects.toThrow('it is an encrypted workbook')
  await expect(read(zipSync({ 'xl/workbook.bin': strToU8('') }))).rejects.toThrow('.xlsb')
  await expect(read(strToU8('a,b\n1,2\n'))).rejects.toThrow('use readCsv')
  await expect(read(gzipSync(readFileSync(MAC)))).rejects.toThrow('unpack it first')
  await expect(readCsv(arrayEngine, MAC)).rejects.toThrow('use readExcel')
  await expect(read(readFileSync(MAC).subarray(0, 3000))).rejects.toThrow('cut short')
  await expect(read(book('<row r="2"/><row r="1"/>'))).rejects.toThrow('out of order')
})

test('refuses a zip bomb, whether or not it owns up to its size', async () => {
  const declaring = (size: number) => {
    const bytes = Buffer.from(book(' '.repeat(2 ** 20)))
    bytes.writeUInt32LE(size, bytes.lastIndexOf('PK\x01\x02') + 24)
    return bytes
  }
  await expect(read(declaring(2 ** 30))).rejects.toThrow('it looks like a zip bomb')
  await expect(read(declaring(1000))).rejects.toThrow('larger than the directory says')
})
