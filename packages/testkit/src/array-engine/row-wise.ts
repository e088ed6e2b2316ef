import type * as op from '@twinframe/core/engine/operations'
import { caller, resultEncoder } from '@twinframe/core/engine/plain-function'
import { evaluate } from '@twinframe/core/expression/evaluate'
import type { Rows } from './groups'

export const select = (rows: Rows, { expression }: op.Select): Rows => {
  const compute = evaluate(expression)
  return rows.map(row => compute(row))
}

export const where = (rows: Rows, { condition }: op.Where): Rows => {
  const holds = evaluate(condition)
  return rows.filter(row => holds(row) === true)
}

export const map = (rows: Rows, { fn }: op.Apply): Rows => {
  const [call, encode] = [caller(fn), resultEncoder(fn)]
  return rows.map((row, position) => encode(call(row), position))
}

export const flatMap = (rows: Rows, operation: op.Apply): Rows => (map(rows, operation) as readonly Rows[]).flat()

export const explode = (rows: Rows, { collection, outer }: op.Explode): Rows => {
  const elementsOf = evaluate(collection)
  return rows.flatMap((row): Rows => {
    const elements = (elementsOf(row) ?? []) as Rows
    if (outer && elements.length === 0) return [[row, null, null]]
    return elements.map((element, position) => [row, position, element])
  })
}
