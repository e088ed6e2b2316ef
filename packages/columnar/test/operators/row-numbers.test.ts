import * as t from 'io-ts'
import { count, fromColumns, int, range } from 'twinframe'
import { createEngine } from '../../src/engine'

test('numbers more rows than the memory limit could hold', async () => {
  const engine = await createEngine({ memoryLimit: 32 * 2 ** 20, morselSize: 8192, threads: 2 })
  const odd = range(engine, 0, 12_000_000)
    .where(n => n.mod(2).eq(1))
    .select(n => ({ n }))
  const checked = odd
    .offset(1_000_000)
    .withRowIndex('at')
    .aggregate(r => ({ rows: count(), wrong: count({ where: r.n.neq(r.at.mul(2).add(2_000_001)) }) }))
  expect(await checked.collect().finally(() => engine.close())).toEqual([{ rows: 5_000_000, wrong: 0 }])
})

test('numbers a filtered table slice by slice, whatever its segments', async () => {
  const engine = await createEngine({ batchSize: 2, morselSize: 2, parallelRows: 1, threads: 2 })
  const ids = Array.from({ length: 500 }, (_, id) => id)
  const source = fromColumns(engine, t.type({ id: int, text: t.string }), { id: ids, text: ids.map(id => `#${id}`) })
  const kept = await source.where(r => r.id.mod(7).neq(0)).cache()
  const numbered = kept.where(r => r.id.mod(2).eq(0)).withRowIndex('at')
  const expected = ids.filter(id => id % 7 !== 0 && id % 2 === 0).map((id, at) => ({ id, text: `#${id}`, at }))
  expect(await numbered.collect().finally(() => engine.close())).toEqual(expected)
})
