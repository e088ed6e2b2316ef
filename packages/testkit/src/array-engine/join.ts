import type * as op from '@twinframe/core/engine/operations'
import { evaluate } from '@twinframe/core/expression/evaluate'
import { comparator } from '@twinframe/core/functions/ordering'
import type { Value } from '@twinframe/core/schema/value'
import { group, keyOf, type Rows } from './groups'
import { countWhile } from './order-by'

/** Gives the positions in the right side of a left row's matches, in order. */
type Matcher = (row: Value) => readonly number[]

/** Matches by the keys alone, among `candidates`, whose order it keeps. */
const keyMatcher = (right: Rows, candidates: Iterable<number>, keys: readonly op.JoinKey[]): Matcher => {
  const leftKey = keyOf(keys.map(key => key.left))
  const rightKeys = right.map(keyOf(keys.map(key => key.right)))
  const groups = group(candidates, position => rightKeys[position]!)
  return row => {
    const { parts, hash } = leftKey(row)
    const canMatch = keys.every(({ nullsMatch }, index) => nullsMatch || parts[index] !== null)
    return (canMatch && groups.get(hash)?.members) || []
  }
}

const conditionMatcher = (right: Rows, { keys, residual }: op.Join): Matcher => {
  const byKeys = keyMatcher(right, right.keys(), keys)
  if (!residual) return byKeys
  const holds = evaluate(residual)
  return row => byKeys(row).filter(position => holds(row, right[position]!) === true)
}

const nearestMatcher = (right: Rows, keys: readonly op.JoinKey[], asOf: NonNullable<op.Join['asOf']>): Matcher => {
  const [leftTime, rightTime] = [evaluate(asOf.left), evaluate(asOf.right)]
  const times = right.map(row => rightTime(row))
  const ascending = comparator(asOf.right.schema)
  const looksBack = asOf.comparison === 'gt' || asOf.comparison === 'gte'
  const takesTies = asOf.comparison === 'gte' || asOf.comparison === 'lte'
  // Candidates are put in order from the furthest to the nearest, so the match is the last that qualifies.
  const order = (a: Value, b: Value): number => (looksBack ? ascending(a, b) : ascending(b, a))
  const timed = [...right.keys()].filter(position => times[position] !== null)
  const byKeys = keyMatcher(
    right,
    timed.sort((a, b) => order(times[a]!, times[b]!)),
    keys,
  )
  return row => {
    const [candidates, time] = [byKeys(row), leftTime(row)]
    if (time === null) return []
    const qualifying = countWhile(candidates, position => {
      const verdict = order(times[position]!, time)
      return verdict < 0 || (takesTies && verdict === 0)
    })
    return qualifying === 0 ? [] : [candidates[qualifying - 1]!]
  }
}

export const join = (left: Rows, right: Rows, operation: op.Join): Rows => {
  const { type, keys, asOf } = operation
  const matchesOf = asOf ? nearestMatcher(right, keys, asOf) : conditionMatcher(right, operation)
  if (type === 'semi') return left.filter(row => matchesOf(row).length > 0)
  if (type === 'anti') return left.filter(row => matchesOf(row).length === 0)

  const matched = new Set<number>()
  const pairs = left.flatMap((row): Rows => {
    const matches = matchesOf(row)
    for (const position of matches) matched.add(position)
    if (matches.length === 0 && (type === 'left' || type === 'full')) return [[row, null]]
    return matches.map(position => [row, right[position]!])
  })
  if (type === 'inner' || type === 'left') return pairs
  const unmatched = right.filter((_, position) => !matched.has(position))
  return [...pairs, ...unmatched.map(row => [null, row])]
}
