import * as t from 'io-ts'
import { from, int, range } from 'twinframe'
import { createEngine } from '../../../src/engine'

let engine
beforeAll(async () => void (engine = await createEngine({ batchSize: 4, morselSize: 4, threads: 1 })))
afterAll(() => engine.close())

const Right = t.type({ id: int, unused: t.string })
const joined = (ids: number[]) => {
  const rows = ids.map(id => ({ id, unused: '' }))
  return range(engine, 0, 1000)
    .select(id => ({ id }))
    .join(from(engine, Right, rows), { on: 'id', how: 'left', expect: 'many-to-one' })
}

test('a limit does not end a query before its guard has seen every row', async () => {
  const broken = joined([0, 999, 999])
  for (const limited of [broken.limit(0), broken.limit(1), broken.orderBy('id').limit(0)])
    await expect(limited.collect()).rejects.toThrow('{ id: 999 }')
  expect(await joined([0, 999]).select('id').limit(2).collect()).toEqual([{ id: 0 }, { id: 1 }])
})

test('a guard reads no column but the keys', () => expect(joined([]).select('id').explain()).not.toContain('unused'))
