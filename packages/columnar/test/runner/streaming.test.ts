import * as t from 'io-ts'
import { count, from, int, nullable } from 'twinframe'
import { columnarEngine } from 'twinframe/columnar'
import { arrayEngine } from 'twinframe/testkit'
import { datasetOf } from '@twinframe/core/dataset/internal'
import { schemaOf } from '@twinframe/core/schema/from-codec'
import type { Loose } from '../operators/agreement'

/** The file's columns take several times the engine's limit. */
const [ROWS, BATCH_ROWS, MEMORY_LIMIT] = [1_200_000, 12_000, 4 * 2 ** 20]

let engine: Loose, reads: number
beforeAll(async () => void (engine = await columnarEngine({ threads: 2, memoryLimit: MEMORY_LIMIT })))
afterAll(() => engine.close())

async function fileOf(codec: t.Mixed, estimatedRows: number, batches: () => Iterable<object>): Promise<Loose> {
  const schema = schemaOf(codec)
  reads = 0
  const data = await engine.read({
    schema,
    estimatedRows,
    origin: { verb: 'read', site: () => undefined },
    description: 'rows',
    async *batches() {
      reads++
      yield* batches()
    },
  })
  return datasetOf(engine, schema, data)
}

/** Row `n` has the remainders of `n` by 100, 2 and 3. */
const sales = () =>
  fileOf(t.type({ shop: int, a: int, b: int }), ROWS, () => {
    const fields = [100, 2, 3].map(size => ({
      layout: 'fixed',
      values: Int32Array.from({ length: BATCH_ROWS }, (_, n) => n % size),
    }))
    return Array(ROWS / BATCH_ROWS).fill({ length: BATCH_ROWS, data: { layout: 'struct', fields } })
  })

const shops = (): Loose =>
  from(
    engine,
    t.type({ id: int, region: t.string }),
    Array.from({ length: 100 }, (_, id) => ({ id, region: id < 25 ? 'north' : 'south' })),
  )

const salesWithRegions = async () =>
  (await sales())
    .innerJoin(shops(), (sale: Loose, shop: Loose) => sale.shop.eq(shop.id))
    .select(([sale, { region }]: Loose) => ({ ...sale, region }))

const counted = () => ({ rows: count() })

test('a join with a small table streams into a rollup, in one read', async () => {
  expect(await (await salesWithRegions()).rollup('region', 'b').aggregate(counted).collect()).toEqual([
    ...['north', 'south'].flatMap((region, index) =>
      [index, index + 1, (index + 2) % 3].map(b => ({ region, b, rows: index === 0 ? 100_000 : 300_000 })),
    ),
    { region: 'north', b: null, rows: 300_000 },
    { region: 'south', b: null, rows: 900_000 },
    { region: null, b: null, rows: ROWS },
  ])
  expect(reads).toBe(1)
})

test('a cube reads its file once', async () => {
  const groups = await (await sales()).cube('shop', 'a', 'b').aggregate(counted).collect()
  expect(groups).toHaveLength(300 + 100 + 300 + 100 + 6 + 2 + 3 + 1)
  expect(groups.at(-2)).toEqual({ shop: null, a: null, b: 2, rows: ROWS / 3 })
  expect(reads).toBe(1)
})

test('a join with a small table is repeated for each step that reads it, and not held', async () => {
  const rows = await salesWithRegions()
  const mean = rows.aggregate((r: Loose) => ({ b: r.b.avg() }))
  const above = rows.leftSemiJoin(mean, (r: Loose, m: Loose) => r.b.gt(m.b))
  expect(await above.groupBy('region').aggregate(counted).collect()).toEqual([
    { region: 'north', rows: 100_000 },
    { region: 'south', rows: 300_000 },
  ])
  expect(reads).toBe(2)
})

test('a range join streams a side that it does arithmetic on', async () => {
  const near = (await sales()).innerJoin(shops(), (sale: Loose, shop: Loose) =>
    shop.id.between(sale.shop.sub(1), sale.shop.add(1)),
  )
  expect(near.explain()).toContain('range join')
  expect(await near.count()).toBe((ROWS / 100) * 298)
  expect(reads).toBe(1)
})

describe('the groupings of a file, computed together', () => {
  const Row = t.type({ name: nullable(t.string), at: t.type({ x: int, y: nullable(int) }), n: int })
  const rows = [
    { name: 'b', at: { x: 1, y: null }, n: 0 },
    { name: null, at: { x: 0, y: 2 }, n: 4 },
    { name: 'b', at: { x: 0, y: 2 }, n: 2 },
    { name: 'a', at: { x: 1, y: null }, n: 4 },
  ]
  const cube = (dataset: Loose) =>
    dataset
      .cube('name', 'at')
      .aggregate((r: Loose) => ({
        rows: count(),
        all: r.n.collectList(),
        kinds: r.n.countDistinct(),
        guarded: r.at.x.intDiv(r.n).sum({ where: r.n.gt(0) }),
      }))
      .collect()

  test.each([4, 0])('are those of the array engine, for %i rows with nulls and records as keys', async length => {
    const values = rows.slice(0, length).map(({ name, at, n }) => [name, [at.x, at.y], n])
    const file = await fileOf(Row, ROWS, () => [{ length, data: { layout: 'values', values } }])
    expect(await cube(file)).toEqual(await cube(from(arrayEngine, Row, rows.slice(0, length))))
    expect(reads).toBe(1)
  })
})
