// Checks of data. Each is only a label and a dataset of the rows that break it, so every engine has them all.
import type { URIS } from 'fp-ts/HKT'
import type { Keys } from '../columns/types'
import { describeCount, describeRows } from '../counts'
import { Dataset } from '../dataset/dataset'
import { mistake, originOf, project, RELATION, resolve, type Relation } from '../dataset/relation'
import { call, partsOfRow } from '../dataset/rows'
import type { JoinCondition, NamesOf, RowCondition } from '../dataset/types'
import { countRows, expressionsOf, keyColumns, reduce } from '../dataset/verbs/aggregate'
import { distinctRecord, keepWhere, ownColumns } from '../dataset/verbs/columns'
import { computeWindows } from '../dataset/verbs/inline-windows'
import { join } from '../dataset/verbs/join'
import { optionsOf } from '../dataset/verbs/options'
import type { Origin } from '../errors'
import { joined } from '../expression/balance'
import { literal, record } from '../expression/build'
import type { Expression } from '../expression/expression'
import { simple } from '../schema/schema'
import { describeValue } from '../schema/user-value'
import { isMargin, MARGIN_FORMS, type Margin } from './margin'
import { holds, relationOf } from './quarantine'

/** Something that must be true of a dataset. It reads no data until `runChecks` or `publish` runs it. */
export interface Check<F extends URIS, A = unknown> {
  /** What must be true, in words. */
  readonly label: string
  /** The rows that break it. */
  readonly rows: Dataset<F, A>
  /** The same check, which reports what breaks it and stops nothing. */
  orWarn(): Check<F, A>
  /** The same check, which passes with up to so many rows that break it, or up to a share of the rows checked. */
  allowing(margin: Margin): Check<F, A>
}

/** What running a check needs, beyond its public members. */
export interface Terms<F extends URIS> {
  readonly origin: Origin
  /** The datasets that it is about. A share is of the first one's rows. */
  readonly subjects: readonly Relation<F>[]
  /** False if the rows that break it are not some of its subject's, so that a share would mean nothing. */
  readonly takesShare: boolean
  readonly margin: Margin
  readonly onlyWarns: boolean
}

/** The symbol is shared, since a process may load both builds of the library. */
const TERMS = Symbol.for('twinframe.check')

export const isCheck = (value: unknown): value is Check<URIS> => TERMS in Object(value)

export const termsOf = <F extends URIS>(check: Check<F>): Terms<F> => Reflect.get(check, TERMS) as Terms<F>

const checkOf = <F extends URIS, A>(label: string, rows: Dataset<F, A>, terms: Terms<F>): Check<F, A> => ({
  label,
  rows,
  ...{ [TERMS]: terms },
  orWarn: () => checkOf(label, rows, { ...terms, onlyWarns: true }),
  allowing(margin) {
    const origin = originOf('allowing')
    if (!isMargin(margin)) throw mistake(origin, `expected ${MARGIN_FORMS}, but got ${describeValue(margin)}`)
    if (typeof margin === 'string' && !terms.takesShare)
      throw mistake(origin, `${terms.origin.verb} has no rows to take a share of; give a number, or use check.each`)
    return checkOf(label, rows, { ...terms, margin })
  },
})

const strict = <F extends URIS, A>(
  label: unknown,
  breaking: Relation<F>,
  terms: Pick<Terms<F>, 'origin' | 'subjects'> & { readonly takesShare?: false },
): Check<F, A> => {
  if (typeof label !== 'string' || label === '')
    throw mistake(terms.origin, `expected a label, but got ${describeValue(label)}`)
  return checkOf(label, new Dataset<F, A>(breaking), { takesShare: true, margin: 0, onlyWarns: false, ...terms })
}

/** What `named` called a dataset, as the start of a label. */
const prefixOf = <F extends URIS>({ plan }: Relation<F>): string => {
  const { label } = plan.operation.origin
  return label === undefined ? '' : `${label}: `
}

const listOf = (columns: readonly { readonly name: string }[]): string => columns.map(({ name }) => name).join(', ')

const compare = (name: 'lt' | 'gt', count: Expression, bound: number, origin: Origin): Expression =>
  call(name, [count, literal(bound, simple('int'))], origin)

/** No two rows have the same keys, or with no keys, are the same. It is broken by each repeated key, with its `count`. */
const unique = <F extends URIS, A>(dataset: Dataset<F, A>, ...keys: Keys<A>[]): Check<F, Record<string, unknown>> => {
  const origin = originOf('check.unique')
  const rows = relationOf(dataset, origin)
  const columns = keys.length > 0 ? resolve(rows, origin, resolver => resolver.named(keys)) : ownColumns(rows, origin)
  const groups = reduce(rows, expressionsOf(columns), [countRows(origin)], origin)
  const count = { name: 'count', expression: partsOfRow(groups.schema).at(-1)! }
  while (columns.some(({ name }) => name === count.name)) count.name += '_'
  const repeated = keepWhere(groups, compare('gt', count.expression, 1, origin), origin)
  const breaking = project(repeated, distinctRecord([...keyColumns(columns, groups), count], origin), origin)
  const label = keys.length > 0 ? `${listOf(columns)} is unique` : 'each row is unique'
  return strict(prefixOf(rows) + label, breaking, { origin, subjects: [rows] })
}

/** None of the columns is null in any row. With no names, no column at all is. */
const notNull = <F extends URIS, A>(dataset: Dataset<F, A>, ...names: NamesOf<A>[]): Check<F, A> => {
  const origin = originOf('check.notNull')
  const rows = relationOf(dataset, origin)
  const columns = names.length > 0 ? resolve(rows, origin, resolver => resolver.named(names)) : ownColumns(rows, origin)
  if (columns.length === 0) throw mistake(origin, 'the rows have no columns')
  const nulls = columns.map(({ expression }) => call('isNull', [expression], origin))
  const label =
    names.length > 0 ? `${listOf(columns)} ${columns.length > 1 ? 'are' : 'is'} not null` : 'nothing is null'
  return strict(prefixOf(rows) + label, keepWhere(rows, joined('or', nulls), origin), { origin, subjects: [rows] })
}

/** A condition is true of every row. A row for which it is null breaks it too. */
const each = <F extends URIS, A>(dataset: Dataset<F, A>, label: string, condition: RowCondition<A>): Check<F, A> => {
  const origin = originOf('check.each')
  const rows = relationOf(dataset, origin)
  const { extended, expression, row } = computeWindows(rows, origin, resolver => resolver.condition(condition))
  const kept = keepWhere(extended, call('not', [holds(expression)], origin), origin)
  return strict(label, extended === rows ? kept : project(kept, row, origin), { origin, subjects: [rows] })
}

/** Every row matches some row of another dataset. A null key matches nothing, and so breaks it. */
const references = <F extends URIS, A, B>(
  dataset: Dataset<F, A>,
  other: Dataset<F, B>,
  on: JoinCondition<A, B>,
): Check<F, A> => {
  const origin = originOf('check.references')
  const rows = relationOf(dataset, origin)
  const unmatched = join('leftAntiJoin', rows, other, on, {}, origin)
  const label = `each row has a match in ${other[RELATION].plan.operation.origin.label ?? 'the other dataset'}`
  return strict(prefixOf(rows) + label, unmatched, { origin, subjects: [rows, other[RELATION]] })
}

/** The number of rows is within bounds, which are included. It is broken by one row, which has the `count`. */
const count = <F extends URIS, A>(
  dataset: Dataset<F, A>,
  bounds: { readonly min?: number; readonly max?: number },
): Check<F, { count: number }> => {
  const origin = originOf('check.count')
  const rows = relationOf(dataset, origin)
  const { min, max } = optionsOf(bounds, ['min', 'max'], origin) as typeof bounds
  const given = [min, max].filter(bound => bound !== undefined)
  if (given.length === 0 || !given.every(bound => Number.isSafeInteger(bound) && bound >= 0) || min! > max!)
    throw mistake(origin, `give min, max or both, as whole numbers from 0 and in order, not ${describeValue(bounds)}`)
  const counted = reduce(rows, [], [countRows(origin)], origin)
  const expression = partsOfRow(counted.schema)[0]!
  const breaches = [
    ...(min === undefined ? [] : [compare('lt', expression, min, origin)]),
    ...(max === undefined ? [] : [compare('gt', expression, max, origin)]),
  ]
  const outside = keepWhere(counted, joined('or', breaches), origin)
  const start = min === undefined ? 'at most' : max === undefined ? 'at least' : `from ${describeCount(min)} to`
  const label = `${prefixOf(rows)}${start} ${describeRows(given.at(-1)!)}`
  const breaking = project(outside, record([{ name: 'count', expression }]), origin)
  return strict(label, breaking, { origin, subjects: [rows], takesShare: false })
}

/** A dataset has no rows. Any other check can be written as this, of the rows that would break it. */
const none = <F extends URIS, A>(dataset: Dataset<F, A>, label: string): Check<F, A> => {
  const origin = originOf('check.none')
  const rows = relationOf(dataset, origin)
  return strict(label, rows, { origin, subjects: [rows], takesShare: false })
}

/**
 * The checks that a job can make before it publishes.
 *
 * @example [check.unique(orders, 'id'), check.each(orders, 'amounts are positive', o => o.amount.gt(0)).allowing('1%')]
 */
export const check = { unique, notNull, each, references, count, none } as const
