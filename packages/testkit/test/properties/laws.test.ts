import fc from 'fast-check'
import * as t from 'io-ts'
import { count, from, int, isNull, nullable, rowNumber } from 'twinframe'
import { arbitraryRows, describeEngines } from 'twinframe/testkit'
import { digest } from '../random/vocabulary'

const Row = t.type({ key: nullable(int), name: nullable(t.string), size: t.number })

const f = row => ({ ...row, key: digest(row) })
const g = row => ({ ...row, name: `${row.key}` })
const repeat = row => Array(digest(row)).fill(row)
const both = row => [f(row), g(row)]
const p = r => r.key.gt(0)
const q = r => r.name.neq('a').or(r.size.lt(1))
const on = (l, r) => l.key.eq(r.key).and(l.size.lte(r.size))
const left = pairs => pairs.select(([l]) => l)
const swapped = pairs => pairs.select(([l, r]) => [r, l])
const sides = pairs => pairs.select(([l, r]) => [l, r])

/** Each gives two datasets, from any three, that have the same rows in the same order. */
const inOrder = {
  'functor identity': xs => [xs.map(Row, row => row), xs],
  'functor composition': xs => [xs.map(Row, f).map(Row, g), xs.map(Row, row => g(f(row)))],
  'monad left identity': xs => [
    xs.flatMap(Row, row => [f(row)]).flatMap(Row, both),
    xs.flatMap(Row, row => both(f(row))),
  ],
  'monad right identity': xs => [xs.flatMap(Row, row => [row]), xs],
  'monad associativity': xs => [
    xs.flatMap(Row, repeat).flatMap(Row, both),
    xs.flatMap(Row, row => repeat(row).flatMap(both)),
  ],
  'filter fusion': xs => [xs.where(p).where(q), xs.where(r => p(r).and(q(r)))],
  'filters commute': xs => [xs.where(p).where(q), xs.where(q).where(p)],
  "De Morgan's law": xs => [xs.where(r => p(r).and(q(r)).not()), xs.where(r => p(r).not().or(q(r).not()))],
  'where is filter': xs => [xs.where(p), xs.filter(row => row.key > 0)],
  'union is associative': (xs, ys, zs) => [xs.unionByName(ys).unionByName(zs), xs.unionByName(ys.unionByName(zs))],
  'a filter distributes over a union': (xs, ys) => [xs.unionByName(ys).where(q), xs.where(q).unionByName(ys.where(q))],
  'an inner join is a filtered cross join': (xs, ys) => [
    xs.innerJoin(ys, on),
    xs.crossJoin(ys).where(([l, r]) => on(l, r)),
  ],
  'an anti join is the unmatched part of a left join': (xs, ys) => [
    xs.leftAntiJoin(ys, on),
    left(xs.leftJoin(ys, on).where(([, r]) => isNull(r))),
  ],
  'distinct is idempotent': xs => [xs.distinct().distinct(), xs.distinct()],
  'intersect is except twice': (xs, ys) => [xs.intersect(ys), xs.except(xs.except(ys))],
  'sorting is stable': xs => [xs.orderBy('size').orderBy('key'), xs.orderBy('key', 'size')],
  'the top rows are those with the first row numbers': xs => [
    xs.orderBy('name').limit(3),
    left(xs.withWindow(w => w.orderBy('name').call(rowNumber)).where(([, place]) => place.lte(3))).orderBy('name'),
  ],
  'limits compose': xs => [xs.limit(5).limit(3).limit(4), xs.limit(3)],
  'counts add up over finer groups': xs => [
    xs
      .groupBy('key', 'name')
      .aggregate(() => ({ n: count() }))
      .groupBy('key')
      .aggregate(r => ({ n: r.n.sum() })),
    xs.groupBy('key').aggregate(() => ({ n: count() })),
  ],
  'a window over a whole partition is a join with its group': xs => [
    xs.withWindow(w => w.partitionBy('key').call(r => r.size.max())),
    xs
      .innerJoin(
        xs.groupBy('key').aggregate(r => ({ most: r.size.max() })),
        (l, r) => l.key.eqNullSafe(r.key),
      )
      .select(([l, r]) => [l, r.most]),
  ],
}

const inAnyOrder = {
  'a left join is the inner join and the anti join': (xs, ys) => [
    sides(xs.leftJoin(ys, on)),
    xs.innerJoin(ys, on).unionByName(xs.leftAntiJoin(ys, on).select(l => [l, null])),
  ],
  'semi and anti joins part the rows': (xs, ys) => [xs.leftSemiJoin(ys, on).unionByName(xs.leftAntiJoin(ys, on)), xs],
  'a right join is a left join turned round': (xs, ys) => [
    sides(xs.rightJoin(ys, on)),
    swapped(ys.leftJoin(xs, (r, l) => on(l, r))),
  ],
  'a full join commutes': (xs, ys) => [sides(xs.fullJoin(ys, on)), swapped(ys.fullJoin(xs, (r, l) => on(l, r)))],
  'a condition is true, false or null': xs => [
    xs
      .where(q)
      .unionByName(xs.where(r => q(r).not()))
      .unionByName(xs.where(r => q(r).isNull())),
    xs,
  ],
  'groups hold every row once': xs => [xs.groupByKey('key').flatMapGroups(Row, (_, rows) => rows), xs],
}

const inputs = fc.tuple(arbitraryRows(Row), arbitraryRows(Row), arbitraryRows(Row))

describeEngines('the laws', engine => {
  const holds = (law, matcher) =>
    fc.assert(
      fc.asyncProperty(inputs, async rows => {
        const [one, other] = law(...rows.map(each => from(engine, Row, each)))
        expect(await one.collect())[matcher](await other.collect())
      }),
      { seed: 1, numRuns: 20 },
    )
  test.each(Object.entries(inOrder))('%s', (_, law) => holds(law, 'toEqualRows'))
  test.each(Object.entries(inAnyOrder))('%s', (_, law) => holds(law, 'toContainExactlyRows'))
})
