import { sameType } from '@twinframe/core/schema/compare'
import { renaming, wordsIn } from './query'
import type { Whole } from './term'
import { contentsOf, isFloating } from './types'

// Spark's own inference of filters is off, since it also drops nulls before they are checked. This is the part of it
// that is safe: a filter on one side's key holds for the other's too, and so reaches the files of both.

/** A condition on one column. It cannot fail. */
export interface Fact {
  readonly column: string
  readonly sql: string
}

/** What holds in every row of a relation. It may speak of columns that the relation no longer has. */
export interface Knowledge {
  readonly facts?: readonly Fact[]
  readonly equal?: readonly (readonly [string, string])[]
}

export const together = (...all: readonly (Knowledge | undefined)[]): Knowledge => ({
  facts: all.flatMap(known => known?.facts ?? []),
  equal: all.flatMap(known => known?.equal ?? []),
})

/** What is known where some conditions hold, none of which can fail. */
export const given = (conditions: readonly string[], columns: readonly Whole[]): Knowledge => {
  const names = new Set(columns.map(({ sql }) => sql))
  const facts = conditions.flatMap(sql => {
    const words = wordsIn(sql)
    const [column, ...others] = new Set(words.filter(word => names.has(word)))
    // Copied to a column that must not be null, a test for null would drop what its check is there to find.
    return column && others.length === 0 && !words.includes('NULL') ? [{ column, sql }] : []
  })
  return { facts }
}

/** Whether no condition can tell two equal values apart, as one can -0 from 0, or fit the one and not the other. */
const areAlike = (a: Whole | undefined, b: Whole | undefined): boolean =>
  !!a && !!b && sameType(a.schema, b.schema) && !isFloating(a.schema) && contentsOf(a.schema).length === 0

/** The facts that follow about some columns, and are not known yet. */
export const consequences = ({ facts = [], equal = [] }: Knowledge, columns: readonly Whole[]): Fact[] => {
  const byName = new Map(columns.map(column => [column.sql, column]))
  const pairs = equal.filter(([a, b]) => areAlike(byName.get(a), byName.get(b)))
  const all = new Map(facts.map(fact => [fact.sql, fact]))
  const known = all.size
  // A Map's loop also visits what is added on the way, so facts travel along a chain of joins.
  for (const fact of all.values()) {
    for (const column of pairs.filter(pair => pair.includes(fact.column)).flat()) {
      const sql = renaming(fact.sql, new Map([[fact.column, column]]))
      all.set(sql, { column, sql })
    }
  }
  return [...all.values()].slice(known)
}
