import fc from 'fast-check'
import * as t from 'io-ts'
import { isDeepStrictEqual } from 'node:util'
import { date, Decimal, decimal, from, int, long, nullable, struct, timestamp } from 'twinframe'
import { arrayEngine } from 'twinframe/testkit'
import { scarce } from '@twinframe/testkit/columnar'
import { type ColumnarEngine, createEngine } from '../../src/engine'

/** Tests pick columns and methods by name, which the typed layer cannot follow. */
// eslint-disable-next-line @typescript-eslint/no-explicit-any
export type Loose = any

const scalars = {
  few: int,
  some: nullable(int),
  skewed: int,
  big: nullable(long),
  price: nullable(decimal(9, 2)),
  wide: nullable(decimal(38, 0)),
  amount: nullable(t.number),
  odd: nullable(t.number),
  flag: nullable(t.boolean),
  day: nullable(date),
  at: timestamp,
  name: t.string,
  text: nullable(t.string),
}

export const Row = t.type({
  id: int,
  ...scalars,
  list: nullable(t.array(nullable(t.number))),
  nested: t.array(t.tuple([t.string, t.array(int)])),
  pair: nullable(t.type({ a: nullable(int), b: t.string })),
})

export const anyColumn = fc.constantFrom(...Object.keys(Row.props))

/** A record is a reference to its fields until it is made a column. */
export const columnOf = (row: Loose, name: string): Loose => (name === 'pair' ? struct(row.pair) : row[name])

const ODD = [0, -0, NaN, Infinity, -Infinity, 1, -1, 0.5, 2.5, 1024]
const LONGS = [-(2n ** 63n), 2n ** 63n - 1n, 0n, -1n, 2n ** 40n]
const PIECES = ['', 'a', 'b', '\0', 'é', '\uffff', '😀', 'seven..', 'a long shared beginning ']

function rowsOf(count: number, seed: number): Loose[] {
  let state = seed
  const below = (limit: number) => Math.floor(((state = (state * 48271) % 2147483647) / 2147483647) * limit)
  const oneOf = <T>(values: readonly T[]) => values[below(values.length)]!
  const orNull = <T>(value: T) => (below(8) === 0 ? null : value)
  const upTo = <T>(most: number, make: () => T) => Array.from({ length: below(most + 1) }, make)
  const text = () => upTo(3, () => oneOf(PIECES)).join('')
  return Array.from({ length: count }, (_, id) => ({
    id,
    few: below(3),
    some: orNull(below(40) - 20),
    skewed: below(10) === 0 ? below(2 ** 30) * 2 ** 20 : below(5),
    big: orNull(below(3) === 0 ? oneOf(LONGS) : BigInt(below(50))),
    price: orNull(new Decimal(below(2000) - 1000).div(100)),
    wide: orNull(new Decimal(`${oneOf(['', '-'])}${oneOf(['', '9'.repeat(36), '1'.repeat(20)])}${below(30)}`)),
    amount: orNull((below(2 ** 30) - 2 ** 29) / 1e6),
    odd: orNull(oneOf(ODD)),
    flag: orNull(below(2) === 0),
    day: orNull(`2024-0${1 + below(3)}-1${below(10)}`),
    at: new Date(1.7e12 + below(100)),
    name: `name ${below(12)}`,
    text: orNull(text()),
    list: orNull(upTo(2, () => orNull(oneOf(ODD)))),
    nested: upTo(2, () => [oneOf(PIECES), upTo(2, () => below(3) - 1)]),
    pair: orNull({ a: orNull(below(3)), b: oneOf(PIECES) }),
  }))
}

/** The same rows, reaching an operator in each of the ways that it may meet them. */
const ROUTES = {
  directly: (rows: Loose) => rows,
  filtered: (rows: Loose) => rows.where((row: Loose) => row.id.mod(7).neq(3)),
  streamed: (rows: Loose) => rows.flatMap(Row, (row: Loose) => [row]),
  united: (rows: Loose) => rows.unionByName(rows.limit(5)),
}

export const anyInput = (most: number) =>
  fc.record({
    count: fc.oneof(fc.nat(4), fc.integer({ min: most >> 2, max: most }), fc.integer({ min: most >> 1, max: most })),
    seed: fc.integer({ min: 1, max: 2 ** 30 }),
    route: fc.constantFrom(...(Object.keys(ROUTES) as (keyof typeof ROUTES)[])),
  })

type Input = ReturnType<typeof anyInput> extends fc.Arbitrary<infer Value> ? Value : never

export const anyOrder = (minLength: number) =>
  fc.array(fc.tuple(anyColumn, fc.constantFrom('asc', 'desc'), fc.constantFrom('first', 'last')), {
    minLength,
    maxLength: 3,
  })

export const sortKeys = (order: readonly (readonly [string, string, string])[]): Loose[] =>
  order.map(
    ([column, direction, nulls]) =>
      (row: Loose) =>
        columnOf(row, column)[direction]({ nulls }),
  )

const SETTINGS = [
  { threads: 1 },
  { threads: 3, batchSize: 5, morselSize: 12, parallelRows: 1 },
  { threads: 2, batchSize: 64, morselSize: 64, parallelRows: 100, dictionaries: false },
  { threads: 1, batchSize: 1, optimize: false },
  { threads: 1, batchSize: 16, workspace: scarce(2000) },
]

export type Agree = (
  inputs: readonly Input[],
  pipeline: (...datasets: Loose[]) => Loose,
  isSame?: (expected: Loose, found: Loose) => boolean,
) => Promise<void>

const outcomeOf = (dataset: Loose): Promise<Loose> => dataset.collect().catch((error: Error) => error)

/** Engines for a test file, and a check that each gives what the array engine gives and then holds no more memory. */
export function agreement(): Agree {
  let engines: ColumnarEngine[]
  beforeAll(async () => void (engines = await Promise.all(SETTINGS.map(createEngine))))
  afterAll(() => Promise.all(engines.map(engine => engine.close())))
  return async (inputs, pipeline, isSame = isDeepStrictEqual) => {
    const tables = inputs.map(({ count, seed }) => rowsOf(count, seed))
    const on = (engine: Loose) =>
      outcomeOf(pipeline(...inputs.map(({ route }, index) => ROUTES[route](from(engine, Row, tables[index]!)))))
    const expected = await on(arrayEngine)
    for (const engine of engines) {
      const found = await on(engine)
      expect(engine.memoryUsage()).toMatchObject({ live: 0, spilled: 0 })
      if (!Array.isArray(expected)) {
        expect(expected.name).toBe('DataError')
        // An optimiser may skip the work that fails.
        if (!Array.isArray(found)) expect(found.name).toBe('DataError')
        continue
      }
      if (!Array.isArray(found)) throw found
      const at = expected.findIndex((row, index) => !isSame(row, found[index]))
      if (at >= 0) expect({ at, row: found[at] }).toStrictEqual({ at, row: expected[at] })
      expect(found.length).toBe(expected.length)
    }
  }
}

export const RUNS = { seed: 11, numRuns: 12 }
