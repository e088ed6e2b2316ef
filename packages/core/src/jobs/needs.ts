// Which parts of each step's rows the steps after it read, so that a shared step keeps no others.
import type { Plan } from '../engine/plan'
import { expressionsOf } from '../engine/steps'
import { placeholderOf } from '../dataset/verbs/present'
import { field, input, literal, tuple } from '../expression/build'
import type { Expression } from '../expression/expression'
import { canFail, children } from '../expression/traverse'
import type { Schema } from '../schema/schema'

/** What is read of a value: all of it, or some fields of a struct. Undefined stands for nothing. */
export interface Need {
  isWhole: boolean
  readonly fields: Map<number, Need>
}

const nothingYet = (): Need => ({ isWhole: false, fields: new Map() })

const WHOLE: Need = { isWhole: true, fields: new Map() }

const partOf = (need: Need | undefined, index: number): Need | undefined =>
  need?.isWhole ? WHOLE : need?.fields.get(index)

const widen = (need: Need, more: Need | undefined): void => {
  if (!more || need.isWhole) return
  need.isWhole = more.isWhole
  for (const [index, part] of more.fields) {
    if (!need.fields.has(index)) need.fields.set(index, nothingYet())
    widen(need.fields.get(index)!, part)
  }
}

/**
 * Adds what some expressions read to the needs of their inputs. A part that can fail counts even if its value is not
 * wanted, since an engine may compute it all the same, and must not do so on a placeholder.
 */
const read = (expressions: readonly Expression[], wanted: Need | undefined, inputs: readonly Need[]): void => {
  const pending = expressions.map((expression): [Expression, Need | undefined] => [expression, wanted])
  const opened = new Set<Expression>()
  for (let next = pending.pop(); next; next = pending.pop()) {
    const [part, need] = next
    if (!need && !canFail(part)) continue
    if (part.kind === 'input') widen(inputs[part.index] ?? inputs[0]!, need)
    else if (part.kind === 'field')
      pending.push([part.struct, need && { isWhole: false, fields: new Map([[part.index, need]]) }])
    else if (part.kind === 'struct') part.fields.forEach((each, index) => pending.push([each, partOf(need, index)]))
    else if (!opened.has(part)) {
      opened.add(part)
      for (const child of children(part)) pending.push([child, WHOLE])
    }
  }
}

const passDown = (plan: Plan<unknown>, need: Need, inputs: readonly Need[]): void => {
  const { step, operation } = plan
  switch (step) {
    case 'select':
      return read([operation.expression], need, inputs)
    case 'map':
    case 'flatMap':
    case 'groupByKey':
      return inputs.forEach(each => widen(each, WHOLE))
    case 'join': {
      const { type, keys, residual, asOf } = operation
      if (type === 'semi' || type === 'anti') widen(inputs[0]!, need)
      else inputs.forEach((side, index) => widen(side, partOf(need, index)))
      for (const { left, right } of asOf ? [...keys, asOf] : keys)
        [left, right].forEach((operand, side) => read([operand], WHOLE, [inputs[side]!]))
      return read(residual ? [residual] : [], WHOLE, inputs)
    }
    case 'explode':
    case 'window':
      widen(inputs[0]!, partOf(need, 0))
      break
    case 'aggregate':
      break
    default:
      for (const each of inputs) widen(each, need)
  }
  read(expressionsOf(plan), WHOLE, inputs)
}

/** What is read of each step, if the results are read whole. Each of `steps` comes after its inputs. */
export const needsOf = <Held>(steps: readonly Plan<Held>[], results: readonly Plan<Held>[]): Map<Plan<Held>, Need> => {
  const needs = new Map(steps.map(step => [step, nothingYet()]))
  for (const result of results) needs.get(result)!.isWhole = true
  for (const step of steps.toReversed())
    passDown(
      step,
      needs.get(step)!,
      step.inputs.map(each => needs.get(each)!),
    )
  return needs
}

/** How to keep only what is needed of some rows, and how to give them their shape again, with placeholders for the rest. */
export interface Narrowing {
  readonly kept: Expression
  readonly restored: Expression
}

/** It is undefined if all of the row is needed. */
export const narrowingOf = (schema: Schema, need: Need): Narrowing | undefined => {
  const parts: Expression[] = []
  let isNarrower = false
  const shape = (value: Expression, wanted: Need | undefined): ((row: Expression) => Expression) => {
    const { schema } = value
    if (wanted && !wanted.isWhole && schema.kind === 'struct' && !schema.nullable) {
      const fields = schema.fields.map((_, index) => shape(field(value, index), wanted.fields.get(index)))
      return row => ({ kind: 'struct', schema, fields: fields.map(restore => restore(row)) })
    }
    if (wanted && (wanted.isWhole || wanted.fields.size > 0)) {
      const index = parts.push(value) - 1
      return row => field(row, index)
    }
    isNarrower = true
    return () => literal(placeholderOf(schema), schema)
  }
  const restore = shape(input(schema), need)
  if (!isNarrower) return undefined
  // Rows that are only counted still need a column to be kept in.
  const kept = tuple(parts.length > 0 ? parts : [literal(false, { kind: 'boolean', nullable: false })])
  return { kept, restored: restore(input(kept.schema)) }
}
