// What the example page shows first of a file. This part of it needs no browser.
import { readFileSync } from 'node:fs'
import { join } from 'node:path'
import { engine } from '../../examples/browser/data/engine'
import { firstQuestion } from '../../examples/browser/data/first-question'
import { readTable } from '../../examples/browser/data/table'
import { inWords } from '../../examples/browser/view/question'
import { ROOT } from './site'

const { signal } = new AbortController()

afterAll(async () => (await engine).close())

const tableOf = (file: File) => readTable({ file, options: {}, types: new Map() }, signal)

type Columns = Record<string, (row: number) => unknown>

function csv(columns: Columns): File {
  const rows = Array.from({ length: 120 }, (_, row) => Object.values(columns).map(value => value(row)))
  return new File([[Object.keys(columns), ...rows].map(fields => fields.join(',')).join('\n')], 'rows.csv')
}

const oneOf = (count: number) => (row: number) => `Name ${String.fromCharCode(65 + (row % count))}`
const money = (row: number) => ((row * 37) % 500) + 0.25
const everyDays = (step: number) => (row: number) =>
  new Date(Date.UTC(2025, 0, 1 + Math.floor(row * step))).toISOString().slice(0, 10)

test.each<[string, Columns]>([
  ['Total Amount by Shop', { 'Order ID': row => `A-${row}`, Shop: oneOf(5), Units: row => row % 7, Amount: money }],
  [
    'Total revenue by month',
    { id: row => row, customer: row => `Person ${row % 110}`, day: everyDays(2), revenue: money },
  ],
  ['Total amount by day', { day: everyDays(0.1), amount: money }],
  ['Average level by year', { day: everyDays(30.5), level: money }],
  [
    'Total Betrag by Filiale',
    { Kundennr: row => row % 5, PLZ: row => 10115 + (row % 4), Filiale: oneOf(6), Betrag: money },
  ],
  ['Total sales by year', { storeId: row => row % 6, year: row => 2020 + (row % 5), sales: money }],
  ['Average Unit Price by Region', { Product: oneOf(20), Region: oneOf(4), 'Unit Price': money }],
  [
    'Rows by town',
    {
      n: row => row + 1,
      built: row => 1950 + (row % 60),
      area: row => 20095 + row * 400,
      latitude: money,
      town: oneOf(8),
    },
  ],
  ['Total amount', { 'Invoice No': row => row % 10, email: row => `p${row}@example.com`, amount: money }],
  ['Total amount by shop', { shop: oneOf(4), amount: row => `$${money(row)}` }],
])('opens as "%s"', async (expected, columns) =>
  expect(inWords(await firstQuestion(await tableOf(csv(columns)), signal))).toBe(expected),
)

test.each([
  ['movies.json', 'Total US Gross by Major Genre'],
  ['seattle-weather.csv', 'Average precipitation by month'],
  ['population.json', 'Total people by year'],
  ['airports.csv', 'Rows by country'],
])('%s opens as "%s"', async (name, expected) => {
  const file = new File([readFileSync(join(ROOT, 'node_modules/vega-datasets/data', name))], name)
  expect(inWords(await firstQuestion(await tableOf(file), signal))).toBe(expected)
})

test('a few bad values do not make a column text, and codes stay text', async () => {
  const { columns, badRowCount } = await tableOf(
    csv({
      weight: row => (row === 5 ? 'heavy' : row),
      sent: row => (row === 6 ? 'soon' : everyDays(1)(row)),
      branch: row => String(row).padStart(4, '0'),
      release: row => `1.${1 + (row % 9)}.10`,
      size: row => (row % 3 ? 40 + row : 'XL'),
    }),
  )
  expect(columns.map(({ type }) => type.source)).toEqual(['t.number', 'date', 't.string', 't.string', 't.string'])
  expect(badRowCount).toBe(2)
})
