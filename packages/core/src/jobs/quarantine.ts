import type { URIS } from 'fp-ts/HKT'
import { Dataset } from '../dataset/dataset'
import { isDataset } from '../dataset/internal'
import { describeArgument, mistake, originOf, project, RELATION, tracedTo, type Relation } from '../dataset/relation'
import { call, columnsOf } from '../dataset/rows'
import type { Merged, RowCondition } from '../dataset/types'
import { keepWhere, ownColumns } from '../dataset/verbs/columns'
import { computeWindows } from '../dataset/verbs/inline-windows'
import type { Origin } from '../errors'
import { halving, joined } from '../expression/balance'
import { coalesced, conditional, field, input, literal, record, tuple } from '../expression/build'
import type { Expression, Struct } from '../expression/expression'
import { canFail } from '../expression/traverse'
import { arraySchema, simple } from '../schema/schema'
import { isRecord } from '../schema/user-value'

export const relationOf = <F extends URIS, A>(dataset: Dataset<F, A>, origin: Origin): Relation<F> => {
  if (isDataset(dataset as unknown)) return dataset[RELATION]
  throw mistake(origin, `expected a dataset, but got ${describeArgument(dataset)}`)
}

/** Whether a condition is true, which is never null. */
export const holds = (condition: Expression): Expression =>
  condition.schema.nullable ? coalesced([condition, literal(false, simple('boolean'))]) : condition

/** Rows that have been split by some rules. Every row is on one side or the other. */
export interface Quarantined<F extends URIS, A, Rule extends string = string> {
  /** The rows of which every rule is true. */
  readonly valid: Dataset<F, A>
  /** The other rows, each with the names of the rules that were false or null. */
  readonly invalid: Dataset<F, Merged<A, { reasons: Rule[] }>>
}

const NAMES = arraySchema(simple('string'))

/** The rows with each rule's verdict. A rule that may call a plain function is computed once, in a step of its own. */
const judged = <F extends URIS>(rows: Relation<F>, rules: readonly unknown[], origin: Origin) => {
  const { extended, expression, row } = computeWindows(rows, origin, resolver =>
    tuple(rules.map(rule => resolver.condition(rule))),
  )
  const verdicts = (expression as Struct).fields.map(holds)
  if (!canFail(expression)) return { extended, row, verdicts }
  const flagged = project(extended, tuple([row, ...verdicts]), origin)
  const part = (index: number): Expression => field(input(flagged.schema), index)
  return { extended: flagged, row: part(0), verdicts: verdicts.map((_, index) => part(index + 1)) }
}

/**
 * Sets aside the rows that break any rule, with their reasons, so that the rest can go on.
 *
 * @example const { valid, invalid } = quarantine(orders, { positive: o => o.amount.gt(0) })
 */
export const quarantine = <F extends URIS, A, Rule extends string>(
  dataset: Dataset<F, A>,
  rules: Readonly<Record<Rule, NoInfer<RowCondition<A>>>>,
): Quarantined<F, A, Rule> => {
  const origin = originOf('quarantine')
  const rows = relationOf(dataset, origin)
  const names = isRecord(rules) ? Object.keys(rules) : []
  if (names.length === 0)
    throw mistake(
      origin,
      `expected rules such as { positive: r => r.amount.gt(0) }, but got ${describeArgument(rules)}`,
    )
  if (ownColumns(rows, origin).some(({ name }) => name === 'reasons'))
    throw mistake(origin, 'the rows have a column named "reasons" already; rename it first')

  const { extended, row, verdicts } = judged(rows, Object.values(rules), origin)
  const isValid = joined('and', verdicts)
  const reasons = halving(
    verdicts.map((verdict, index) => conditional(verdict, literal([], NAMES), literal([names[index]!], NAMES))),
    (first, second) => call('arrayConcat', [first, second], origin),
  )
  const kept = keepWhere(extended, isValid, origin)
  const setAside = keepWhere(extended, call('not', [isValid], origin), origin)
  return {
    valid: new Dataset(extended === rows ? kept : tracedTo(project(kept, row, origin), rows, [])),
    invalid: new Dataset(
      tracedTo(
        project(setAside, record([...columnsOf(row), { name: 'reasons', expression: reasons }]), origin),
        rows,
        'reshaped',
      ),
    ),
  }
}
