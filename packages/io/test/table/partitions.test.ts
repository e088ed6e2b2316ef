import { pathToFileURL } from 'node:url'
import * as t from 'io-ts'
import { fromNullable } from 'io-ts-types'
import { date, decimal, describeSchema, int, nullable } from 'twinframe'
import { inferSchema, readCsv, readJson } from 'twinframe/io'
import { filePathOf } from '../../src/table/partitions'
import { useEngines } from '../engines'
import { failure } from '../fixtures'
import { useTrees } from '../lakes/folders'

const tree = useTrees()
const engines = useEngines()

const YEARS = { 'year=2024/a.csv': 'v\n1\n', 'year=2025/a.csv': 'v\n2\n' }
const WITH_YEARS = [
  { v: 1, year: 2024 },
  { v: 2, year: 2025 },
]
const Year = t.type({ v: int, year: int })

describe.each(engines.names)('on the %s engine', name => {
  const read = async (files, patterns, options = {}, reader = readCsv) => {
    const [root, warnings] = [tree(files), []]
    const source = patterns.map(pattern => `${root}/${pattern}`)
    const dataset = await reader(engines.named(name), source, { ...options, onWarning: text => warnings.push(text) })
    return { rows: await dataset.collect(), warnings }
  }

  test.each([
    [[''], {}],
    [[''], { schema: Year }],
    [['**/*.csv'], { schema: Year }],
    [['**'], { schema: t.partial({ v: int, year: int }) }],
    [['year=2024', 'year=2025/a.csv'], { schema: Year }],
    [['year=*'], { partitionColumns: true }],
    [Object.keys(YEARS), { partitionColumns: true }],
  ])('%j gives the partition column (%#)', async (patterns, options) =>
    expect(await read(YEARS, patterns, options)).toEqual({ rows: WITH_YEARS, warnings: [] }),
  )

  test.each([[['**/*.csv']], [['year=*']], [Object.keys(YEARS)]])('%j keeps its columns, and warns', async patterns =>
    expect(await read(YEARS, patterns)).toEqual({
      rows: [{ v: 1 }, { v: 2 }],
      warnings: [expect.stringMatching(/^The column year is only.*partitionColumns/)],
    }),
  )

  test.each([
    [['year=2024'], {}],
    [['year=2024/*.csv'], {}],
    [[''], { partitionColumns: false }],
    [[''], { schema: t.type({ v: int }) }],
  ])('%j keeps its columns, with no warning (%#)', async (patterns, options) =>
    expect(await read({ 'year=2024/a.csv': 'v\n1\n' }, patterns, options)).toEqual({ rows: [{ v: 1 }], warnings: [] }),
  )

  test("a file's own column prevails under a glob, and the folder's in a lake", async () => {
    const files = { 'year=2024/a.csv': 'year,v\n24,1\n' }
    for (const schema of [Year, undefined]) {
      expect(await read(files, ['**'], { schema })).toEqual({ rows: [{ year: 24, v: 1 }], warnings: [] })
      expect((await read(files, [''], { schema })).rows).toEqual([{ year: 2024, v: 1 }])
    }
  })

  test('values are unescaped, and typed by the schema', async () => {
    const files = {
      'Ship To=M%C3%BCnchen%2F50%/on=2024-02-29/paid=true/fee=1.5/a.jsonl': '{"v":1}',
      'Ship To=__HIVE_DEFAULT_PARTITION__/on=__HIVE_DEFAULT_PARTITION__/paid=false/fee=-2/a.jsonl': '{"v":2}',
    }
    const schema = t.type({
      shipTo: nullable(t.string),
      v: int,
      on: nullable(date),
      paid: t.boolean,
      fee: decimal(30, 2),
    })
    const { rows } = await read(files, [''], { schema }, readJson)
    expect(rows.map(row => ({ ...row, fee: String(row.fee) }))).toEqual([
      { shipTo: null, v: 2, on: null, paid: false, fee: '-2' },
      { shipTo: 'München/50%', v: 1, on: '2024-02-29', paid: true, fee: '1.5' },
    ])
  })

  test('files without a header are matched with the other fields', async () => {
    const options = { schema: t.type({ year: int, v: int }), header: false }
    for (const pattern of ['', '**'])
      expect((await read({ 'year=2024/a.csv': '1\n' }, [pattern], options)).rows).toEqual([WITH_YEARS[0]])
  })

  test('a value that does not fit makes its rows bad', async () => {
    const [files, rejected] = [{ ...YEARS, 'year=soon/a.csv': 'v\n3\n4\n' }, []]
    expect(await failure(read(files, [''], { schema: Year }))).toMatchObject({ column: 'year', value: 'soon', line: 2 })
    const { rows } = await read(files, [''], { schema: Year, rejects: row => void rejected.push(row.text.trim()) })
    expect([rows, rejected]).toEqual([WITH_YEARS, ['3', '4']])
  })

  test('fileColumn says where each row came from', async () => {
    const expected = [2024, 2025].map(year => expect.stringMatching(new RegExp(`tree-\\d+/year=${year}/a.csv$`)))
    for (const schema of [undefined, Year, t.type({ from: t.string })])
      expect((await read(YEARS, [''], { schema, fileColumn: 'from' })).rows.map(row => row.from)).toEqual(expected)
    await expect(read(YEARS, [''], { fileColumn: 'v' })).rejects.toThrow('v, which is a column already')
  })

  test.each(['none', 'none.csv', 'none/*.csv', 'empty'])('allowEmpty gives no rows for %s', async pattern => {
    const files = { 'empty/_SUCCESS': '' }
    expect((await read(files, [pattern], { schema: Year, allowEmpty: true })).rows).toEqual([])
    await expect(read(files, [pattern], { schema: Year })).rejects.toThrow('Cannot read')
    await expect(read(files, [pattern], { allowEmpty: true })).rejects.toThrow('give a schema')
  })

  describe('a field that older files lack', () => {
    const old = Array.from({ length: 40 }, (_, day) => [`day=${day}/a.csv`, day % 2 ? 'v\n1\n' : 'v,w\n1,1\n'])
    const files = Object.fromEntries([...old, ['day=40/a.csv', 'v,tax\n1,7\n']])

    test('is one mistake, which names t.partial', async () => {
      const { issues } = await failure(read(files, [''], { schema: t.type({ v: int, tax: int }) }))
      expect(issues.map(({ message }) => message)).toEqual([
        expect.stringMatching(/day=0\/a.csv and 39 more files, there is no column "tax".*t\.partial.*default/),
      ])
    })

    test.each([
      ['csv', 'v,taxes\n1,7\n', readCsv],
      ['jsonl', '{"v":1,"taxes":7}', readJson],
    ])('is one warning if it is optional and seems misspelt in %s', async (extension, text, reader) => {
      const misspelt = Object.fromEntries([1, 2, 3].map(day => [`day=${day}/a.${extension}`, text]))
      const { warnings } = await read(misspelt, [''], { schema: t.partial({ v: int, taxs: int }) }, reader)
      expect(warnings).toEqual([expect.stringContaining('The nearest name that it has is taxes')])
    })

    test('has its default', async () => {
      const { rows } = await read(files, [''], { schema: t.type({ v: int, tax: fromNullable(int, 0) }) })
      expect(rows.map(({ tax }) => tax)).toEqual([...old.map(() => 0), 7])
    })
  })
})

describe('a condition on partitions', () => {
  // Opening an empty file is an error.
  const files = {
    'day=2023-12-31/area=eu/a.csv': '',
    'day=2024-01-01/area=eu/a.csv': 'v\n1\n2\n',
    'day=2024-01-01/area=us/a.csv': '',
    'day=2024-01-01/area=__HIVE_DEFAULT_PARTITION__/a.csv': '',
  }
  const schema = t.type({ day: date, area: nullable(t.string), v: int })
  const [eve, day] = ['2023-12-31', '2024-01-01']
  const lake = () => readCsv(engines.named('columnar'), tree(files), { schema })

  test.each([
    r => r.day.eq(day).and(r.area.eq('eu')),
    r => r.day.gt(eve).and(r.area.neq('us')),
    r => r.day.year().eq(2024).and(r.area.startsWith('e')).and(r.v.gt(0)),
    r => r.day.eq(day).and(r.area.isIn(['eu', 'asia'])),
  ])('opens no other file (%#)', async condition =>
    expect((await (await lake()).where(condition).collect()).map(({ v }) => v)).toEqual([1, 2]),
  )

  test('opens those that it needs', async () => {
    const rows = await lake()
    await expect(rows.where(r => r.area.isNull()).count()).rejects.toThrow(/DEFAULT_PARTITION__.a.csv: it is empty/)
    await expect(rows.where(r => r.area.eq('asia').or(r.v.gt(0))).count()).rejects.toThrow('it is empty')
    expect(await rows.where(r => r.area.eq('asia')).count()).toBe(0)
  })
})

test.each([
  ['k', ['1', '-20', 'NULL'], 'int | null'],
  ['k', ['1', '9007199254740993'], 'long'],
  ['k', ['1.5', '2.0', '3'], 'double'],
  ['k', ['1.1', '1.10'], 'string'],
  ['k', ['007', '12'], 'string'],
  ['month', ['01', '12'], 'int'],
  ['k', ['2024-02-29', '__HIVE_DEFAULT_PARTITION__'], 'date | null'],
  ['k', ['2023-02-29'], 'string'],
  ['k', ['2024-01-01 10%3A00%3A00.5'], 'timestamp'],
  ['k', ['2024-01-01 10%3A00%3A00%2B00', '2024-01-01 10%3A00%3A00.000-09%3A30'], 'timestamp'],
  ['k', ['NULL', ''], 'string'],
])('%s in %j is inferred as %s', async (column, texts, type) => {
  const root = tree(Object.fromEntries(texts.map(text => [`${column}=${text}/a.csv`, 'v\n1\n'])))
  const schema = await inferSchema(pathToFileURL(root), { format: 'csv' })
  expect(describeSchema(schema.fields[1].schema)).toBe(type)
})

test('a lake of two layouts needs a schema, and none may have files beside its partitions', async () => {
  const infer = (files, options?) => inferSchema(tree(files), { format: 'csv', ...options })
  await expect(infer({ ...YEARS, 'day=1/a.csv': 'v\n1\n' })).rejects.toThrow(/partitioned by day, but .* by year/)
  await expect(infer({ ...YEARS, 'year=2024/day=1/a.csv': '' })).rejects.toThrow('a.csv lies beside it')
  await expect(infer({ ...YEARS, 'b.csv': '' }, { partitionColumns: true })).rejects.toThrow('b.csv lies beside it')
  expect((await infer({ ...YEARS, 'README.txt': 'Sales' })).fields).toHaveLength(2)
})

test.each([
  ['s3://bucket/env=prod/t/city=a%2Fb/0.csv', 's3://bucket/env=prod/t/'],
  ['https://host/env=prod/t/city=a%252Fb/0.csv?key=x/y=z/', 'https://host/env=prod/t/'],
])('the partitions of %s come from its address', (name, source) =>
  expect(filePathOf(name, source, {}).partitions).toEqual([
    { column: 'env', text: 'prod', isColumn: false },
    { column: 'city', text: 'a/b', isColumn: true },
  ]),
)
