import { DuckDBInstance } from '@duckdb/node-api'
import { partsOf } from '@twinframe/core/dataset/internal'
import { elementOf, type Schema } from '@twinframe/core/schema/schema'
import { callingThread } from '@twinframe/io/bytes/jobs'
import { PARQUET_COMPRESSIONS } from '@twinframe/io/parquet/options'
import { parquetChunks } from '@twinframe/io/parquet/writer'
import { fileFieldsOf, isSpread } from '@twinframe/io/table/layout'
import fc from 'fast-check'
import * as t from 'io-ts'
import { readFileSync, statSync } from 'node:fs'
import { binary, from, int, nullable } from 'twinframe'
import { columnarEngine } from 'twinframe/columnar'
import { readParquet, writeParquet } from 'twinframe/io'
import { arrayEngine } from 'twinframe/testkit'
import { runs, SCALARS, tables } from '../arbitraries'
import { sqlText } from '../duckdb'
import { scratchFolder, written } from '../fixtures'
import { anyLayoutEngine, anyLayoutEngines, storedValues } from '../runs/layouts'

const { path, file } = scratchFolder()

let instance, connection, engine
beforeAll(async () => {
  instance = await DuckDBInstance.create(':memory:', { threads: '1', enable_external_file_cache: 'false' })
  connection = await instance.connect()
  engine = await columnarEngine({ threads: 3 })
})
afterAll(async () => {
  connection.closeSync()
  instance.closeSync()
  await engine.close()
})

const query = async (sql: string) => (await connection.runAndReadAll(sql)).getRows()
const bytesOf = (dataset, options = {}) => written(target => writeParquet(dataset, target, options))
const upTo = (count: number) => Array.from({ length: count }, (_, at) => at)

/** DuckDB cannot keep every name apart, so these are by position. It also reads nanoseconds as microseconds. */
const forDuckdb = (schema: Schema): Schema => {
  if (schema.kind === 'struct')
    return {
      ...schema,
      fields: schema.fields.map((field, at) => ({ name: `f${at}`, schema: forDuckdb(field.schema) })),
    }
  if (schema.kind === 'array') return { ...schema, element: forDuckdb(schema.element) }
  if (schema.kind === 'map') return { ...schema, key: forDuckdb(schema.key), value: forDuckdb(schema.value) }
  return schema.kind === 'long' && schema.timeUnit === 'nanosecond' ? { ...schema, timeUnit: undefined } : schema
}

/** One of DuckDB's values, as we store it. */
const stored = (value, schema: Schema) => {
  if (value === null) return null
  switch (schema.kind) {
    case 'struct':
      return schema.fields.map(field => stored(value.entries[field.name], field.schema))
    case 'array':
      return value.items.map(item => stored(item, elementOf(schema)))
    case 'map':
      return value.entries.map(entry => [stored(entry.key, schema.key), stored(entry.value, schema.value)])
    case 'int':
      return Number(value)
    case 'timestamp':
      return Number(value.micros / 1000n)
    case 'binary':
      return Uint8Array.from(value.bytes)
    default:
      return value.micros ?? value.days ?? value.value ?? value
  }
}

/** DuckDB's binding for Node drops a byte-order mark that starts a string. */
const unmarked = value =>
  typeof value === 'string' ? value.replace(/^\ufeff/, '') : Array.isArray(value) ? value.map(unmarked) : value

const writeStored = async (schema: Schema, values) => {
  async function* batches() {
    yield { length: values.length, data: { layout: 'values', values } as const }
  }
  const chunks = []
  for await (const chunk of parquetChunks({ batches: batches(), schema, threads: callingThread(false) }, 'snappy'))
    chunks.push(chunk)
  return sqlText(file('stored.parquet', Buffer.concat(chunks)))
}

/** Rows come again in stretches, so that there are dictionaries, and runs of codes and of levels. */
const repeats = fc.array(fc.tuple(fc.nat(), fc.constantFrom(1, 1, 2, 9, 40)), { maxLength: 8 })
const repeated = (rows, stretches) =>
  rows.length === 0 ? [] : [...rows, ...stretches.flatMap(([at, times]) => Array(times).fill(rows[at % rows.length]))]

test('DuckDB reads every type and nesting', () =>
  fc.assert(
    fc.asyncProperty(tables, repeats, async ({ codec, rows }, stretches) => {
      const parts = partsOf(from(arrayEngine, codec, repeated(rows, stretches)))
      const [schema, values] = [forDuckdb(parts.schema), await storedValues(parts.data)]
      const read = (await query(`FROM ${await writeStored(schema, values)}`)).map(row =>
        fileFieldsOf(schema).map((field, at) => stored(row[at], field.schema)),
      )
      expect(read).toEqual(unmarked(isSpread(schema) ? values : values.map(value => [value])))
    }),
    runs(60),
  ))

test('the file is the same whatever the batches and their layouts, and reads back', () =>
  fc.assert(
    fc.asyncProperty(anyLayoutEngines, tables, repeats, async (other, { codec, rows }, stretches) => {
      const dataset = from(arrayEngine, codec, repeated(rows, stretches))
      const bytes = await bytesOf(dataset)
      expect(Buffer.compare(await bytesOf(from(other, codec, repeated(rows, stretches))), bytes)).toBe(0)
      const read = await readParquet(arrayEngine, bytes, { schema: codec })
      expect(await read.collect()).toEqual(await dataset.collect())
    }),
    runs(60),
  ))

describe('statistics', () => {
  const columns = fc
    .constantFrom(...SCALARS)
    .chain(({ codec, values }) =>
      fc.array(fc.option(values), { minLength: 1 }).map(rows => ({ codec: nullable(codec), rows })),
    )

  test('are the least and the greatest value that DuckDB finds, and the number of nulls', () =>
    fc.assert(
      fc.asyncProperty(columns, repeats, async ({ codec, rows }, stretches) => {
        const parts = partsOf(from(arrayEngine, codec, repeated(rows, stretches)))
        const values = await storedValues(parts.data)
        const source = await writeStored(forDuckdb(parts.schema), values)
        const [[least, greatest, nulls, isExact]] =
          await query(`SELECT stats_min_value, stats_max_value, stats_null_count,
          min_is_exact AND max_is_exact FROM parquet_metadata(${source})`)
        expect(Number(nulls)).toBe(values.filter(value => value === null).length)
        if (values.some(Number.isNaN)) return expect([least, greatest]).toEqual([null, null])
        if (isExact === false) return
        const isRight = (end: string) =>
          `${end}(value) IS NOT DISTINCT FROM cast_to_type(first(stats_${end}_value), first(value))`
        const both = `${source}, parquet_metadata(${source})`
        expect(await query(`SELECT ${isRight('min')}, ${isRight('max')} FROM ${both}`)).toEqual([[true, true]])
      }),
      runs(60),
    ))

  const boundsOf = async (codec, rows) => {
    const source = sqlText(file('bounds.parquet', await bytesOf(from(arrayEngine, codec, rows))))
    return (await query(`SELECT stats_min_value, stats_max_value, max_is_exact FROM parquet_metadata(${source})`))[0]
  }
  const a = (count: number) => 'a'.repeat(count)

  test.each([
    [a(64), a(64), a(64), true],
    [a(65), a(64), `${a(63)}b`, false],
    [`${a(63)}é`, a(63), `${a(62)}b`, false],
    [`${a(61)}\ud7ffz`, `${a(61)}\ud7ff`, `${a(61)}\ue000`, false],
    [`${a(60)}\u{10ffff}z`, `${a(60)}\u{10ffff}`, `${a(59)}b`, false],
    ['\u{10ffff}'.repeat(17), null, null, null],
  ])('of long text are cut between characters, and still enclose it: %#', async (text, ...expected) => {
    expect(await boundsOf(t.string, [text])).toEqual(expected)
  })

  test('of long bytes carry past 0xFF', async () => {
    const bytes = Uint8Array.of(97, ...Array(70).fill(255))
    expect(await boundsOf(binary, [bytes])).toEqual([`a${'\\xFF'.repeat(63)}`, 'b', false])
  })

  test.each([0, -0])('take in both zeros, given %d', async zero => {
    expect(await boundsOf(t.number, [zero])).toEqual(['-0.0', '0.0', true])
  })
})

describe('a file of several row groups and pages', () => {
  const COLUMNS = `i, md5(i::VARCHAR) id, 'user' || hash(i) % 20000 AS user, CASE WHEN i % 7 > 0 THEN i / 7 END ratio,
    (hash(i) % 1e6)::DECIMAL(30, 2) wide, i % 3 = 0 flag,
    CASE WHEN i % 11 > 0 THEN [{n: nullif(j, 2), s: 'x' || i % 5} FOR j IN range(i % 4)] END list`
  const theirs = async (rows: number, compression: string) => {
    const name = path(`theirs-${rows}.${compression}.parquet`)
    const codec = compression === 'none' ? 'uncompressed' : compression
    await query(`COPY (SELECT ${COLUMNS} FROM range(${rows}) t(i)) TO ${sqlText(name)} (COMPRESSION '${codec}')`)
    return name
  }
  const differences = (a: string, b: string) =>
    query(`SELECT count(*)::INT FROM ${sqlText(a)} a POSITIONAL JOIN ${sqlText(b)} b WHERE a IS DISTINCT FROM b`)

  test('comes from all threads whole and in order', async () => {
    const [source, copy] = [await theirs(140_000, 'snappy'), path('large.parquet')]
    await writeParquet(await readParquet(engine, source), copy)
    expect(await differences(source, copy)).toEqual([[0]])
    const groups = `SELECT row_group_num_rows::INT FROM parquet_metadata(${sqlText(copy)}) WHERE column_id = 0`
    expect(await query(groups)).toEqual([[131_072], [8928]])
    expect(engine.memoryUsage().live).toBe(0)
  })

  test.each(PARQUET_COMPRESSIONS)('is about as small as DuckDB’s with %s', async compression => {
    // DuckDB's Brotli is very slow.
    const [source, copy] = [
      await theirs(compression === 'brotli' ? 2000 : 20_000, compression),
      path(`${compression}.parquet`),
    ]
    await writeParquet(await readParquet(engine, source), copy, { compression })
    expect(await differences(source, copy)).toEqual([[0]])
    expect(statSync(copy).size / statSync(source).size).toBeLessThan(1.2)
  })

  test('ends a row group of large rows at the same row on any engine', async () => {
    const Row = t.type({ n: int, text: nullable(t.string) })
    const rows = upTo(100).map(n => ({ n, text: n % 10 === 0 ? null : String(n % 3).repeat(2 ** 20) }))
    const [first, second] = [path('first.parquet'), path('second.parquet')]
    await writeParquet(from(engine, Row, rows), first)
    await writeParquet(from(anyLayoutEngine(1), Row, rows), second)
    expect(readFileSync(first).equals(readFileSync(second))).toBe(true)
    const groups = `SELECT row_group_num_rows::INT FROM parquet_metadata(${sqlText(first)}) WHERE column_id = 0`
    expect(await query(groups)).toEqual([[72], [28]])
  })
})
