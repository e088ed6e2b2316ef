import type { Codec, Ref, RowOf, Typed } from '@twinframe/core/index'
import { test, type Case } from '../case'

/** A column, and what it must give for each row or group in turn. */
export interface Answers {
  readonly column: Typed<unknown>
  readonly answers: readonly unknown[]
}

export const is = <C extends Typed<unknown>>(column: C, ...answers: NoInfer<RowOf<C, null>>[]): Answers => ({
  column,
  answers,
})

/** Splits a table into the columns to compute and the rows that they must give. */
export const transpose = (table: Readonly<Record<string, Answers>>) => {
  const entries = Object.entries(table)
  const length = Math.max(...entries.map(([, { answers }]) => answers.length))
  return {
    columns: Object.fromEntries(entries.map(([name, { column }]) => [name, column])),
    rows: Array.from({ length }, (_, row) =>
      Object.fromEntries(entries.map(([name, { answers }]) => [name, answers[row]])),
    ),
  }
}

/** A case that computes many columns over the same rows, in one query. */
export const table = <C extends Codec>(
  name: string,
  codec: C,
  rows: readonly C['_A'][],
  define: (row: Ref<C['_A']>) => Readonly<Record<string, Answers>>,
): Case =>
  test(name, ({ of, gives }) => {
    let expected: Record<string, unknown>[] = []
    const computed = of(codec, rows).select(row => {
      const { columns, rows } = transpose(define(row))
      expected = rows
      return columns
    })
    return gives(computed, expected)
  })
