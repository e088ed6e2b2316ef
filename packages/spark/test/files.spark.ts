import * as t from 'io-ts'
import { mkdirSync, readFileSync, writeFileSync } from 'node:fs'
import { resolve } from 'node:path'
import { gzipSync } from 'node:zlib'
import {
  binary,
  DataError,
  date,
  Decimal,
  decimal,
  float,
  from,
  int,
  long,
  mapOf,
  nullable,
  range,
  SchemaError,
  timestamp,
} from 'twinframe'
import { readCsv, readJson, readParquet, writeCsv, writeJson, writeParquet } from 'twinframe/io'
import { arbitraryRows, arrayEngine, collectSync } from 'twinframe/testkit'
import { describeSchema } from '@twinframe/core/schema/describe'
import fc from 'fast-check'
import mostDelayed, { Airport, Flight } from '../../../examples/flights/pipeline'
import { SEED } from './examples'
import { connect, useDirectory, useEngine } from './server/connection'

const engine = useEngine()
const file = useDirectory()

let files = 0
const holding = (content: string | Uint8Array, extension = 'csv') => {
  const path = file(`${files++}.${extension}`)
  writeFileSync(path, content)
  return path
}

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
    ['jsonl', readJson, '{"n":1}\n'],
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

describe('JSON', () => {
  const schema = t.type({ id: int })

  test.each([
    ['two objects on a line', '{"id":1}\n{"id":2}{"id":3}\n', /one JSON object on each line/],
    ['a list of objects on a line', '{"id":1},{"id":2}\n', /one JSON object on each line/],
    ['text after an object', '{"id":1} and so on\n', /and so on/],
    ['a second array', '[{"id":1}]\n[{"id":2}]\n', /one JSON array/],
    ['lines after an array', '[\n{"id":1}\n]\n{"id":2}\n', /one JSON array/],
  ])('with %s is refused, not cut short', async (_, text, message) => {
    const path = holding(text, 'json')
    const error = await readJson(engine(), path, { schema }).catch(error => error)
    expect(error).toBeInstanceOf(DataError)
    expect(error.message).toMatch(message)
    expect(error.message).toContain(path)
  })

  test.each([
    ['lines', '\ufeff{"x":NaN}\r\n\r\n{"x":-Infinity}'],
    ['an array', '\ufeff[{"x":NaN},\r\n{"x":-Infinity}]\r\n'],
  ])('as %s may have a byte order mark, empty lines and bare NaN', async (_, text) => {
    const rows = await readJson(engine(), holding(text, 'json'), { schema: t.type({ x: t.number }) })
    await expect(rows).toContainExactlyRows([{ x: NaN }, { x: -Infinity }])
  })

  test('has its keys found under any spelling, at any depth', async () => {
    const Stop = t.type({ shipTo: nullable(t.string) })
    const Order = t.type({ id: int, ID: nullable(int), shipTo: nullable(t.string), stops: t.array(Stop) })
    const text = '{"id":1,"ship_to":"a","stops":[{"Ship To":"b"}]}\n{"id":2,"ID":3,"shipTo":"c","stops":[]}\n'
    await expect(await readJson(engine(), holding(text, 'jsonl'), { schema: Order })).toContainExactlyRows([
      { id: 1, ID: null, shipTo: 'a', stops: [{ shipTo: 'b' }] },
      { id: 2, ID: 3, shipTo: 'c', stops: [] },
    ])
  })

  test('keeps every digit of a bare number, in a file and in a field of CSV', async () => {
    const Prices = t.type({ all: t.array(t.type({ note: t.string, price: decimal(38, 2) })) })
    const all = String.raw`[{"note":"1.50 \" 2","price":-12345678901234567890.12},{"note":"-","price":2E23}]`
    for (const rows of [
      await readJson(engine(), holding(`{"all":${all}}`, 'jsonl'), { schema: Prices }),
      await readCsv(engine(), holding(`all\n"${all.replaceAll('"', '""')}"\n`), { schema: Prices }),
    ]) {
      const [row] = await rows.collect()
      expect(row!.all.map(({ note, price }) => [note, price.toFixed()])).toEqual([
        ['1.50 " 2', '-12345678901234567890.12'],
        ['-', '200000000000000000000000'],
      ])
    }
  })

  test('in a field of CSV is one value, of any length', async () => {
    const options = { schema: t.type({ all: t.array(t.string) }) }
    const long = '"1'.repeat(100_000)
    const path = holding(`all\n"${JSON.stringify([long]).replaceAll('"', '""')}"\n`)
    expect(await (await readCsv(engine(), path, options)).collect()).toEqual([{ all: [long] }])
    const twice = await readCsv(engine(), holding('all\n[][]\n'), options)
    await expect(twice.collect()).rejects.toThrow(/column all: .* found "\[\]\[\]"/)
  })

  test('may be compressed', async () => {
    const path = holding(gzipSync('[\n{"id":1}\n]'), 'json.gz')
    await expect(await readJson(engine(), path, { schema })).toContainExactlyRows([{ id: 1 }])
  })

  test("takes a field from its folder's name", async () => {
    mkdirSync(file('by-code/code=007'), { recursive: true })
    writeFileSync(file('by-code/code=007/part.jsonl'), '{"id":1}\n')
    const rows = await readJson(engine(), file('by-code'), { schema: t.type({ id: int, code: t.string }) })
    await expect(rows).toContainExactlyRows([{ id: 1, code: '007' }])
  })
})

describe('Parquet files that differ', () => {
  const folderOf = async (...parts: [t.Mixed, unknown][]) => {
    const folder = file(String(files++))
    mkdirSync(folder)
    for (const [index, [codec, row]] of parts.entries()) {
      await writeParquet(from(arrayEngine, codec, [row]), `${folder}/${index}.parquet`)
    }
    return folder
  }

  test('keep the columns and fields that only a later one has', async () => {
    const folder = await folderOf(
      [t.type({ at: t.type({ x: t.number }) }), { at: { x: 1 } }],
      [t.type({ at: t.type({ x: t.number, y: t.number }), note: t.string }), { at: { x: 2, y: 3 }, note: 'a' }],
    )
    await expect(await readParquet(engine(), folder)).toContainExactlyRows([
      { at: { x: 1, y: null }, note: null },
      { at: { x: 2, y: 3 }, note: 'a' },
    ])
  })

  test.each([
    ['a decimal', decimal(5, 2), new Decimal('1.55')],
    ['a date', date, '2024-01-01'],
    ['a timestamp', timestamp, new Date(5000)],
  ])('never have %s taken for the integer that stores it', async (_, codec, v) => {
    const schema = t.type({ v: int })
    const reading = readParquet(engine(), await folderOf([schema, { v: 5 }], [t.type({ v: codec }), { v }]), { schema })
    await expect(reading).rejects.toThrow(SchemaError)
    await expect(reading).rejects.toThrow(/type differs between the files.*unionByName/)
  })

  test('are refused where a second spelling would pass for nulls', async () => {
    const schema = t.type({ shipTo: nullable(t.string) })
    const folder = await folderOf([schema, { shipTo: 'a' }], [t.type({ ship_to: t.string }), { ship_to: 'b' }])
    await expect(readParquet(engine(), folder, { schema })).rejects.toThrow(/spelled shipTo and ship_to/)
  })
})

describe('writing', () => {
  test('keeps the order of orderBy, and replaces its own earlier output', async () => {
    const descending = (size: number) => range(engine(), 0, size).orderBy(n => n.desc())
    await writeCsv(descending(9), file('sorted'))
    await writeCsv(descending(5), file('sorted'))
    expect(collectSync(await readCsv(arrayEngine, file('sorted/part-*'), { schema: int }))).toEqual([4, 3, 2, 1, 0])
  })

  test('refuses to delete files that it did not write', async () => {
    mkdirSync(file('precious'))
    writeFileSync(file('precious/notes.txt'), 'keep')
    await expect(writeParquet(range(engine(), 0, 1), file('precious'))).rejects.toThrow(/would delete .*notes\.txt/)
    expect(readFileSync(file('precious/notes.txt'), 'utf8')).toBe('keep')
  })

  test.each([
    ['as they are', '', rows => rows],
    ['through a glob', '/part-*', rows => rows],
    ['twice', '', rows => rows.unionByName(rows.where(n => n.gt(1)))],
    ['on the right of a join', '', rows => range(engine(), 0, 9).leftSemiJoin(rows, (a, b) => a.eq(b))],
    ['into a cache', '', rows => rows.cache()],
  ])('does not destroy the files that it reads %s', async (_, glob, use) => {
    const path = file(`in place ${files++}`)
    await writeParquet(range(engine(), 0, 3), path)
    const rows = await use(await readParquet(engine(), path + glob, { schema: int }))
    await expect(writeParquet(rows, `${path}/`)).rejects.toThrow(/would delete .*part-.* before reading it/)
    expect(await readParquet(arrayEngine, path, { schema: int })).toContainExactlyRows([0, 1, 2])
  })

  test('does not leave out the nulls of a CSV file of one column', async () => {
    const writing = (rows: (string | null)[]) => writeCsv(from(engine(), nullable(t.string), rows), file('alone'))
    await expect(writing(['a', null])).rejects.toThrow(/cannot write a null in CSV of one column/)
    await writing(['a', ''])
    expect(await readCsv(arrayEngine, file('alone'), { schema: nullable(t.string) })).toContainExactlyRows(['a', ''])
  })

  test('can keep text from becoming a formula', async () => {
    await writeCsv(from(engine(), t.string, ['=1+1', "'-2", 'a=b']), file('escaped'), { escapeFormulas: true })
    const written = await readCsv(arrayEngine, file('escaped/part-*'), { schema: t.string })
    expect(written).toContainExactlyRows(["'=1+1", "''-2", 'a=b'])
  })

  test('can save, add to, replace and read a table of the catalogue', async () => {
    const Item = t.type({ id: int, tags: mapOf(t.string, int) })
    const item = (id: number) => ({ id, tags: new Map([['a', id]]) })
    const name = `items_${Date.now()}`
    await engine().writeTable(from(engine(), Item, [item(1)]), name)
    await expect(engine().writeTable(from(engine(), Item, []), name)).rejects.toThrow(/already exists/)
    await engine().writeTable(from(engine(), Item, [item(2)]), name, { mode: 'append' })
    await expect(await engine().readTable(name, { schema: Item })).toContainExactlyRows([item(1), item(2)])
    const itself = engine().writeTable(await engine().readTable(name, { schema: Item }), name, { mode: 'overwrite' })
    await expect(itself).rejects.toThrow(/also being read/)
    await engine().writeTable(from(engine(), Item, [item(3)]), name, { mode: 'overwrite' })
    expect(await (await engine().readTable(name)).collect()).toEqual([{ id: 3n, tags: new Map([['a', 3n]]) }])
    await expect(engine().readTable(`${name}; DROP TABLE ${name}`)).rejects.toThrow(/PARSE_SYNTAX_ERROR/)
  })
})
