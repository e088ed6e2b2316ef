import fc from 'fast-check'
import * as t from 'io-ts'
import { DataError, from, int, nullable } from 'twinframe'
import { arrayEngine } from 'twinframe/testkit'
import { createEngine } from '@twinframe/columnar/engine'

const Row = nullable(t.type({ key: nullable(int), at: int }))
const row = fc.record({ key: fc.option(fc.nat(3), { freq: 10 }), at: fc.nat(3) }, { noNullPrototype: true })
const rows = fc.array(fc.option(row, { freq: 20 }), { maxLength: 4 })

/** Each condition as a column, and in plain JavaScript. */
const sameKey = (a, b) => typeof a?.key === 'number' && a.key === b?.key
const CONDITIONS = {
  keys: [(a, b) => a.key.eq(b.key), sameKey],
  nullSafe: [(a, b) => a.key.eqNullSafe(b.key), (a, b) => (a?.key ?? null) === (b?.key ?? null)],
  residual: [(a, b) => a.key.eq(b.key).and(a.at.gte(b.at)), (a, b) => sameKey(a, b) && a.at >= b.at],
  noKeys: [(a, b) => a.at.gt(b.at), (a, b) => a !== null && b !== null && a.at > b.at],
}

const joins = fc.record({
  verb: fc.constantFrom('innerJoin', 'leftJoin', 'rightJoin', 'fullJoin', 'leftSemiJoin', 'leftAntiJoin'),
  condition: fc.constantFrom(...Object.keys(CONDITIONS)),
  guards: fc.record({
    expect: fc.constantFrom(undefined, 'one-to-one', 'many-to-one', 'one-to-many'),
    unmatched: fc.constantFrom(undefined, undefined, 'error'),
  }),
  left: rows,
  right: rows,
})

const isBreach = ({ verb, condition, guards, left, right }) => {
  const holds = CONDITIONS[condition][1]
  const ofLeft = left.map(a => right.filter(b => holds(a, b)).length)
  const ofRight = right.map(b => left.filter(a => holds(a, b)).length)
  const mustMatch = { rightJoin: ofRight, fullJoin: [...ofLeft, ...ofRight] }[verb] ?? ofLeft
  return (
    (guards.expect?.endsWith('one') && ofLeft.some(count => count > 1)) ||
    (guards.expect?.startsWith('one') && ofRight.some(count => count > 1)) ||
    (guards.unmatched && mustMatch.includes(0))
  )
}

test.each([
  ['array', async () => arrayEngine],
  ['columnar', () => createEngine({ batchSize: 2, threads: 1 })],
])('a guard on the %s engine fails just where a count of matches says so, and changes no row', async (_, open) => {
  const engine = await open()
  const property = fc.asyncProperty(fc.noBias(joins), async join => {
    const [left, right] = [join.left, join.right].map(side => from(engine, Row, side))
    const joined = guards => left[join.verb](right, CONDITIONS[join.condition][0], guards).collect()
    if (isBreach(join)) await expect(joined(join.guards)).rejects.toThrow(DataError)
    else expect(await joined(join.guards)).toEqual(await joined({}))
  })
  await fc.assert(property, { seed: 1, numRuns: 200 }).finally(() => engine.close?.())
})
