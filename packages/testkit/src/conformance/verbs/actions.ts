import { isLeft, right } from 'fp-ts/lib/Either.js'
import * as t from 'io-ts'
import { datasetOf } from '@twinframe/core/dataset/internal'
import { originOf } from '@twinframe/core/dataset/relation'
import type { Batch } from '@twinframe/core/engine/batch'
import { DataError, date, float, fromColumns, int, long, PipelineError, range } from '@twinframe/core/index'
import { schemaOf } from '@twinframe/core/schema/from-codec'
import { assertFailure } from '../assertions'
import { test } from '../case'
import { ann, bob, forbid, MaybeInt, people, Person } from '../fixtures'

const Reading = t.type({ id: int, count: long, level: float, day: date, note: MaybeInt })

/** More than fit in one batch of any engine's. */
const MANY = 10_000

export const actions = [
  test('can start from a range', async ({ engine, gives }) => {
    await gives(range(engine, -1, 2), [-1, 0, 1])
    await gives(range(engine, 2, 1), [])
    await gives(range(engine, 2 ** 53 - 3, 2 ** 53 - 1), [2 ** 53 - 3, 2 ** 53 - 2])
  }),

  test('can start from columns, and give columns', async ({ engine, same }) => {
    const readings = fromColumns(engine, Reading, {
      id: new Int32Array([2, 1]),
      count: new BigInt64Array([5n, -6n]),
      level: [0.5, 0.1],
      day: ['2025-01-31', '1969-12-31'],
      note: [null, 7],
    })
    same(await readings.orderBy('id').toColumns(), {
      id: new Float64Array([1, 2]),
      count: new BigInt64Array([-6n, 5n]),
      level: new Float64Array([Math.fround(0.1), 0.5]),
      day: ['1969-12-31', '2025-01-31'],
      note: [7, null],
    })
    same(
      await readings
        .limit(0)
        .select(r => [r.id, r.day])
        .toColumns(),
      [new Float64Array(), []],
    )
    same(
      await range(engine, 0, MANY)
        .orderBy(n => n)
        .toColumns(),
      Float64Array.from({ length: MANY }, (_, n) => n),
    )
  }),

  test('can read an external source, more than once', async ({ engine, gives }) => {
    const schema = schemaOf(t.type({ id: MaybeInt, name: t.string }))
    const ids = { layout: 'fixed', values: new Int32Array([7, 0]), validity: new Uint8Array([1, 0]) } as const
    const names = { layout: 'bytes', offsets: new Int32Array([0, 2, 2]), bytes: new TextEncoder().encode('é') } as const
    async function* batches(): AsyncIterable<Batch> {
      yield { length: 2, data: { layout: 'struct', fields: [ids, names] } }
      yield { length: 1, data: { layout: 'values', values: [[8, 'x']] } }
    }
    const rows = datasetOf(
      engine,
      schema,
      await engine.read({ schema, origin: originOf('read'), description: 'a source', batches }),
    )
    const expected = [
      { id: 7, name: 'é' },
      { id: null, name: '' },
      { id: 8, name: 'x' },
    ]
    await gives(rows.unionByName(rows), [...expected, ...expected])
  }),

  test('can count', async ({ of, same }) => {
    same(await of(Person, people).count(), 5)
    same(await of(MaybeInt, [null]).count(), 1)
    same(await of(Person, []).count(), 0)
  }),

  test('can stream rows, and stop early', async ({ engine, same }) => {
    const numbers = range(engine, 0, MANY).orderBy(n => n)
    for await (const rows of numbers.stream()) {
      same(rows[0], 0)
      break
    }
    const streamed: number[][] = []
    for await (const rows of numbers.stream()) streamed.push(rows)
    same(
      streamed.flat(),
      Array.from({ length: MANY }, (_, n) => n),
    )
  }),

  test('can show rows', async ({ of, same }) => {
    const printed: string[] = []
    await of(Person, people)
      .orderBy('id')
      .select('name', 'teamId')
      .show({ rows: 2, print: table => printed.push(table) })
    same(
      printed.flatMap(table => table.split('\n')),
      [
        '┌──────┬────────┐',
        '│ name │ teamId │',
        '├──────┼────────┤',
        '│ Ann  │     20 │',
        '│ Bob  │   null │',
        '└──────┴────────┘',
        'Only the first 2 rows are shown.',
      ],
    )
  }),

  test('can attempt, giving the rows or the error', async ({ of, same }) => {
    same(await of(Person, [ann]).attempt()(), right([ann]))
    const failed = await of(int, [1]).map(int, forbid).attempt()()
    same(isLeft(failed) && failed.left instanceof DataError, true)
  }),

  test('reads no data to build or explain a pipeline', async ({ of, same }) => {
    same(of(int, [0.5]).map(int, forbid).explain().length > 0, true)
  }),

  test('keeps a cached result until it is released', async ({ of, gives }) => {
    const source = [ann, bob]
    const cached = await of(Person, source).cache()
    source.pop()
    const names = cached.select(p => p.name)
    await gives(cached, [ann, bob])
    await gives(names, ['Ann', 'Bob'])
    await cached.release()
    await assertFailure(() => names.collect(), PipelineError, /has been released/)
  }),

  test("rejects with an aborted signal's reason", async ({ of, gives }) => {
    const signal = AbortSignal.abort(new RangeError('enough'))
    await assertFailure(() => of(int, [1]).collect({ signal }), RangeError, /^enough$/)
    await assertFailure(() => of(int, [1]).toColumns({ signal }), RangeError, /^enough$/)
    await gives(of(int, [1]), [1])
  }),

  test('can run several queries at once', ({ engine, gives }) =>
    Promise.all(
      [1, 2, 3].map(step =>
        gives(
          range(engine, 0, MANY).aggregate(n => ({ total: n.mul(step).sum() })),
          [{ total: 49_995_000 * step }],
        ),
      ),
    )),
]
