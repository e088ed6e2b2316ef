// A comparison by key is a full join of two sides whose keys are guarded, and a filter for the pairs that differ.
import type { URIS } from 'fp-ts/HKT'
import { bare } from '../columns/lookup'
import type { Bound, ByConstraint } from '../columns/generic'
import { Dataset } from '../dataset/dataset'
import { isDataset } from '../dataset/internal'
import {
  describeArgument,
  mistake,
  originOf,
  otherRelation,
  project,
  RELATION,
  type Relation,
} from '../dataset/relation'
import { call, partsOfRow } from '../dataset/rows'
import type { NamesOf } from '../dataset/types'
import { differIn } from '../dataset/unique-key'
import { keepWhere } from '../dataset/verbs/columns'
import { inOrderOf, rearranged } from '../dataset/verbs/field-order'
import { guardDistinct, shownKey } from '../dataset/verbs/guards'
import { splitCondition } from '../dataset/verbs/join-condition'
import { joinOn } from '../dataset/verbs/join-step'
import { columnNamed, equalities, keyNamesOf, type KeyNames } from '../dataset/verbs/named-keys'
import { optionsOf } from '../dataset/verbs/options'
import { SchemaError, type Origin, type SchemaIssue } from '../errors'
import { halving, joined } from '../expression/balance'
import { buildCall, conditional, input, literal, record } from '../expression/build'
import { allOf } from '../expression/conditions'
import type { Expression } from '../expression/expression'
import { STRING } from '../functions/declaration'
import { describeSchema } from '../schema/describe'
import { arraySchema, type StructType } from '../schema/schema'

/** A key that only one side has, or whose rows differ. */
export interface RowChange<Before, After = Before> {
  /** `added` if only the later dataset has the key, and `removed` if only the earlier one has. */
  change: 'added' | 'removed' | 'changed'
  /** The earlier row, unless it was added. */
  before: Before | null
  /** The later row, unless it was removed. */
  after: After | null
  /** The columns that differ in a changed row. It is empty for the others. */
  columns: string[]
}

const NAMES = arraySchema(STRING)

const uniqueBy = <F extends URIS>(
  rows: Relation<F>,
  names: readonly string[],
  side: string,
  origin: Origin,
): Relation<F> => {
  const keys = names.map(name => columnNamed(input(rows.schema), name))
  const message = `several rows of ${side} have the key {}; compare on columns that tell the rows apart`
  return differIn(rows.uniqueKey, keys) ? rows : guardDistinct(rows, keys, { message, key: shownKey(keys) }, origin)
}

/** Whether two values are the same, with records matched by name, or undefined if their types cannot be compared. */
export const sameness = (before: Expression, after: Expression, origin: Origin): Expression | undefined => {
  const aligned = rearranged(after, inOrderOf(after.schema, before.schema), origin)
  const same = buildCall('eqNullSafe', [before, aligned], { site: origin.site })
  return typeof same === 'string' ? undefined : same
}

/** For each column but the keys, whether it is the same in both rows of a pair. One that a side lacks is null there. */
const comparisons = (before: Expression, after: Expression, keys: readonly KeyNames[], origin: Origin) => {
  const columnsBut = (row: Expression, side: keyof KeyNames): Map<string, Expression> => {
    const names = (row.schema as StructType).fields.map(({ name }) => name)
    return new Map(
      names.filter(name => !keys.some(key => key[side] === name)).map(name => [name, columnNamed(row, name)]),
    )
  }
  const [ours, theirs] = [columnsBut(before, 'left'), columnsBut(after, 'right')]
  const issues: SchemaIssue[] = []
  const compared = [...new Set([...ours.keys(), ...theirs.keys()])].flatMap(name => {
    const [old, now] = [ours.get(name), theirs.get(name)]
    const isSame = old && now ? sameness(old, now, origin) : call('isNull', [(old ?? now)!], origin)
    if (isSame) return [{ name, isSame }]
    const [expected, found] = [old!, now!].map(({ schema }) => describeSchema({ ...schema, nullable: false }))
    const message = `${name} is ${expected} before, but ${found} after; cast it or drop it first`
    issues.push({ message, column: name, expected, found, location: origin.site() })
    return []
  })
  if (issues.length > 0) throw new SchemaError(origin.verb, issues)
  return compared
}

/** `sides` is what errors call the two inputs. */
export const changesBetween = <F extends URIS>(
  before: Relation<F>,
  after: Relation<F>,
  keys: readonly KeyNames[],
  origin: Origin,
  sides: readonly [string, string] = ['before', 'after'],
): Relation<F> => {
  const condition = allOf(equalities(keys, { left: before.schema, right: after.schema }, 'eqNullSafe', origin))!
  const left = uniqueBy(
    before,
    keys.map(key => key.left),
    sides[0],
    origin,
  )
  const right = uniqueBy(
    after,
    keys.map(key => key.right),
    sides[1],
    origin,
  )
  const pairs = joinOn('full', left, right, splitCondition(condition), origin)

  const [old, now] = partsOfRow(pairs.schema).map(bare) as [Expression, Expression]
  const [isAdded, isRemoved] = [call('isNull', [old], origin), call('isNull', [now], origin)]
  const compared = comparisons(old, now, keys, origin)
  const differs = joined('or', [isAdded, isRemoved, ...compared.map(({ isSame }) => call('not', [isSame], origin))])
  const word = (change: RowChange<never>['change']): Expression => literal(change, STRING)
  const change = conditional(isAdded, word('added'), conditional(isRemoved, word('removed'), word('changed')))
  const none = literal([], NAMES)
  const lists = compared.map(({ name, isSame }) => conditional(isSame, none, literal([name], NAMES)))
  const changed = lists.length === 0 ? none : halving(lists, (a, b) => call('arrayConcat', [a, b], origin))
  const row = record([
    { name: 'change', expression: change },
    { name: 'before', expression: old },
    { name: 'after', expression: now },
    { name: 'columns', expression: conditional(joined('or', [isAdded, isRemoved]), none, changed) },
  ])
  return project(keepWhere(pairs, differs, origin), row, origin)
}

type SharedName<A, B> = NamesOf<A> & NamesOf<B>

/**
 * The rows that were added, removed or changed between two datasets of records, matched by key. A key that either side
 * repeats is a `DataError`.
 *
 * @example diffRows(yesterday, today, { on: 'id' }).where(d => d.change.eq('changed'))
 */
export const diffRows = <F extends URIS, A, B, P = ByConstraint>(
  before: Dataset<F, A>,
  after: Dataset<F, B>,
  options: {
    readonly on:
      | SharedName<Bound<P, A>, Bound<P, B>>
      | readonly SharedName<Bound<P, A>, Bound<P, B>>[]
      | { readonly [Name in NamesOf<Bound<P, A>>]?: NamesOf<Bound<P, B>> }
  },
): Dataset<F, RowChange<A, B>> => {
  const origin = originOf('diffRows')
  if (!isDataset(before as unknown)) throw mistake(origin, `expected a dataset, but got ${describeArgument(before)}`)
  const [old, now] = [before[RELATION], otherRelation(before[RELATION], after, origin)]
  return new Dataset(changesBetween(old, now, keyNamesOf(optionsOf(options, ['on'], origin).on, origin), origin))
}
