import * as t from 'io-ts'
import { date, int, nullable, SchemaError, timestamp } from 'twinframe'
import { csvRows, failure } from '../fixtures'

const Sale = t.type({ id: int, name: t.string, amount: nullable(t.number), day: date, paid: t.boolean })
const SALES = [
  { id: 1, name: 'Zoë', amount: 1234.5, day: '2025-01-31', paid: true },
  { id: 2, name: 'NA', amount: null, day: '2025-03-04', paid: false },
  { id: 3, name: '€5 “off”', amount: -0.25, day: '2024-12-25', paid: true },
]
const CLEAN =
  'id,name,amount,day,paid\n1,Zoë,1234.5,2025-01-31,true\n2,NA,,2025-03-04,false\n3,€5 “off”,-0.25,2024-12-25,true\n'

const utf16 = (text: string) => Buffer.from(text, 'utf16le')
const WINDOWS_BYTES = { '€': '\x80', '“': '\x93', '”': '\x94' }
const dates = (spelling: string) => CLEAN.replace(/(\d{4})-(\d\d)-(\d\d)/g, spelling)
const semicolons = CLEAN.replaceAll(',', ';')

describe.each([
  ['with a schema', { schema: Sale }],
  ['without a schema', {}],
])('%s, gives the rows of the clean file', (_, options) => {
  test.each(
    Object.entries({
      'as it is': CLEAN,
      'with a byte-order mark': `\ufeff${CLEAN}`,
      'in UTF-16': utf16(`\ufeff${CLEAN}`),
      'in big-endian UTF-16': utf16(`\ufeff${CLEAN}`).swap16(),
      'in UTF-16 without a mark': utf16(CLEAN),
      'in Windows-1252': Buffer.from(
        CLEAN.replace(/[€“”]/g, character => WINDOWS_BYTES[character]),
        'latin1',
      ),
      'with CRLF': CLEAN.replaceAll('\n', '\r\n'),
      'with CR': CLEAN.replaceAll('\n', '\r'),
      'with mixed line ends, and none at the end': CLEAN.replace('\n', '\r\n').trimEnd(),
      'with tabs': CLEAN.replaceAll(',', '\t'),
      'with bars': CLEAN.replaceAll(',', '|'),
      'with semicolons': semicolons,
      'with semicolons and decimal commas': semicolons.replaceAll('.', ','),
      'with points between thousands': semicolons.replaceAll('.', ',').replace('1234', '1.234'),
      'with spaces between thousands': semicolons.replaceAll('.', ',').replace('1234', '1\u202f234'),
      'with commas between thousands': CLEAN.replace('1234.5', '"1,234.5"'),
      'with apostrophes between thousands': CLEAN.replace('1234', "1'234"),
      'with a sep= line': `sep=^\n${CLEAN.replaceAll(',', '^')}`,
      'with a title': `Sales\n${CLEAN}`,
      'with a title that has a comma': `Sales, first quarter\nExported 2025-04-01\n\n${semicolons}`,
      'with a title that a spreadsheet padded': `Sales,,,,\n,,,,\n${CLEAN}`,
      'with comments above': `# one, two, three, four\n${CLEAN}`,
      'with blank rows': `\n${CLEAN.replace('true\n', 'true\n\n  \n,,,,\n')}\n,,,,\n`,
      'with spaces around the names': CLEAN.replace('id,name,', ' id , name,'),
      'with a space after each comma': CLEAN.replaceAll(',', ', ').replace('Zoë', '"Zoë"'),
      'with a space after each comma, but not before a quote': CLEAN.replaceAll(',', ', ').replace(' Zoë', '"Zoë"'),
      'with every field quoted': CLEAN.replace(/[^,\n]+/g, '"$&"').replace(',,', ',"",'),
      'with a comma at the end of each line': CLEAN.replaceAll('\n', ',\n'),
      'with a comma at the end of each row': CLEAN.replaceAll('e\n', 'e,\n'),
      'with the day first': dates('$3/$2/$1'),
      'with the month first': dates('$2/$3/$1'),
      'with dotted dates': dates('$3.$2.$1'),
      'with the year and slashes': dates('$1/$2/$3'),
      'with names of months': CLEAN.replace('2025-01-31', '31 Jan 2025')
        .replace('2025-03-04', '"March 4, 2025"')
        .replace('2024-12-25', '25-DEC-2024'),
      'with booleans in capitals': CLEAN.replaceAll('true', 'TRUE').replace('false', 'False'),
      'with yes and no': CLEAN.replaceAll('true', 'yes').replace('false', 'No'),
      'with a word for null': CLEAN.replace(',,', ',N/A,'),
      'with exponents and padding': CLEAN.replace('1234.5', ' 1.2345E+3 ').replace('-0.25', '−.25'),
    }),
  )('%s', async (_, content) => expect(await csvRows(content, options)).toEqual(SALES))
})

test('finds a schema’s columns in any order, case or spacing, and passes over the others', async () => {
  const schema = t.type({ orderId: int, NAME: t.string })
  expect(await csvRows('extra,Name,Order ID\nx,a,1\n', { schema })).toEqual([{ orderId: 1, NAME: 'a' }])
})

test('keeps apart two columns that differ only in case', async () => {
  expect(await csvRows('A,a\n1,2\n', { schema: t.type({ a: int, A: int }) })).toEqual([{ a: 2, A: 1 }])
})

test('lists everything that is wrong with a header in one error', async () => {
  const error = await failure(csvRows('id,nmae,amount,amount,day\n', { schema: Sale }))
  expect(error).toBeInstanceOf(SchemaError)
  expect(error.issues.map(issue => issue.column)).toEqual(['name', 'amount', 'paid'])
  expect(error.message).toContain('did you mean "nmae"')
})

test('lets a file lack an optional column', async () => {
  const schema = t.intersection([t.type({ a: int }), t.partial({ b: int })])
  expect(await csvRows('a\n1\n', { schema })).toStrictEqual([{ a: 1 }])
})

test('reads a file without a header by position', async () => {
  expect(await csvRows('1;x\n2;y\n', { header: false })).toEqual([
    { column1: 1, column2: 'x' },
    { column1: 2, column2: 'y' },
  ])
  expect(await csvRows('1,x\n', { header: false, schema: t.type({ n: int, s: t.string }) })).toEqual([{ n: 1, s: 'x' }])
  await expect(csvRows('1,x\n', { header: false, schema: Sale })).rejects.toThrow(
    'the rows have 2 fields, but the schema has 5',
  )
})

test('takes the options’ word over its own guess', async () => {
  expect(await csvRows("a,b\nx;y\n'1;2';3\n", { skipLines: 1, delimiter: ';', quote: "'" })).toEqual([
    { x: '1;2', y: 3 },
  ])
  expect(await csvRows('a,b\n"5 inch,x\n', { quote: '' })).toEqual([{ a: '"5 inch', b: 'x' }])
  expect(await csvRows('a,b\nNA,-999\n"NA",1\n', { nulls: ['NA', '-999'] })).toEqual([
    { a: null, b: null },
    { a: 'NA', b: 1 },
  ])
  expect(await csvRows('a,b\n1,2\n,\n', { blankRows: 'keep' })).toEqual([
    { a: 1, b: 2 },
    { a: null, b: null },
  ])
  expect(await csvRows(Buffer.from('a\n\xcc\xee\xf1\xea\xe2\xe0\n', 'latin1'), { encoding: 'windows-1251' })).toEqual([
    { a: 'Москва' },
  ])
})

test('does not take a column’s name for a sep= line', async () => {
  expect(await csvRows('"sep=;"\n1\n', { schema: t.type({ 'sep=;': int }) })).toEqual([{ 'sep=;': 1 }])
})

test('finds a header of dates below a title', async () => {
  const rows = await csvRows('Budget,,\nitem,2025-01-31,2025-02-28\nrent,1,2\n', { onWarning: jest.fn() })
  expect(rows).toEqual([{ item: 'rent', '2025-01-31': 1, '2025-02-28': 2 }])
})

test('does not take one column of lists for a title over a table', async () => {
  expect(await csvRows('tags\na|b\nc|d\n')).toEqual([{ tags: 'a|b' }, { tags: 'c|d' }])
})

test('says when it has guessed an encoding or a header, or left rows out', async () => {
  const warnings: string[] = []
  await csvRows(Buffer.from('Title\na,b\n1,é\n,\n', 'latin1'), { onWarning: warning => warnings.push(warning) })
  expect(warnings).toEqual([
    expect.stringContaining('Windows-1252'),
    expect.stringContaining('line 2'),
    expect.stringContaining('from line 4'),
  ])
})

test.each([
  ['another script', 'a\nb\n\xcc\xee\xf1\xea\xe2\xe0\n'],
  ['UTF-8 and then a stray byte', 'a\n\xc3\xa9\n\xe9x\n'],
  ['a stray byte and then UTF-8', 'a\n\xe9x\n\xc3\xa9\n'],
])('refuses %s, and names the line and the option', async (_, bytes) => {
  await expect(csvRows(Buffer.from(bytes, 'latin1'))).rejects.toThrow(/line 3: .*option encoding/)
})

test('reads the common spellings of a time, in UTC unless they have an offset', async () => {
  const spellings = [
    '2025-06-30T13:05:00Z',
    '2025-06-30 13:05',
    '2025-06-30 18:35:00+0530',
    '2025-06-30 09:05:00.000-04',
    '6/30/2025 1:05 PM',
    '"Mon, 30 Jun 2025 13:05:00 GMT"',
  ]
  const rows = await csvRows(`at\n${spellings.join('\n')}\n`, { schema: t.type({ at: timestamp }) })
  expect(rows).toEqual(spellings.map(() => ({ at: new Date('2025-06-30T13:05:00Z') })))
})

test('refuses an option that is misspelt or has no meaning', async () => {
  const { issues } = await failure(csvRows('a\n', { seperator: ';', decimal: ';', encoding: 'klingon' }))
  expect(issues.map(issue => issue.message)).toEqual([
    expect.stringContaining('there is no option seperator'),
    expect.stringContaining('the option decimal must be'),
    expect.stringContaining('the option encoding must be'),
  ])
})

test('says what a file is when it is not text', async () => {
  await expect(csvRows('PK\x03\x04 and so on')).rejects.toThrow('workbook')
  await expect(csvRows(Uint8Array.of(0xd0, 0xcf, 0x11, 0xe0))).rejects.toThrow('workbook')
  await expect(csvRows('')).rejects.toThrow('it is empty')
})
