// What a value is computed from, worked out from an expression without any data. The answer may name too much, as it does
// for a function that ignores an operand, but never too little.
import type { Expression, PlainFunction, WindowCall } from '../expression/expression'
import { children, operandsOf } from '../expression/traverse'
import { foldGraph } from '../graph'
import type { Schema } from '../schema/schema'

/** A column of a source, or a field inside one. */
export interface SourceField {
  readonly source: string
  readonly column: string
  /** The struct that it is a field of. */
  readonly parent?: SourceField
}

/** A plain function counts as a cause too, which is how its results come to be marked as opaque. */
export type Cause = SourceField | PlainFunction

export type Causes = ReadonlySet<Cause>

/** The causes of a value. A struct's fields are kept apart where possible, as are those of an array's elements. */
export interface Provenance {
  /** What bears on all of the value, and on whether it is null. */
  readonly whole: Causes
  readonly fields?: readonly Provenance[]
}

const NONE: Causes = new Set()

export const CONSTANT: Provenance = { whole: NONE }

/** Most steps add no cause, so a set is copied only when it grows. */
const united = (sets: readonly Causes[]): Causes => {
  const largest = sets.reduce((a, b) => (b.size > a.size ? b : a), NONE)
  const others = sets.flatMap(set => (set === largest ? [] : [...set].filter(cause => !largest.has(cause))))
  return others.length === 0 ? largest : new Set([...largest, ...others])
}

/** The causes of every part of some values. */
export const causesOf = (values: readonly Provenance[]): Causes =>
  united(values.flatMap(({ whole, fields }) => (fields ? [whole, causesOf(fields)] : [whole])))

export const structOf = (fields: readonly Provenance[]): Provenance => ({ whole: NONE, fields })

/** The same value, on all of which some more causes bear. */
export const swayed = (value: Provenance, causes: Causes): Provenance => ({
  ...value,
  whole: united([value.whole, causes]),
})

export const fieldOf = (struct: Provenance, index: number): Provenance =>
  struct.fields ? swayed(struct.fields[index]!, struct.whole) : struct

/** A value that is one of several of the same type. */
export const oneOf = (values: readonly Provenance[]): Provenance => {
  const whole = united(values.map(value => value.whole))
  const structs = values.flatMap(({ fields }) => (fields ? [fields] : []))
  return { whole, fields: structs[0]?.map((_, index) => oneOf(structs.map(fields => fields[index]!))) }
}

/** The result of a plain function, which may have read all that it was given. */
export const opaque = (fn: PlainFunction, operands: readonly Provenance[]): Provenance => ({
  whole: united([causesOf(operands), new Set([fn])]),
})

const isStruct = ({ kind }: Schema): boolean => kind === 'struct'

const combine = (expression: Expression, parts: Provenance[], rows: readonly Provenance[]): Provenance => {
  const [first, ...rest] = parts as [Provenance, ...Provenance[]]
  switch (expression.kind) {
    case 'input':
      return rows[expression.index]!
    case 'field':
      return fieldOf(first, expression.index)
    case 'struct':
      return structOf(parts)
    case 'when':
      return swayed(oneOf(rest), causesOf([first]))
    case 'coalesce':
      return oneOf(parts)
    case 'udf':
      return opaque(expression.fn, parts)
    case 'call': {
      // Verbs pass whole rows through these functions, which would otherwise tie every column to every other.
      const { name, schema, operands } = expression
      if (name === 'isNull') return { whole: first.whole }
      if (name === 'array') return oneOf(parts)
      if (name === 'nullUnless') return swayed(first, causesOf(rest))
      if (name === 'cast' && isStruct(schema) && isStruct(operands[0]!.schema)) return first
    }
  }
  // A lambda's variables have no causes of their own, since they come from the operands that stand beside it.
  return { whole: causesOf(parts) }
}

/** Follows expressions back to their causes, given those of the row, or of both rows in a join. */
export const follower = (rows: readonly Provenance[]): ((expression: Expression) => Provenance) => {
  const known = new Map<Expression, Provenance>()
  return expression => foldGraph(expression, children, (part, parts) => combine(part, parts, rows), known)
}

/** The aggregates that hand on values of their first operand as they are. */
const PICKING: readonly string[] = ['first', 'last', 'minBy', 'maxBy', 'collectList']

/** The result of an aggregate or a window function, leaving aside which rows its group or window has. */
export const ofCall = (call: WindowCall, follow: (expression: Expression) => Provenance): Provenance => {
  const operands = operandsOf(call).map(follow)
  if (call.kind === 'custom') return opaque(call.fn, operands)
  if (call.kind !== 'aggregate') return oneOf(operands)
  if (call.monoid) return opaque(call.monoid.concat, operands)
  if (!PICKING.includes(call.name)) return { whole: causesOf(operands) }
  const [picked] = operands.splice(call.filter ? 1 : 0, 1)
  return swayed(picked!, causesOf(operands))
}
