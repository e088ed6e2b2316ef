// The walks over expressions. Each visits a shared part once, and goes to any depth.
import { scalarFunctions } from '../functions/scalars'
import { foldGraph, preOrder } from '../graph'
import type { Expression, WindowCall } from './expression'

/** The expressions directly inside one, in the order of evaluation. A lambda's body comes after the operands. */
export const children = (expression: Expression): readonly Expression[] => {
  switch (expression.kind) {
    case 'literal':
    case 'input':
    case 'variable':
      return []
    case 'field':
      return [expression.struct]
    case 'struct':
      return expression.fields
    case 'call':
      return expression.lambda ? [...expression.operands, expression.lambda.body] : expression.operands
    case 'and':
    case 'or':
      return [expression.left, expression.right]
    case 'when':
      return [expression.condition, expression.value, expression.otherwise]
    case 'coalesce':
    case 'udf':
      return expression.operands
  }
}

/** The children that have one value for the row. A lambda's body has one for each element, and is evaluated apart. */
export const childrenOutsideLambda = (expression: Expression): readonly Expression[] =>
  expression.kind === 'call' ? expression.operands : children(expression)

/** The expressions that an aggregate or a window function evaluates on each row. */
export const operandsOf = (call: WindowCall): readonly Expression[] => {
  switch (call.kind) {
    case 'aggregate':
      return call.filter ? [call.filter, ...call.operands] : call.operands
    case 'ranking':
      return []
    case 'shift':
      return [call.operand, call.fallback]
    default:
      return [call.operand]
  }
}

/** The same aggregate or window function, with each of its `operandsOf` replaced by an expression of the same type. */
export const mapOperands = <Call extends WindowCall>(
  call: Call,
  replace: (operand: Expression) => Expression,
): Call => {
  switch (call.kind) {
    case 'aggregate': {
      const filter = call.filter && replace(call.filter)
      return { ...call, ...(filter && { filter }), operands: call.operands.map(operand => replace(operand)) }
    }
    case 'ranking':
      return call
    case 'shift':
      return { ...call, operand: replace(call.operand), fallback: replace(call.fallback) }
    default:
      return { ...call, operand: replace(call.operand) }
  }
}

/** The expression with other children, of the same types; the very same object if they are its own. */
export const withChildren = (expression: Expression, after: readonly Expression[]): Expression => {
  if (children(expression).every((child, index) => child === after[index])) return expression
  const [first, second, third] = after as [Expression, Expression, Expression]
  switch (expression.kind) {
    case 'field':
      return { ...expression, struct: first }
    case 'struct':
      return { ...expression, fields: after }
    case 'call':
      return expression.lambda
        ? { ...expression, operands: after.slice(0, -1), lambda: { ...expression.lambda, body: after.at(-1)! } }
        : { ...expression, operands: after }
    case 'and':
    case 'or':
      return { ...expression, left: first, right: second }
    case 'when':
      return { ...expression, condition: first, value: second, otherwise: third }
    case 'coalesce':
    case 'udf':
      return { ...expression, operands: after }
    default:
      return expression
  }
}

/** The expressions, and all those inside them, each once and outermost first. */
export const subexpressions = (expressions: readonly Expression[]): Iterable<Expression> =>
  preOrder(expressions, children)

export type Rewriter = (expression: Expression) => Expression

/** `rewrite` for several expressions. A part that they share is rewritten once, and stays shared. */
export const rewriter = (replace: (part: Expression) => Expression | undefined): Rewriter => {
  const done = new Map<Expression, Expression>()
  let replacement: Expression | undefined
  // A part that is replaced has nothing below it, so it is combined straight after it is asked about.
  const below = (part: Expression): readonly Expression[] => {
    replacement = replace(part)
    return replacement ? [] : children(part)
  }
  const combine = (part: Expression, parts: Expression[]): Expression =>
    parts.length === 0 ? (replacement ?? part) : withChildren(part, parts)
  return expression => foldGraph(expression, below, combine, done)
}

/** Replaces the outermost expressions for which `replace` gives something, and does not look inside what it gives. */
export const rewrite = (expression: Expression, replace: (part: Expression) => Expression | undefined): Expression =>
  rewriter(replace)(expression)

/** Rewrites from the inside out: `change` is given each part once its children have been changed. */
export const upwardRewriter = (change: (part: Expression) => Expression): Rewriter => {
  const done = new Map<Expression, Expression>()
  return expression => foldGraph(expression, children, (part, parts) => change(withChildren(part, parts)), done)
}

/** Whether the expression, or any inside it, meets a test. */
export const someExpression = (expression: Expression, test: (part: Expression) => boolean): boolean => {
  for (const part of subexpressions([expression])) if (test(part)) return true
  return false
}

/** A fact about an expression that follows from those about its children. It is worked out once for each, and kept. */
export const property = <Fact>(derive: (part: Expression, parts: Fact[]) => Fact): ((of: Expression) => Fact) => {
  const known = new WeakMap<Expression, Fact>()
  return expression => foldGraph(expression, children, derive, known)
}

/** `someExpression` as a `property`, for a test that is asked of many parts of one expression. */
export const contains = (test: (part: Expression) => boolean): ((expression: Expression) => boolean) =>
  property((part, parts) => parts.includes(true) || test(part))

/** Whether the expression is a row, or a field of one at any depth. */
export const isPath = (expression: Expression): boolean => {
  let whole = expression
  while (whole.kind === 'field') whole = whole.struct
  return whole.kind === 'input'
}

/** Whether evaluating the expression can throw. A plain function always can. */
export const canFail: (expression: Expression) => boolean = contains(
  part => part.kind === 'udf' || (part.kind === 'call' && scalarFunctions[part.name].canFail(part)),
)

/** Whether the expression is a verb's check of its rows. An optimiser must leave it every row that it was written for. */
export const isGuard: (expression: Expression) => boolean = contains(
  part => part.kind === 'call' && scalarFunctions[part.name].isGuard === true,
)

/** How many levels an expression has. */
export const depthOf = property<number>((_, parts) => 1 + parts.reduce((most, depth) => Math.max(most, depth), 0))

const READS = [0, 1].map(index => contains(part => part.kind === 'input' && part.index === index))

/** Whether the expression reads its row, or in a join the row of one side. */
export const readsInput = (expression: Expression, index: number): boolean => READS[index]!(expression)
