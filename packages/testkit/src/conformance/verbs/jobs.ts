import * as t from 'io-ts'
import { check, collectAll, count, int, nullable, quarantine, runChecks } from '@twinframe/core/index'
import { test } from '../case'

const Line = t.type({ id: int, shop: nullable(t.string), amount: nullable(int), note: t.string })
const [first, second, third, fourth] = [
  { id: 1, shop: 'a', amount: 10, note: 'w' },
  { id: 2, shop: 'b', amount: -5, note: 'x' },
  { id: 2, shop: null, amount: null, note: 'y' },
  { id: 4, shop: 'a', amount: 2, note: 'z' },
]
const lines = [first, second, third, fourth]

export const jobs = [
  test('can set rows aside, with each rule that was false or null', async ({ of, gives }) => {
    const { valid, invalid } = quarantine(of(Line, lines), {
      positive: l => l.amount.gt(0),
      placed: l => l.shop.isNotNull(),
      small: l => l.id.mul(2).lt(8),
    })
    await gives(valid, [first])
    await gives(invalid, [
      { ...second, reasons: ['positive'] },
      { ...third, reasons: ['positive', 'placed'] },
      { ...fourth, reasons: ['small'] },
    ])
  }),

  test('can find the rows that break each kind of check', async ({ of, same }) => {
    const [rows, shops] = [of(Line, lines), of(t.type({ name: t.string }), [{ name: 'a' }, { name: 'b' }])]
    const results = await runChecks([
      check.unique(rows, 'id'),
      check.notNull(rows, 'id', 'shop').orWarn(),
      check.each(rows, 'alone', l => count().over('id').eq(1).or(l.amount.lt(0))).allowing('25%'),
      check.references(rows, shops, (l, s) => l.shop.eq(s.name)).allowing('24.9%'),
      check.count(rows, { min: 1, max: 3 }),
      check.none(
        rows.where(l => l.id.gt(4)),
        'no late ones',
      ),
    ])
    same(
      results.map(({ label, status, count, rows }) => [label, status, count, rows]),
      [
        ['id is unique', 'failed', 1, [{ id: 2, count: 2 }]],
        ['id, shop are not null', 'warned', 1, [third]],
        ['alone', 'passed', 1, [third]],
        ['each row has a match in the other dataset', 'failed', 1, [third]],
        ['from 1 to 3 rows', 'failed', 1, [{ count: 4 }]],
        ['no late ones', 'passed', 0, []],
      ],
    )
  }),

  test('can run datasets together, which share some columns of a step', async ({ of, same }) => {
    // No result has the quotient, but an engine that computes it must still be given its true divisor.
    const shared = of(Line, lines).where(l => l.amount.isNotNull())
    const results = await collectAll({
      total: shared.withColumns(l => ({ quotient: l.id.intDiv(l.id) })).aggregate(l => ({ sum: l.amount.sum() })),
      shops: shared.select('shop').distinct().orderBy('shop'),
    })
    same(results, { total: [{ sum: 7 }], shops: [{ shop: 'a' }, { shop: 'b' }] })
  }),
]
