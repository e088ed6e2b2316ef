// Tells which expressions compute the same thing in the same way, wherever they were written.
import { interchangeable } from '../functions/coercion'
import { foldGraph } from '../graph'
import type { Value } from '../schema/value'
import type { Expression, Options } from './expression'
import { children } from './traverse'

/** Stricter than equality, since -0 and 0 give different results as operands. */
const sameValue = (a: Value | undefined, b: Value | undefined): boolean =>
  a && b && typeof a === 'object' && typeof b === 'object'
    ? a.length === b.length && Array.from<Value>(a).every((part, index) => sameValue(part, b[index]))
    : Object.is(a, b)

const sameOptions = (a: Options, b: Options): boolean =>
  Object.keys({ ...a, ...b }).every(name => sameValue(a[name], b[name]))

const sameNode = (a: Expression, b: Expression): boolean => {
  switch (a.kind) {
    case 'literal':
      return b.kind === a.kind && sameValue(a.value, b.value)
    case 'input':
    case 'field':
      return b.kind === a.kind && a.index === b.index
    case 'variable':
      return b.kind === a.kind && a.id === b.id
    case 'call':
      return b.kind === a.kind && a.name === b.name && sameOptions(a.options, b.options)
    case 'udf':
      return b.kind === a.kind && a.fn === b.fn
    default:
      return b.kind === a.kind
  }
}

/** Text that the same nodes share, and that few others do. */
const labelOf = (node: Expression): string => {
  switch (node.kind) {
    case 'literal':
      return String(node.value)
    case 'input':
    case 'field':
      return String(node.index)
    case 'variable':
      return String(node.id)
    case 'call':
      return [
        node.name,
        ...Object.values(node.options)
          .flatMap(value => (value === undefined ? [] : String(value)))
          .sort(),
      ].join()
    default:
      return ''
  }
}

/** Value numbering: gives a function whose numbers are equal for the same expressions, and for no others. */
export const numbering = (): ((expression: Expression) => number) => {
  const numbers = new Map<Expression, number>()
  const firstOfEach = new Map<string, Expression[]>()
  const numberOf = (node: Expression, parts: readonly number[]): number => {
    const key = `${node.kind} ${parts.join()} ${labelOf(node)}`
    const alike = firstOfEach.get(key) ?? []
    const same = alike.find(other => sameNode(node, other) && interchangeable(node.schema, other.schema))
    if (same) return numbers.get(same)!
    alike.push(node)
    firstOfEach.set(key, alike)
    return numbers.size
  }
  return expression => foldGraph(expression, children, numberOf, numbers)
}

export const sameExpression = (a: Expression, b: Expression): boolean => {
  const numberOf = numbering()
  return a === b || numberOf(a) === numberOf(b)
}
