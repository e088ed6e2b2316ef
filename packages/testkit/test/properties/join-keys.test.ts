import fc from 'fast-check'
import * as t from 'io-ts'
import { decimal, float, from, int, long, nullable } from 'twinframe'
import { arbitraryRows, describeEngines } from 'twinframe/testkit'

// Every engine is handed the same keys for a condition, so no comparison of engines can find a wrong one.

const PAIRS = [
  [int, t.number],
  [int, float],
  [float, t.number],
  [int, long],
  [int, decimal(10, 2)],
  [int, decimal(38, 30)],
  [decimal(10, 2), decimal(12, 5)],
  [decimal(38, 0), decimal(38, 10)],
  [decimal(38, 9), decimal(38, 10)],
  [decimal(38, 2), decimal(38, 38)],
  [t.array(int), t.array(nullable(t.number))],
  [t.array(t.tuple([int, nullable(long)])), t.array(t.tuple([nullable(t.number), int]))],
].flatMap(([a, b]) => [
  [a, b],
  [b, a],
])

describeEngines('keys of two types', engine => {
  test.each(PAIRS.map(([a, b]) => [a.name, b.name, t.type({ key: nullable(a) }), t.type({ key: nullable(b) })]))(
    'a join of %s with %s matches what a filter on every pair would',
    (_, __, Left, Right) =>
      fc.assert(
        fc.asyncProperty(
          arbitraryRows(Left, { maxRows: 20 }),
          arbitraryRows(Right, { maxRows: 20 }),
          async (ls, rs) => {
            const [left, right] = [from(engine, Left, ls), from(engine, Right, rs)]
            const pairs = comparison => left.crossJoin(right).where(([l, r]) => l.key[comparison](r.key))
            for (const comparison of ['eq', 'eqNullSafe', 'lt']) {
              const joined = left.innerJoin(right, (l, r) => l.key[comparison](r.key))
              expect(await joined.collect()).toEqualRows(await pairs(comparison).collect())
            }
            const latest = rows =>
              rows
                .groupBy(([l]) => ({ key: l.key }))
                .aggregate(([, r]) => ({ latest: r.key.max() }))
                .where(group => group.latest.isNotNull())
                .collect()
            expect(await latest(left.asOfJoin(right, (l, r) => l.key.gte(r.key)))).toEqualRows(
              await latest(pairs('gte')),
            )
          },
        ),
        { seed: 1, numRuns: 15 },
      ),
  )
})
