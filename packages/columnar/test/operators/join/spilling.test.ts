// One key has nearly all the rows, so its build side is joined in several chunks.
import * as t from 'io-ts'
import { from, int, nullable } from 'twinframe'
import { arrayEngine } from 'twinframe/testkit'
import { createEngine } from '../../../src/engine'
import type { Loose } from '../agreement'

const Row = t.type({ id: int, key: int, time: nullable(int) })

const rowsOf = (count: number, step: number) =>
  Array.from({ length: count }, (_, id) => ({
    id,
    key: id % 9 === 0 ? id : 0,
    time: id % 11 === 0 ? null : (id * step) % 23,
  }))

const ways: string[] = []
let engine
beforeAll(async () => {
  engine = await createEngine({ workspace: () => 1500, threads: 1, batchSize: 8, onSpill: way => ways.push(way) })
})
afterAll(() => engine.close())

const JOINS = ['innerJoin', 'leftJoin', 'rightJoin', 'fullJoin', 'leftSemiJoin', 'leftAntiJoin']

test.each([...JOINS.map(verb => [verb, 'gt']), ...['gt', 'gte', 'lt', 'lte'].map(name => ['asOfJoin', name])])(
  '%s by %s gives the rows of the array engine, in its order',
  async (verb, comparison) => {
    const joined = (on: Loose) =>
      (from(on, Row, rowsOf(40, 7)) as Loose)[verb](from(on, Row, rowsOf(40, 5)), (l, r) =>
        l.key.eq(r.key).and(l.time[comparison](r.time.add(3))),
      )
    ways.length = 0
    expect(await joined(engine).collect()).toEqual(await joined(arrayEngine).collect())
    expect(ways).toContain('large join key')
  },
)
