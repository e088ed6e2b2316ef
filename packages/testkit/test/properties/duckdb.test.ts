// Two engines of ours can share one mistake, so both are also held to what an engine of other people's gives.
import { DuckDBInstance } from '@duckdb/node-api'
import fc from 'fast-check'
import * as t from 'io-ts'
import { and, count, cumeDist, denseRank, from, int, nullable, ntile, percentRank, rank, rowNumber } from 'twinframe'
import { arbitraryRows, describeEngines } from 'twinframe/testkit'

const Row = t.type({ k: nullable(int), s: nullable(t.string), x: nullable(t.number), n: nullable(int) })
const Numbered = t.intersection([t.type({ id: int }), Row])

const orNull = values => fc.option(fc.constantFrom(...values), { freq: 5 })
const overrides = {
  k: orNull([0, 1, 2, -1, 2 ** 40]),
  s: orNull(['', 'a', 'ab', 'B', 'é', '\uffff', '😀']),
  x: orNull([0, 0.25, 1, -1.5, 8, NaN, Infinity, -Infinity]),
  n: fc.option(fc.integer({ min: -4, max: 9 }), { freq: 5 }),
}
const tables = arbitraryRows(Row, { overrides }).map(rows => rows.map((row, id) => ({ id, ...row })))

/** A part of a query: what it is in SQL, and what it is here. */
const part = (sql, build) => ({ sql, build, [fc.toStringMethod]: () => sql })
const oneOf = (...choices) => fc.noBias(fc.constantFrom(...choices))
const columns = oneOf('k', 's', 'x', 'n')
const sqlOf = (parts, separator = ', ') => parts.map(({ sql }) => sql).join(separator)

const RELATIONS = { eq: '=', eqNullSafe: 'IS NOT DISTINCT FROM', neq: '<>', lt: '<', lte: '<=', gt: '>', gte: '>=' }
const comparisons = fc
  .tuple(columns, oneOf('eq', 'eq', 'eq', ...Object.keys(RELATIONS)))
  .map(([name, relation]) => part(`l.${name} ${RELATIONS[relation]} r.${name}`, (l, r) => l[name][relation](r[name])))
const oneSided = oneOf(
  part('l.n > 2', l => l.n.gt(2)),
  part('r.s IS NULL', (_, r) => r.s.isNull()),
  part('(l.k = r.n OR l.s = r.s)', (l, r) => l.k.eq(r.n).or(l.s.eq(r.s))),
)

const JOINS = {
  innerJoin: 'INNER',
  leftJoin: 'LEFT',
  rightJoin: 'RIGHT',
  fullJoin: 'FULL',
  leftSemiJoin: 'SEMI',
  leftAntiJoin: 'ANTI',
}
const joins = fc
  .tuple(
    oneOf(...Object.keys(JOINS)),
    fc.array(fc.oneof(comparisons, comparisons, oneSided), { minLength: 1, maxLength: 3 }),
  )
  .map(([verb, conditions]) => {
    const givesPairs = !/Semi|Anti/.test(verb)
    const sql = `SELECT l.id${givesPairs ? ', r.id' : ''} FROM l ${JOINS[verb]} JOIN r ON ${sqlOf(conditions, ' AND ')}`
    return part(sql, (left, right) =>
      left[verb](right, (l, r) => and(...conditions.map(({ build }) => build(l, r)))).select(row =>
        givesPairs ? [row[0].id, row[1].id] : [row.id],
      ),
    )
  })

const calls = fc.oneof(
  oneOf(
    part('count(*)', (_, filter) => count(filter)),
    ...['k', 'n', 'x'].flatMap(name =>
      ['sum', 'avg'].map(f => part(`${f}(${name})`, (r, filter) => r[name][f](filter))),
    ),
    part('median(n)', (r, filter) => r.n.median(filter)),
    part('quantile_cont(n, 0.25)', (r, filter) => r.n.quantile(0.25, filter)),
    part('var_samp(n)', (r, filter) => r.n.variance(filter)),
    part('stddev_samp(n)', (r, filter) => r.n.stddev(filter)),
    part('covar_samp(n, id)', (r, filter) => r.n.covariance(r.id, filter)),
    part('bool_or(n > 2)', (r, filter) => r.n.gt(2).any(filter)),
    part('bool_and(n > 2)', (r, filter) => r.n.gt(2).all(filter)),
    part('arg_max(s, id)', (r, filter) => r.s.maxBy(r.id, filter)),
  ),
  fc
    .tuple(columns, oneOf('count', 'min', 'max'))
    .map(([name, f]) => part(`${f}(${name})`, (r, filter) => r[name][f](filter))),
  columns.map(name => part(`count(DISTINCT ${name})`, (r, filter) => r[name].countDistinct(filter))),
)
const aggregates = fc
  .tuple(calls, oneOf(false, false, true))
  .map(([{ sql, build }, filters]) =>
    filters ? part(`${sql} FILTER (WHERE k > 0)`, r => build(r, { where: r.k.gt(0) })) : part(sql, r => build(r)),
  )

const groupings = fc
  .tuple(fc.uniqueArray(columns, { maxLength: 2 }), fc.array(aggregates, { minLength: 1, maxLength: 4 }), fc.boolean())
  .map(([keys, results, rollsUp]) => {
    const verb = rollsUp && keys.length > 0 ? 'rollup' : 'groupBy'
    const sql = `SELECT ${[...keys, sqlOf(results)]} FROM l GROUP BY ${verb === 'rollup' ? 'ROLLUP' : ''} (${keys})`
    const record = r => Object.fromEntries(results.map(({ build }, index) => [`a${index}`, build(r)]))
    return part(sql, rows =>
      rows[verb](...keys)
        .aggregate(record)
        .select(r => Object.values(r)),
    )
  })

const sortKeys = name =>
  fc
    .tuple(name, oneOf('asc', 'desc'), oneOf('first', 'last'))
    .map(([by, direction, nulls]) => part(`${by} ${direction} NULLS ${nulls}`, r => r[by][direction]({ nulls })))

const boundSql = offset =>
  offset === 0
    ? 'CURRENT ROW'
    : `${Number.isFinite(offset) ? Math.abs(offset) : 'UNBOUNDED'} ${offset < 0 ? 'PRECEDING' : 'FOLLOWING'}`
const frames = unit =>
  fc.tuple(oneOf(-Infinity, -3, -1, 0, 2), oneOf(-2, 0, 1, 3, Infinity)).map(bounds => {
    const [start, end] = bounds.toSorted((a, b) => a - b)
    return part(`${unit} BETWEEN ${boundSql(start)} AND ${boundSql(end)}`, w => w[`${unit}Between`](start, end))
  })
const defaultFrame = fc.constant(part('', w => w))

const byTies = oneOf(
  part('rank()', rank),
  part('dense_rank()', denseRank),
  part('percent_rank()', percentRank),
  part('cume_dist()', cumeDist),
)
const byPlace = oneOf(
  part('row_number()', rowNumber),
  part('ntile(3)', () => ntile(3)),
  part('lag(n, 1, -9)', r => r.n.lag(1, -9)),
  part('lead(s, 2)', r => r.s.lead(2)),
  part('nth_value(s, 2)', r => r.s.nth(1)),
  part('first_value(x IGNORE NULLS)', r => r.x.first()),
  part('last_value(n IGNORE NULLS)', r => r.n.last()),
)

/** SQL leaves the order of ties open, so whatever counts rows is ordered by `id` last, where ours is stable. */
const windows = fc
  .tuple(
    fc.uniqueArray(columns, { maxLength: 1 }),
    fc.oneof(
      fc.tuple(sortKeys(columns), fc.oneof(aggregates, byTies), defaultFrame, fc.constant('')),
      fc.tuple(sortKeys(oneOf('n', 'k')), aggregates, frames('range'), fc.constant('')),
      fc.tuple(sortKeys(columns), fc.oneof(aggregates, byPlace), frames('rows'), fc.constant(', id')),
    ),
  )
  .map(([keys, [order, call, frame, tieBreak]]) => {
    const partition = keys.length > 0 ? `PARTITION BY ${keys}` : ''
    const sql = `SELECT id, ${call.sql} OVER (${partition} ORDER BY ${order.sql}${tieBreak} ${frame.sql}) FROM l`
    return part(sql, rows =>
      rows
        .withWindow(w => frame.build(w.partitionBy(...keys).orderBy(order.build)).call(r => call.build(r)))
        .select(([row, result]) => [row.id, result]),
    )
  })

let instance, connection
beforeAll(async () => {
  instance = await DuckDBInstance.create(':memory:', { autoinstall_known_extensions: 'false', threads: '1' })
  connection = await instance.connect()
})
afterAll(() => {
  connection.closeSync()
  instance.closeSync()
})

const tableSql = (name, rows) => {
  const cells = row => Object.values(row).map(value => (value === null ? 'NULL' : `'${value}'`))
  const create = `CREATE OR REPLACE TABLE ${name} (id BIGINT, k BIGINT, s VARCHAR, x DOUBLE, n BIGINT);`
  return rows.length === 0 ? create : `${create} INSERT INTO ${name} VALUES ${rows.map(row => `(${cells(row)})`)};`
}

/** DuckDB has ways of its own to compute means and statistics, so fractions are compared to nine digits. */
const comparable = rows =>
  rows.map(row =>
    row.map(cell => {
      const value = typeof cell === 'bigint' ? Number(cell) : cell
      if (typeof value !== 'number') return value
      return Number.isInteger(value) || Math.abs(value) > 1e9 ? value + 0 : Math.round(value * 1e9) / 1e9 + 0
    }),
  )

describeEngines('DuckDB', engine => {
  test.each([
    ['joins', joins],
    ['aggregates', groupings],
    ['windows', windows],
  ])('gives the same rows for generated %s', (_, queries) =>
    fc.assert(
      fc.asyncProperty(
        tables,
        tables,
        fc.array(queries, { minLength: 1, maxLength: 8 }),
        async (left, right, several) => {
          await connection.run(tableSql('l', left) + tableSql('r', right))
          for (const { sql, build } of several) {
            const rows = await build(from(engine, Numbered, left), from(engine, Numbered, right)).collect()
            expect(comparable(rows)).toContainExactlyRows(comparable((await connection.runAndReadAll(sql)).getRowsJS()))
          }
        },
      ),
      { seed: 1, numRuns: Number(process.env.ORACLE_RUNS ?? 30) },
    ),
  )
})
