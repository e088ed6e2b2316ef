import * as t from 'io-ts'
import { writeFileSync } from 'node:fs'
import { resolve } from 'node:path'
import {
  binary,
  DataError,
  date,
  decimal,
  float,
  from,
  int,
  long,
  mapOf,
  nullable,
  SchemaError,
  timestamp,
} from 'twinframe'
import { readCsv, readJson, readParquet, writeCsv, writeJson, writeParquet } from 'twinframe/io'
import { arbitraryRows, arrayEngine, collectSync } from 'twinframe/testkit'
import { describeSchema } from '@twinframe/core/schema/describe'
import fc from 'fast-check'
import mostDelayed, { Airport, Flight } from '../../../../examples/flights/pipeline'
import { SEED } from '../examples'
import { connect, holderIn, useDirectory, useEngine } from '../server/connection'

const engine = useEngine()
const file = useDirectory()

const holding = holderIn(file)

test('a year is looked for as a range of its column', async () => {
  const path = holding('day\n2023-12-31\n2024-02-29\n')
  const leap = (await readCsv(engine(), path, { schema: t.type({ day: date }) })).where(r => r.day.year().eq(2024))
  expect(leap.explain()).toMatch(/>= DATE '2024-01-01'.*<= DATE '2024-12-31'/)
  expect(await leap.collect()).toEqual([{ day: '2024-02-29' }])
})

test('the flights example gives its 122 rows', async () => {
  const data = resolve('node_modules/vega-datasets/data')
  const result = mostDelayed.run({
    flights: await readParquet(engine(), `${data}/flights-3m.parquet`, { schema: Flight }),
    airports: await readCsv(engine(), `${data}/airports.csv`, { schema: Airport }),
  })
  expect(result.explain()).not.toMatch(/TRANSFORM|sent from this process/)
  const rows = await result.collect()
  expect(rows).toHaveLength(122)
  expect(rows.reduce((total, row) => total + row.delayed, 0)).toBe(525_561)
  expect(rows.reduce((total, row) => total + row.minutes, 0)).toBe(27_010_130)
  expect(rows).toContainEqual({ state: 'IL', airport: 'ORD', delayed: 41_079, minutes: 2_298_634, place: 1 })
})

const Everything = t.type({
  "a`b.c ${env:HOME}'": int,
  id: long,
  ID: nullable(t.boolean),
  price: decimal(38, 10),
  ratio: t.number,
  weight: float,
  note: nullable(t.string),
  size: t.keyof({ small: null, large: null }),
  bytes: binary,
  day: date,
  at: nullable(timestamp),
  tags: t.array(nullable(t.string)),
  place: nullable(t.type({ 'x.y': t.number, since: timestamp })),
  pair: t.tuple([long, t.string]),
  counts: mapOf(int, date),
})

describe.each([
  ['parquet', readParquet, writeParquet],
  ['csv', readCsv, writeCsv],
  ['jsonl', readJson, writeJson],
] as const)('%s', (format, read, write) => {
  const [generated] = fc.sample(arbitraryRows(Everything, { minRows: 200, maxRows: 200 }), { seed: SEED, numRuns: 1 })
  const rows = collectSync(from(arrayEngine, Everything, generated))
  const options = { schema: Everything, ...(format === 'csv' && { encoding: 'utf-8' }) }

  test('Spark reads every type as this process writes it', async () => {
    await write(from(arrayEngine, Everything, rows), file(`here.${format}`))
    await expect(await read(engine(), file(`here.${format}`), options)).toContainExactlyRows(rows)
  })

  test('both read every type as Spark writes it', async () => {
    await write(from(engine(), Everything, rows.slice(0, 1)), file(`there.${format}`))
    await write(from(engine(), Everything, rows), file(`there.${format}`))
    await expect(await read(arrayEngine, file(`there.${format}/part-*`), options)).toContainExactlyRows(rows)
    await expect(await read(engine(), file(`there.${format}`), options)).toContainExactlyRows(rows)
  })
})

describe('reading', () => {
  const Row = t.type({ orderId: int, note: t.string, amount: nullable(decimal(5, 2)) })
  const plain = async (rows: Promise<{ collect(): Promise<t.TypeOf<typeof Row>[]> }>) =>
    (await (await rows).collect()).map(row => [row.orderId, row.note, row.amount?.toString()])

  test('takes CSV as people save it', async () => {
    const path = holding('\ufeffOrder ID;amount;Note;extra\r\n1;1,50;"a;""b""\nc";x\r\n2;NA;;x\r\n 3 ;;NA;x\r\n')
    expect(await plain(readCsv(engine(), path, { schema: Row, delimiter: ';', decimal: ',' }))).toEqual([
      [1, 'a;"b"\nc', '1.5'],
      [2, '', undefined],
      [3, 'NA', undefined],
    ])
  })

  test('takes CSV without a header by position, and in another encoding only when told', async () => {
    const path = holding(Buffer.from('1,caf\xe9 \x80,2\n', 'latin1'))
    const options = { schema: Row, header: false }
    expect(await plain(readCsv(engine(), path, { ...options, encoding: 'windows-1252' }))).toEqual([[1, 'café €', '2']])
    await expect(plain(readCsv(engine(), path, options))).rejects.toThrow(/set the option encoding/)
  })

  test.each([
    ['a fraction for an int', '1.5,a,1', /column orderId: expected int, but found "1.5"/],
    ['an int that is not safe', '9007199254740992,a,1', /column orderId/],
    ['a missing int', ',a,1', /column orderId: expected int, but found nothing/],
    ['a decimal that would be rounded', '1,a,1.005', /column amount: .* found "1.005"/],
    ['a short row', '1,a', /MALFORMED/],
  ])('refuses %s', async (_, line, message) => {
    const path = holding(`orderId,note,amount\n${line}\n`)
    const error = await plain(readCsv(engine(), path, { schema: Row })).catch(error => error)
    expect(error).toBeInstanceOf(DataError)
    expect(error.message).toMatch(message)
    expect(error.message).toContain(path)
  })

  test("does not hold one side of a join to the other's codec, even where Spark infers filters", async () => {
    const Known = t.type({ size: t.keyof({ small: null }) })
    const inferring = await connect({ settings: { 'spark.sql.constraintPropagation.enabled': 'true' } })
    const known = await readCsv(inferring, holding('size\nsmall\n'), { schema: Known })
    const all = await readCsv(inferring, holding('size\nsmall\nhuge\n'), { schema: t.type({ size: t.string }) })
    const matches = all.innerJoin(known, (a, b) => a.size.eq(b.size))
    expect(await matches.count().finally(() => inferring.close())).toBe(1)
    const wrong = await readCsv(engine(), holding('size\nhuge\n'), { schema: Known })
    await expect(wrong.collect()).rejects.toThrow(/found "huge"/)
  })

  test.each([
    ['csv', readCsv, 'n\n1\n'],
    ['json', readJson, '{"n":1}\n'],
  ] as const)('stops opening %s at its signal', async (format, read, text) => {
    const [controller, reason] = [new AbortController(), new Error('enough')]
    const options = { signal: controller.signal, onProgress: () => controller.abort(reason) }
    await expect(read(engine(), holding(text, format), options)).rejects.toBe(reason)
  })

  test('gives the whole of a file that has grown since the last action', async () => {
    const path = holding('{"n":1}\n', 'jsonl')
    const numbers = await readJson(engine(), path, { schema: t.type({ n: int }) })
    expect(await numbers.count()).toBe(1)
    writeFileSync(path, '{"n":1}\n'.repeat(1000))
    expect(await numbers.count()).toBe(1000)
  })

  test('reports every column that does not fit, and every option that does not hold, by name', async () => {
    await writeParquet(from(arrayEngine, t.type({ orderId: t.string, notes: t.string }), []), file('wrong.parquet'))
    const error = await readParquet(engine(), file('wrong.parquet'), { schema: Row }).catch(error => error)
    expect(error).toBeInstanceOf(SchemaError)
    expect(error.issues.map(issue => issue.column).sort()).toEqual(['amount', 'note', 'orderId'])
    const refused = readCsv(engine(), holding('a\n'), { skipLines: 1, dateOrder: 'dmy' })
    await expect(refused).rejects.toThrow(/option skipLines does not hold on Spark.*option dateOrder/s)
    await expect(readCsv(engine(), file('none.csv'))).rejects.toThrow(/does not exist.*none\.csv/)
  })

  test('infers the types of CSV without turning a code into a number', async () => {
    const path = holding(
      'code,n,big,x,day,flag\n0042,1,9007199254740993,1,2025-01-31,true\n7,NA,1,2.5,2025-02-01,false\n',
    )
    const inferred = await readCsv(engine(), path)
    const local = await readCsv(arrayEngine, path)
    expect(describeSchema(inferred.schema)).toBe(describeSchema(local.schema))
    await expect(inferred).toContainExactlyRows(collectSync(local))
  })

  test.each([
    ['an array over several lines', '\n[\n  {"a": 1, "b": {"c": "x"}},\n  {"a": 2}\n]\n'],
    ['lines', '{"a": 1, "b": {"c": "x"}}\n{"a": 2}\n'],
  ])('tells JSON as %s by its content', async (_, text) => {
    await expect(await readJson(engine(), holding(text, 'json'))).toContainExactlyRows([
      { a: 1, b: { c: 'x' } },
      { a: 2, b: null },
    ])
  })
})

test('refuses a web address without showing its query, and reads a Response', async () => {
  const address = 'http://127.0.0.1:1/a.csv?token=secret'
  const rows = await readCsv(engine(), new Response('a\n1\n'))
  expect(await rows.collect()).toEqual([{ a: 1 }])
  await expect(readCsv(engine(), address)).rejects.toThrow('Cannot read http://127.0.0.1:1/a.csv: Spark does not')
  await expect(writeCsv(rows, address)).rejects.toThrow('Cannot write http://127.0.0.1:1/a.csv: Spark does not')
})
