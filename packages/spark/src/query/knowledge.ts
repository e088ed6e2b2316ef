import { sameType } from '@twinframe/core/schema/compare'
import { isFloating, storedPartsOf } from '@twinframe/core/schema/schema'
import { namesIn, substituted, type Sql } from '../sql/node'
import { SqlMap } from '../sql/sql-map'
import type { Whole } from '../sql/term'

// Spark's own inference of filters is off, since it also drops nulls before they are checked. This is the part of it
// that is safe: a filter on one side's key holds for the other's too, and so reaches the files of both.

/** A condition on one column. It cannot fail. */
export interface Fact {
  readonly column: Sql
  readonly condition: Sql
}

/** What holds in every row of a subquery. It may speak of columns that the subquery no longer has. */
export interface Knowledge {
  readonly facts?: readonly Fact[]
  readonly equal?: readonly (readonly [Sql, Sql])[]
}

export const together = (...all: readonly (Knowledge | undefined)[]): Knowledge => ({
  facts: all.flatMap(known => known?.facts ?? []),
  equal: all.flatMap(known => known?.equal ?? []),
})

/** What is known where some conditions hold, none of which can fail. */
export const given = (conditions: readonly Sql[], columns: readonly Whole[]): Knowledge => {
  const names = new Set(columns.map(({ node }) => node))
  const facts = conditions.flatMap(condition => {
    const [column, ...others] = namesIn(condition).filter(name => names.has(name))
    // Copied to a column that must not be null, a test for null would drop what its check is there to find.
    return column && others.length === 0 && !condition.mentionsNull ? [{ column, condition }] : []
  })
  return { facts }
}

/** Whether no condition can tell two equal values apart, as one can -0 from 0, or fit the one and not the other. */
const areAlike = (a: Whole | undefined, b: Whole | undefined): boolean =>
  !!a && !!b && sameType(a.schema, b.schema) && !isFloating(a.schema) && storedPartsOf(a.schema).length === 0

/** The facts that follow about some columns, and are not known yet. */
export const consequences = ({ facts = [], equal = [] }: Knowledge, columns: readonly Whole[]): Fact[] => {
  if (equal.length === 0) return []
  const byName = new Map(columns.map(column => [column.node, column]))
  const pairs = equal.filter(([a, b]) => areAlike(byName.get(a), byName.get(b)))
  const all = new SqlMap<Fact>()
  for (const fact of facts) all.getOrAdd(fact.condition, () => fact)
  const known = [...all.values()].length
  // The loop also visits what is added on the way, so facts travel along a chain of joins.
  for (const fact of all.values()) {
    for (const column of pairs.filter(pair => pair.includes(fact.column)).flat()) {
      const condition = substituted(fact.condition, fact.column, column)
      all.getOrAdd(condition, () => ({ column, condition }))
    }
  }
  return [...all.values()].slice(known)
}
