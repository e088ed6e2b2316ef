import { partsOf } from '@twinframe/core/functions/coercion'
import { encoder } from '@twinframe/core/schema/encode'
import { describeCause } from '@twinframe/core/schema/misfit'
import type { Schema } from '@twinframe/core/schema/schema'
import { toCode } from '../rows/code'
import { countOfRows, diffRows, type Sameness, type Side } from '../rows/diff'

/** What a run came to. */
export type Outcome = { readonly rows: readonly unknown[] } | { readonly thrown: unknown }

export const outcomeOf = async (act: () => Promise<readonly unknown[]>): Promise<Outcome> => {
  try {
    return { rows: await act() }
  } catch (thrown) {
    return { thrown }
  }
}

const hasCustomType = (schema: Schema): boolean => schema.custom !== undefined || partsOf(schema).some(hasCustomType)

/** Tells users' rows apart exactly. A custom type may keep its state private, so its stored form counts too. */
export const identifierOf = (schema: Schema): Sameness['identify'] => {
  if (!hasCustomType(schema)) return row => toCode(row, 'fields')
  return row => {
    try {
      return toCode([row, encoder(schema)(row)], 'fields')
    } catch {
      return toCode([row], 'fields')
    }
  }
}

/** How an outcome differs from the rows that were expected, or undefined if it does not. */
export const differenceFrom = (expected: Side, name: string, outcome: Outcome, sameness: Sameness) => {
  if ('rows' in outcome) return diffRows(expected, { name, rows: outcome.rows }, sameness)
  const failure = `${(outcome.thrown as Error | undefined)?.name ?? 'it threw'}: ${describeCause(outcome.thrown)}`
  return `- ${expected.name}: ${countOfRows(expected.rows)}\n+ ${name}: ${failure}`
}
