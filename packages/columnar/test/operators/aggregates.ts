import fc from 'fast-check'
import * as t from 'io-ts'
import { aggregator, count, struct } from 'twinframe'
import { anyColumn, columnOf, type Loose } from './agreement'

const joined = aggregator(t.string, { empty: '>', concat: (a, b) => (a + b).slice(-20) })

const anyNumber = fc.constantFrom('some', 'skewed', 'big', 'price', 'wide', 'amount', 'odd')

type Form = (row: Loose, filter: Loose) => Loose

const form = (name: string, make: Form): [string, Form] => [name, make]

const method = (column: fc.Arbitrary<string>, ...names: string[]) =>
  fc
    .tuple(column, fc.constantFrom(...names))
    .map(([field, name]) => form(`${field}.${name}`, (row, filter) => columnOf(row, field)[name](filter)))

/** Every aggregate that has an exact answer, over every type that it takes, with a filter or without. */
export const anyAggregate = fc
  .tuple(
    fc.oneof(
      method(anyColumn, 'min', 'max', 'first', 'last'),
      method(anyColumn, 'count', 'countDistinct', 'collectList', 'collectSet', 'mode'),
      method(anyNumber, 'sum', 'avg', 'median'),
      method(anyNumber, 'sum', 'min', 'max'),
      fc
        .tuple(anyColumn, fc.constantFrom('minBy', 'maxBy'), anyColumn)
        .map(([value, name, key]) =>
          form(`${value}.${name}(${key})`, (row, filter) => columnOf(row, value)[name](row[key], filter)),
        ),
      fc
        .tuple(anyNumber, fc.constantFrom(0, 0.1, 0.75, 1))
        .map(([field, share]) =>
          form(`${field}.quantile(${share})`, (row, filter) => columnOf(row, field).quantile(share, filter)),
        ),
      fc.constantFrom(
        form('count', (_, filter) => count(filter)),
        form('any', (row, filter) => row.flag.any(filter)),
        form('all', (row, filter) => row.flag.all(filter)),
        form('product', (row, filter) => row.odd.product(filter)),
        form('exponentialAvg', (row, filter) => row.amount.exponentialAvg(0.25, filter)),
        form('fold', (row, filter) => joined(row.text, filter)),
        form('max of computed text', (row, filter) => row.name.concat(row.text).max(filter)),
        form('min of a struct', (row, filter) => (struct({ a: row.flag, b: row.odd }) as Loose).min(filter)),
      ),
    ),
    fc.boolean(),
  )
  .map(([[name, make], isFiltered]) => ({
    name,
    isFiltered,
    of: (row: Loose): Loose => make(row, isFiltered ? { where: row.some.gt(-5) } : undefined),
  }))

/** The results of some calls, as a record. */
export const resultsOf =
  (calls: readonly { of: (row: Loose) => Loose }[]) =>
  (row: Loose): Loose =>
    Object.fromEntries(calls.map((call, index) => [`result${index}`, call.of(row)]))
