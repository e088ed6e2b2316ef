import type { Site } from '../errors'
import { record, tuple } from '../expression/build'
import { isDecimal, isRecord } from '../schema/user-value'
import { constantTerm } from './constants'
import { MISTAKEN, TERM, isColumn, type Term } from './term'

export const isPlainRecord = (value: unknown): value is Record<string, unknown> =>
  isRecord(value) && !isDecimal(value) && !isColumn(value)

/** Whether a value is an object of options, with no names but these. */
export const hasOnly = (value: unknown, ...names: readonly string[]): value is Record<string, unknown> =>
  isPlainRecord(value) && Object.keys(value).every(name => names.includes(name))

const partsOfShape = (value: unknown): readonly unknown[] | undefined =>
  Array.isArray(value) ? value : isPlainRecord(value) ? Object.values(value) : undefined

const holdsColumn = (value: unknown): boolean => isColumn(value) || (partsOfShape(value)?.some(holdsColumn) ?? false)

/** A column, a constant, or a record or tuple of such. Here an array is always a tuple. */
export const shapeTerm = (value: unknown, site?: Site): Term => {
  if (isColumn(value)) return value[TERM]
  const parts = partsOfShape(value)?.map(part => shapeTerm(part, site))
  if (!parts) return constantTerm(value, site)
  const names = Array.isArray(value) ? undefined : Object.keys(value as object)
  return {
    site,
    operands: () => parts,
    resolve: context => {
      const fields = parts.map(part => context.resolve(part))
      if (fields.includes(MISTAKEN)) return MISTAKEN
      return names ? record(names.map((name, index) => ({ name, expression: fields[index]! }))) : tuple(fields)
    },
  }
}

/** As `shapeTerm`, but an array or an object with no column in it is one constant, such as a list or a custom value. */
export const operandTerm = (value: unknown, site?: Site): Term =>
  holdsColumn(value) ? shapeTerm(value, site) : constantTerm(value, site)
