// A read with filters must give every row that they need, as a read without them gives it.
import { readFileSync } from 'node:fs'
import { toValues } from '@twinframe/core/engine/column-data'
import { comparator } from '@twinframe/core/schema/ordering'
import fc from 'fast-check'
import * as t from 'io-ts'
import { decimal, int, nullable, timestamp } from 'twinframe'
import { columnarEngine } from 'twinframe/columnar'
import { readParquet, writeParquet } from 'twinframe/io'
import { arrayEngine } from 'twinframe/testkit'
import { runs } from '../arbitraries'
import { duckdb, sqlText } from '../duckdb'
import { batchesOf, failure, quiet, scratchFolder, sourceOf } from '../fixtures'
import { sample } from '../samples'

const { path } = scratchFolder()

let files = 0
const parquetOf = async (query: string, options = '') => {
  const file = path(`${files++}.parquet`)
  await duckdb(`COPY (${query}) TO ${sqlText(file)} (FORMAT parquet, ROW_GROUP_SIZE 2048${options})`)
  return file
}

const open = (file, options = {}) => sourceOf(engine => readParquet(engine, file, { ...quiet, ...options }))

const scan = async (source, request = {}) => {
  let skipped = 0
  const batches = await batchesOf(source, { ...request, onSkip: rows => (skipped += rows) })
  return { rows: batches.flatMap(({ data, length }) => toValues(data, source.schema, length)), skipped }
}

const meets = (schema, { field, min, max, oneOf, bitmap, isNull }) => {
  const compare = comparator(schema.fields[field].schema)
  return ({ [field]: value }) =>
    isNull
      ? value === null
      : value !== null &&
        (min === undefined || compare(value, min) >= 0) &&
        (max === undefined || compare(value, max) <= 0) &&
        (!bitmap || (bitmap[Number(value - min) >> 3] >> (Number(value - min) & 7)) & 1) &&
        (!oneOf || oneOf.some(other => compare(value, other) === 0))
}

/** Filters whose values are a column's own, or just beside them. */
const filtersOn = ({ fields }, rows) =>
  fc.oneof(
    ...fields.flatMap(({ schema }, field) => {
      if (['array', 'struct', 'map'].includes(schema.kind)) return []
      const present = rows.map(row => row[field]).filter(value => value !== null)
      const beside = (value, step) => {
        if (typeof value === 'string') return step < 0 ? value.slice(0, -1) : value + ' '.repeat(step)
        if (typeof value === 'bigint') return value + BigInt(step)
        return typeof value === 'number' ? value + (schema.kind === 'double' ? step / 2 : step) : value
      }
      const ends = [0, 2047, 2048, 2999, 3000, present.length - 1].map(row => row % present.length)
      const value = fc
        .tuple(fc.oneof(fc.noBias(fc.nat(present.length - 1)), fc.constantFrom(...ends)), fc.constantFrom(0, 0, -1, 1))
        .map(([row, step]) => beside(present[row], step))
      const ascending = values => values.sort(comparator(schema))
      // The bits after the last are set, and must count for nothing.
      const byBitmap = fc.tuple(value, fc.nat(5000), fc.integer({ min: 1, max: 40 })).map(([min, span, step]) => {
        const bitmap = new Uint8Array((span >> 3) + 1).fill(255)
        for (let bit = 0; bit <= span; bit++) if (bit % step > 0) bitmap[bit >> 3] ^= 1 << (bit & 7)
        return { min, max: min + (typeof min === 'bigint' ? BigInt(span) : span), bitmap }
      })
      const isWhole = ['int', 'long', 'decimal', 'date', 'timestamp'].includes(schema.kind)
      return fc
        .oneof(
          ...(isWhole ? [byBitmap, byBitmap] : []),
          value.map(min => ({ min })),
          value.map(max => ({ max })),
          fc
            .tuple(value, value)
            .map(ascending)
            .map(([min, max]) => ({ min, max })),
          fc.array(value, { minLength: 1, maxLength: 4 }).map(values => ({ oneOf: ascending(values) })),
          fc.boolean().map(isNull => ({ isNull })),
        )
        .map(filter => ({ field, ...filter }))
    }),
  )

const textOf = rows =>
  JSON.stringify(rows, (_, value) => (typeof value === 'object' || value === 0 ? value : String(value)))

const holdToWholeRead = async (source, count: number) => {
  const { schema } = source
  const { rows: all } = await scan(source)
  let skippedInAll = 0
  await fc.assert(
    fc.asyncProperty(fc.array(filtersOn(schema, all), { minLength: 1, maxLength: 3 }), async filters => {
      const tests = filters.map(filter => meets(schema, filter))
      const needed = rows => rows.filter(row => tests.every(test => test(row)))
      const { rows, skipped } = await scan(source, { filters })
      expect(textOf(needed(rows)) === textOf(needed(all))).toBe(true)
      expect(rows.length + skipped).toBe(all.length)
      skippedInAll += skipped
    }),
    runs(count),
  )
  expect(skippedInAll).toBeGreaterThan((count * all.length) / 4)
}

const VARIED = `
  SELECT (i - 3000)::INT n, (i * 700000)::UINTEGER u, (i::UBIGINT * 3000000000000000) wide, i > 4500 late,
    CASE WHEN i // 2048 <> 1 AND i % 9 > 0 THEN i // 40 END sparse,
    CASE WHEN i = 2500 THEN 'nan'::DOUBLE WHEN i % 50 = 0 THEN -0.0::DOUBLE ELSE (i - 2100) / 8 END fraction,
    chr((100 + i // 40)::INT) || CASE WHEN i % 2 = 0 THEN repeat('z', 9) || i ELSE '' END word, 'k' || i % 5 code,
    ((i - 3000) / 4)::DECIMAL(30, 2) price, DATE '1969-01-01' + (i // 9)::INT "day",
    make_timestamp((i - 3000) * 777) "at", CASE WHEN i % 4 > 0 THEN [{a: i, b: ['x' || i % 3, NULL]}, NULL][:i % 3] END nested
  FROM range(6000) t(i)`

test.each(['', ', PARQUET_VERSION v2'])('keeps every needed row of a file from DuckDB%s', async options =>
  holdToWholeRead(await open(await parquetOf(VARIED, options)), 60),
)

test('keeps every needed row where the schema converts the values', async () => {
  const schema = t.type({ n: t.number, u: decimal(14, 3), sparse: nullable(int), price: t.number, day: timestamp })
  await holdToWholeRead(await open(await parquetOf(VARIED), { schema }), 40)
})

test('keeps every needed row of a file of our own', async () => {
  const file = path('own.parquet')
  await writeParquet(await readParquet(arrayEngine, await parquetOf(VARIED), quiet), file)
  await holdToWholeRead(await open(file), 40)
})

test.each([
  ['bytes', 'i % 200', 0n],
  ['32 bits', 'i - 3000', -90n],
  ['the last 32-bit integers', '2147483647 - i', 2147483600n],
  ['64 bits', 'i + 5000000000', 5000000100n],
])('gives just the rows whose keys are in a bitmap, for %s', async (_, key, min) => {
  const source = await open(await parquetOf(`SELECT (${key})::BIGINT k FROM range(6000) t(i)`))
  const bitmap = Uint8Array.of(0b101, 0, 0, 0, 0, 0b10000000, 0b11111110)
  const { rows } = await scan(source, { filters: [{ field: 0, min, max: min + 48n, bitmap }] })
  expect(new Set(rows.map(([k]) => k))).toEqual(new Set([min, min + 2n, min + 47n]))
})

test('a join has the reader leave out the rows between its keys', async () => {
  const engine = await columnarEngine({ threads: 1 })
  const schema = t.type({ k: int, n: int })
  const facts = await readParquet(engine, await parquetOf('SELECT i * 7 % 1000 k, i n FROM range(6000) t(i)'), {
    schema,
  })
  const keys = await readParquet(engine, await parquetOf('SELECT i k, i n FROM range(1000) t(i)'), { schema })
  const joined = facts.leftSemiJoin(
    keys.where(r => r.n.isIn(7, 994)),
    (a, b) => a.k.eq(b.k),
  )
  expect((await joined.collect()).map(({ n }) => n)).toEqual(
    [0, 1, 2, 3, 4, 5].flatMap(k => [1000 * k + 1, 1000 * k + 142]),
  )
  expect(await joined.explain({ analyze: true })).toContain('5988 skipped')
})

describe('with an index of pages', () => {
  const file = sample('page-index.parquet')

  test('keeps every needed row', async () => holdToWholeRead(await open(file), 12))

  test('never opens the pages that are not needed', async () => {
    const bytes = readFileSync(file)
    // This spoils the first data page of the first column, which comes after its dictionary.
    const frame = Buffer.from([0x28, 0xb5, 0x2f, 0xfd])
    bytes[bytes.indexOf(frame, bytes.indexOf(frame) + 1)] = 0
    const source = await open(bytes)
    const { rows } = await scan(source, { filters: [{ field: 0, oneOf: [300] }] })
    expect([rows.length, rows[2]]).toEqual([100, [300, null, 'key 0150', 125n, [30, 30]]])
    expect((await failure(scan(source))).name).toBe('DataError')
  })
})

test('fetches no row group that is not needed, nor any after a limit', async () => {
  const blob = new Blob([readFileSync(await parquetOf('SELECT i::INT n, md5(i::TEXT) hash FROM range(60000) t(i)'))])
  const source = await open(blob)
  for (const request of [{ filters: [{ field: 0, min: 30_000, max: 30_009 }] }, { limit: 10 }]) {
    const slice = jest.spyOn(blob, 'slice').mockClear()
    expect((await scan(source, request)).rows).toHaveLength(10)
    expect(slice.mock.calls.reduce((size, [start, end]) => size + end - start, 0)).toBeLessThan(blob.size / 20)
  }
})

describe('a bad row', () => {
  const schema = t.type({ n: int, part: int })
  const filters = [{ field: 0, oneOf: [10, 5000, 5007] }]
  const fileWithNull = row => parquetOf(`SELECT i::INT n, nullif(i, ${row}) part FROM range(6000) t(i)`)

  test('is reported at its own place in the file', async () => {
    const error = await failure(scan(await open(await fileWithNull(5007), { schema }), { filters }))
    expect(error).toMatchObject({ name: 'DataError', row: 5007, column: 'part' })
  })

  test('is not checked if it is skipped, but nothing is skipped with rejects', async () => {
    const [file, rejects] = [await fileWithNull(3000), jest.fn()]
    expect((await scan(await open(file, { schema }), { filters })).rows).toHaveLength(3)
    const { rows, skipped } = await scan(await open(file, { schema, rejects }), { filters, limit: 5 })
    expect([rows.length, skipped, rejects.mock.calls[0][0].row]).toEqual([5999, 0, 3000])
  })
})
