// Core reduces `rollup` and `cube` to one aggregate for each grouping, all over the same rows. Rows that come from a
// file would then be read once for each, or else held. This file makes them one aggregate, which the rows stream into:
//
//   rows × groupings → aggregate by grouping and by every key, null where it is left out → each grouping's own groups
//
// The rows of one grouping reach it in their own order, so its groups are in order of first appearance, as before.
import type * as op from '@twinframe/core/engine/operations'
import { inputsOf, stepsOf } from '@twinframe/core/engine/steps'
import type { Plan } from '@twinframe/core/engine/plan'
import type { Origin } from '@twinframe/core/errors'
import { buildCall, field, input, literal, record } from '@twinframe/core/expression/build'
import type { Expression } from '@twinframe/core/expression/expression'
import { mapOperands, rewriter } from '@twinframe/core/expression/traverse'
import { BOOLEAN, INT } from '@twinframe/core/functions/declaration'
import { foldGraph } from '@twinframe/core/graph'
import { recordSchema, type Schema, tupleSchema } from '@twinframe/core/schema/schema'
import type { HeldTable } from '../storage/held'

type Step = Plan<HeldTable>
type Grouping = Step & { readonly step: 'aggregate' }

const rowOf = ({ operation }: Step): Expression => input(operation.schema)

const rowsOf = (rows: readonly unknown[], schema: Schema, origin: Origin): Step => ({
  step: 'from',
  operation: { kind: 'rows', rows, schema, origin },
  inputs: [],
})

const select = (rows: Step, expression: Expression, origin: Origin): Step => ({
  step: 'select',
  operation: { expression, schema: expression.schema, origin },
  inputs: [rows],
})

/** Gives `[number of the grouping, ...keys, ...aggregates]` for each group of each grouping. */
function aggregateAll(rows: Step, groupings: readonly op.Aggregate[], keys: readonly Expression[]): Step {
  const { aggregates, origin } = groupings[0]!
  const named = keys.map((expression, index) => ({ name: `key ${index + 1}`, expression }))
  const keyed = select(rows, record([{ name: 'row', expression: rowOf(rows) }, ...named]), origin)
  const flags = named.map(({ name, expression }) => ({ name: `keeps ${name}`, expression }))
  const choices = rowsOf(
    groupings.map(({ keys: kept }, grouping) => ({
      grouping,
      ...Object.fromEntries(flags.map(({ name, expression }) => [name, kept.includes(expression)])),
    })),
    recordSchema([{ name: 'grouping', schema: INT }, ...flags.map(({ name }) => ({ name, schema: BOOLEAN }))]),
    origin,
  )
  const schema = tupleSchema([keyed.operation.schema, choices.operation.schema])
  const pairs: Step = { step: 'join', operation: { type: 'inner', keys: [], schema, origin }, inputs: [keyed, choices] }
  const [row, choice] = [field(rowOf(pairs), 0), field(rowOf(pairs), 1)]
  const by = [
    field(choice, 0),
    ...keys.map((_, index) => buildCall('nullUnless', [field(row, index + 1), field(choice, index + 1)]) as Expression),
  ]
  const ofPair = rewriter(part => (part.kind === 'input' ? { ...field(row, 0), schema: part.schema } : undefined))
  const calls = aggregates.map(call => mapOperands(call, ofPair))
  const result = tupleSchema([...by, ...calls].map(part => part.schema))
  return { step: 'aggregate', operation: { keys: by, aggregates: calls, schema: result, origin }, inputs: [pairs] }
}

/** One grouping's rows, out of those of `aggregateAll`. */
function pick(all: Step, number: number, { operation, inputs }: Grouping, keys: readonly Expression[]): Step {
  const { schema, origin } = operation
  const row = rowOf(all)
  const condition = buildCall('eq', [field(row, 0), literal(number, INT)]) as Expression
  const own: Step = { step: 'where', operation: { condition, schema: row.schema, origin }, inputs: [all] }
  const fields = [
    ...operation.keys.map(key => ({ ...field(row, 1 + keys.indexOf(key)), schema: key.schema })),
    ...operation.aggregates.map((_, index) => field(row, 1 + keys.length + index)),
  ]
  const groups = select(own, { kind: 'struct', schema, fields }, origin)
  if (operation.keys.length > 0) return groups
  // A grand total has its row even if there was no input.
  const ofNothing: Step = { step: 'aggregate', operation, inputs: [rowsOf([], inputs[0].operation.schema, origin)] }
  const either: Step = { step: 'union', operation: { schema, origin }, inputs: [groups, ofNothing] }
  return { step: 'limit', operation: { count: 1, schema, origin }, inputs: [either] }
}

/** Sets of aggregates over a file's rows that differ only in their keys. Those of one verb share their list of calls. */
function groupingSets(root: Step): Grouping[][] {
  const fromFiles = new Set<Step>()
  const byCalls = new Map<op.Aggregate['aggregates'], Grouping[]>()
  for (const step of stepsOf(root)) {
    if (step.step === 'read' || inputsOf(step).some(rows => fromFiles.has(rows))) fromFiles.add(step)
    if (step.step !== 'aggregate' || !fromFiles.has(step)) continue
    const set = byCalls.get(step.operation.aggregates) ?? []
    byCalls.set(step.operation.aggregates, set)
    if (set.length === 0 || set[0]!.inputs[0] === step.inputs[0]) set.push(step)
  }
  return [...byCalls.values()].filter(set => set.length > 1)
}

export function mergeGroupingSets(root: Step): Step {
  const rewrites = new Map<Step, (rows: Step) => Step>()
  for (const set of groupingSets(root)) {
    const groupings = set.map(({ operation }) => operation)
    const keys = [...new Set(groupings.flatMap(grouping => grouping.keys))]
    let all: Step | undefined
    for (const [number, grouping] of set.entries())
      rewrites.set(grouping, rows => pick((all ??= aggregateAll(rows, groupings, keys)), number, grouping, keys))
  }
  if (rewrites.size === 0) return root
  return foldGraph<Step, Step>(
    root,
    inputsOf,
    (step, inputs) => rewrites.get(step)?.(inputs[0]!) ?? ({ ...step, inputs } as Step),
  )
}
