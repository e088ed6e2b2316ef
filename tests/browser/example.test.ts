import { gzipSync } from 'node:zlib'
import { zipSync } from 'fflate'
import * as t from 'io-ts'
import type { Page } from 'playwright-core'
import { Decimal, decimal, from, long, timestamp } from 'twinframe'
import { writeExcel, writeFile, type FileFormat } from 'twinframe/io'
import { arrayEngine } from 'twinframe/testkit'
import { sampleFile } from '../../examples/browser/data/sample'
import { rowsPrintedBy, typeErrorsOf } from './program'
import { site, STRICT } from './site'

const open = site('examples/browser')
let page: Page
let uncaught: string[]

// One page serves every test, so each also shows that the file before it has left nothing behind.
beforeAll(async () => {
  ;({ page, uncaught } = await open(STRICT))
  page.setDefaultTimeout(30_000)
})
afterEach(() => expect(uncaught).toEqual([]))

const fileOf = (name: string, content: string | Uint8Array) => new File([content as BlobPart], name)

const untilRead = () => page.locator('#status', { hasNotText: 'Reading…' }).waitFor()

async function pick(file: File): Promise<void> {
  const buffer = Buffer.from(await file.arrayBuffer())
  await page.getByLabel('Choose a file').setInputFiles({ name: file.name, mimeType: '', buffer })
  await untilRead()
}

/** Sets a control for how the file is read. */
async function set(place: string, label: string, value: string): Promise<void> {
  const control = page.locator(place).getByLabel(label, { exact: true })
  if (await control.evaluate(element => element.tagName === 'SELECT')) await control.selectOption({ label: value })
  else await control.fill(value).then(() => control.press('Enter'))
  await untilRead()
}

async function ask(label: string, value: string, caption: string): Promise<void> {
  await page.locator('#question').getByLabel(label).selectOption({ label: value })
  await page.getByRole('heading', { name: caption, exact: true }).waitFor()
}

/** Each group's key, value and count of rows. Without a measure, the value is that count. */
const groups = (): Promise<string[][]> =>
  page
    .locator('#groups:visible tbody tr')
    .evaluateAll(rows => rows.map(row => [...row.querySelectorAll('th, .value, .rows')].map(cell => cell.textContent!)))

const textOf = (selector: string): Promise<string> => page.locator(selector).innerText()

async function written(write: (target: WritableStream) => Promise<unknown>): Promise<Uint8Array> {
  const chunks: BlobPart[] = []
  await write(new WritableStream({ write: chunk => void chunks.push(chunk) }))
  return new Uint8Array(await new Blob(chunks).arrayBuffer())
}

const CSV = 'shop,amount\nNorth,1\nSouth,10\nNorth,4\n'
const GROUPS = [
  ['South', '10', '1'],
  ['North', '5', '2'],
]
const sales = from(arrayEngine, t.type({ shop: t.string, amount: t.number }), [
  { shop: 'North', amount: 1 },
  { shop: 'South', amount: 10 },
  { shop: 'North', amount: 4 },
])
const salesAs = (format: FileFormat) => written(target => writeFile(sales, target, { format }))
const workbook = async () =>
  fileOf('book.xlsx', await written(target => writeExcel({ First: sales.limit(1), 'All "shops"': sales }, target)))

describe('the sample', () => {
  beforeAll(async () => {
    await page.getByRole('button', { name: 'Try sample data' }).press('Enter')
    await untilRead()
  })

  test('says that it shows only some groups, and shows the rest when asked', async () => {
    expect(await textOf('#caption')).toBe('Total amount by category')
    expect([await textOf('#shown'), (await groups()).length]).toEqual(['The top 12 of 14 groups', 12])
    await page.getByRole('button', { name: 'Show all 14' }).press('Enter')
    await page.getByText('All 14 groups').waitFor()
    expect(await groups()).toHaveLength(14)
    expect(await textOf(':focus')).toBe('Show fewer')
  })

  test('lists its bad rows, each with its line and reason', async () => {
    const lines = (await sampleFile().text()).split('\n')
    const listed = await page
      .locator('#bad-rows li')
      .evaluateAll(items => items.map(item => [...item.children].map(part => part.textContent)))
    const reasons = { 1842: '"2025-02-30"', 6214: '"refunded"', 11509: 'expected 8 fields', 19035: '"#VALUE!"' }
    expect(listed).toEqual(
      Object.entries(reasons).map(([line, reason]) => [
        `Line ${line}`,
        expect.stringContaining(reason),
        lines[Number(line) - 1],
      ]),
    )
    expect(await textOf('#status')).toBe(
      `${(lines.length - 6).toLocaleString('en')} rows · 8 columns · 4 bad rows set aside`,
    )
  })

  test('keeps the question when a bad value is declared a null', async () => {
    await ask('Group by', 'ordered', 'Total amount by month')
    await page.getByText('How the file is read').click()
    await set('#reading', 'Also means null', 'refunded, #VALUE!')
    expect([await textOf('#caption'), await textOf('#bad-rows h2')]).toEqual(['Total amount by month', '2 bad rows'])
  })

  test('has a label on every control', async () => {
    const labels = await page
      .locator('select, input')
      .evaluateAll((controls: HTMLInputElement[]) => controls.map(({ labels }) => labels!.length))
    expect(new Set(labels)).toEqual(new Set([1]))
  })
})

test('a dropped file is drawn to scale, and its text stays text', async () => {
  const dataTransfer = await page.evaluateHandle(() => {
    const transfer = new DataTransfer()
    const text = '<i>shop</i>;amount\n<b>North</b>;1,5\nSouth;10\n<b>North</b>;3,5\n<img src=x>\n'
    transfer.items.add(new File([text], '<img>.csv'))
    return transfer
  })
  await page.dispatchEvent('body', 'drop', { dataTransfer })
  await untilRead()
  expect(await groups()).toEqual([
    ['South', '10', '1'],
    ['<b>North</b>', '5', '2'],
  ])
  expect(await textOf('#bad-rows code')).toBe('<img src=x>')
  expect(await page.locator('main img, main i, #groups b').count()).toBe(0)
  const [longest, half] = await page.locator('.bar').evaluateAll(bars => bars.map(bar => bar.clientWidth))
  expect(half! / longest!).toBeCloseTo(0.5, 1)
})

test('a file that is chosen during a read takes the place of the one being read', async () => {
  await page.evaluate(csv => {
    document.getElementById('sample')!.click()
    const dataTransfer = new DataTransfer()
    dataTransfer.items.add(new File([csv], 'second.csv'))
    setTimeout(() => dispatchEvent(new DragEvent('drop', { dataTransfer })))
  }, CSV)
  await page.getByText('3 rows · 2 columns', { exact: true }).waitFor()
  await ask('Statistic', 'Highest', 'Highest amount by shop')
  expect([await textOf('h1'), await page.locator('#bad-rows').isVisible()]).toEqual(['second.csv', false])
})

/** A zstd frame with one block, which is stored as it is. */
const zstdFrame = (text: string) =>
  Buffer.concat([
    Buffer.of(0x28, 0xb5, 0x2f, 0xfd, 0x20, text.length),
    Buffer.from(Uint32Array.of(text.length * 8 + 1).buffer, 0, 3),
    Buffer.from(text),
  ])

test.each<[string, () => string | Uint8Array | Promise<Uint8Array>]>([
  ['sales.tsv', () => salesAs('tsv')],
  ['sales.json', () => salesAs('json')],
  ['sales.jsonl', () => salesAs('jsonl')],
  ['sales.parquet', () => salesAs('parquet')],
  ['sales.arrow', () => salesAs('arrow')],
  ['sales.xlsx', () => written(target => writeExcel(sales, target))],
  ['sales.csv.gz', () => gzipSync(CSV)],
  ['sales.csv.zst', () => zstdFrame(CSV)],
  ['sales.zip', async () => zipSync({ 'sales.parquet': await salesAs('parquet') })],
])('reads %s', async (name, content) => {
  await pick(fileOf(name, await content()))
  expect([await textOf('h1'), await groups()]).toEqual([name, GROUPS])
})

describe('a message comes with the control that settles it:', () => {
  const rows = JSON.stringify(
    [
      ['North', 1],
      ['South', 10],
      ['North', 4],
    ].map(([shop, amount]) => ({ shop, amount })),
  )
  const shiftJis = Buffer.from('shop,amount\n\x93\x8c\x8b\x9e,1\n\x93\x8c\x8b\x9e,4\n\x91\xe5\x8d\xe3,10\n', 'latin1')

  test.each<[string, string, File, string[][]]>([
    [
      'Order of dates',
      'Month first: 12/31/2025',
      fileOf('a.csv', 'day,amount\n03/04/2025,1\n05/04/2025,2\n'),
      [
        ['2025-03', '1', '1'],
        ['2025-05', '2', '1'],
      ],
    ],
    [
      'Decimal mark',
      'Comma: 1.234,5',
      fileOf('a.csv', 'amount\t x\n1,250\ta\n2,250\tb\n'),
      [['All rows', '3.50', '2']],
    ],
    ['Delimiter', 'Comma', fileOf('a.tsv', CSV), GROUPS],
    [
      'Encoding',
      'Japanese, Shift JIS',
      fileOf('a.csv', shiftJis),
      [
        ['大阪', '10', '1'],
        ['東京', '5', '2'],
      ],
    ],
    [
      'First row',
      'Is data',
      fileOf('a.csv', 'North,1.5\nSouth,10\nNorth,2.5\n'),
      [
        ['South', '10', '1'],
        ['North', '2', '2'],
      ],
    ],
    ['Lines to skip at the end', '1', fileOf('a.csv', `${CSV}Total,15\n`), GROUPS],
    ['Rows are under the key', 'b.sales', fileOf('a.json', `{"a":[{"n":1}],"b":{"sales":${rows}}}`), GROUPS],
    ['Format', 'CSV', fileOf('export', CSV), GROUPS],
    ['Read ref as', 'Text', fileOf('a.csv', 'ref,amount\n12E3,1\n4510,2\n'), [['All rows', '3', '2']]],
  ])('%s', async (label, answer, file, expected) => {
    await pick(file)
    await set('.notice', label, answer)
    expect([await groups(), await page.locator('.notice').allInnerTexts()]).toEqual([expected, []])
  })

  test('Sheet', async () => {
    await pick(await workbook())
    expect(await groups()).toEqual([['All rows', '1', '1']])
    await set('.notice', 'Sheet', 'All "shops"')
    expect(await groups()).toEqual(GROUPS)
  })

  test('the arrow keys step through its answers', async () => {
    await pick(fileOf('a.csv', 'day,amount\n03/04/2025,1\n05/06/2025,2\n'))
    await page.getByRole('alert').getByLabel('Order of dates').focus()
    for (const month of ['2025-04', '2025-03']) {
      await page.keyboard.press('ArrowDown')
      await untilRead()
      expect((await groups())[0]![0]).toBe(month)
    }
  })

  test('a type that the file cannot be read as can be taken back', async () => {
    await pick(fileOf('sales.parquet', await salesAs('parquet')))
    await page.locator('#reading').evaluate((panel: HTMLDetailsElement) => (panel.open = true))
    await set('#reading', 'shop', 'Date')
    expect([await page.getByRole('alert').innerText(), await groups()]).toEqual([
      expect.stringContaining('cannot be read as date'),
      [],
    ])
    await set('#notices', 'Read shop as', 'Text')
    expect(await groups()).toEqual(GROUPS)
  })
})

test('long names and numbers fit in 375 pixels', async () => {
  const long = 'Donaudampfschifffahrt'.repeat(8)
  await page.setViewportSize({ width: 375, height: 700 })
  await pick(
    fileOf(
      `${long}.csv`,
      `Title\n\n${long},amount\n${long},123456789012.5\n${long},1\nb,${'9'.repeat(30)}e200\nb,2\n${long}\n`,
    ),
  )
  const edges = await page
    .locator('#groups, .notice, .card, .field')
    .evaluateAll(parts => parts.map(part => part.getBoundingClientRect().right))
  expect(await groups()).toHaveLength(2)
  expect(Math.max(...edges, await page.evaluate(() => document.documentElement.scrollWidth))).toBeLessThanOrEqual(375)
  await page.setViewportSize({ width: 1280, height: 720 })
})

test('the code compiles, and gives the rows on the screen', async () => {
  const programs: string[] = []
  const toCents = (value: unknown): number => new Decimal(String(value)).toDecimalPlaces(2).toNumber()
  async function compare(file: File): Promise<void> {
    const code = (await page.locator('#code').textContent())!
    programs.push(code)
    const printed = (await rowsPrintedBy(code, file)).map(({ group, year, month, day, rows, ...measured }) => {
      const key = [group, year, month, day, 'All rows'].find(key => key !== undefined)
      return [String(key ?? '(no value)'), ...[...Object.values(measured), rows].map(toCents)]
    })
    expect(printed).not.toEqual([])
    expect(
      (await groups()).map(([key, ...numbers]) => [key, ...numbers.map(text => Number(text.replaceAll(',', '')))]),
    ).toEqual(printed)
  }

  const sample = sampleFile()
  await pick(sample)
  await compare(sample)
  for (const step of [
    ['Group by', 'ordered', 'Total amount by month'],
    ['Statistic', 'Median', 'Median amount by month'],
    ['Period', 'Day', 'Median amount by day'],
    ['Measure', 'Number of rows', 'Rows by day'],
    ['Group by', 'quantity', 'Rows by quantity'],
    ['Group by', 'Nothing', 'Rows'],
  ] as const) {
    await ask(...step)
    await compare(sample)
  }

  const awkward = fileOf(
    "it's [1].csv",
    `"Shop's ""\\name""";__proto__;a;a;Net amount\nx;1;2;3;$1.5\nx;1;2;3;$2\n;1;2;3;$4\ny;1;2;3;$9\n`,
  )
  const nested = fileOf(
    'a.json',
    '{"data":[{"to":{"zip code":"x","sum":1},"tags":[]},{"to":{"zip code":"x","sum":2.5}},{}]}',
  )
  const Typed = t.type({ at: timestamp, units: long, amount: decimal(12, 2) })
  const typedRows = ['2025-01-31T23:30:00Z', '2025-02-01T00:30:00Z'].map(at => ({ at, units: '7', amount: '1.10' }))
  const typed = fileOf(
    'a.parquet',
    await written(target =>
      writeFile(from(arrayEngine, Typed, typedRows, { decode: true }), target, { format: 'parquet' }),
    ),
  )
  const book = await workbook()
  for (const [file, then] of [
    [awkward, () => ask('Group by', '__proto__', 'Total Net amount by __proto__')],
    [
      nested,
      () =>
        ask('Group by', 'to.zip code', 'Average to.sum by to.zip code').then(() =>
          ask('Measure', 'Number of rows', 'Rows by to.zip code'),
        ),
    ],
    [typed, () => ask('Measure', 'units', 'Total units by month')],
    [book, () => set('.notice', 'Sheet', 'All "shops"')],
  ] as const) {
    await pick(file)
    await compare(file)
    await then()
    await compare(file)
  }
  expect(typeErrorsOf(programs)).toBe('')
})
