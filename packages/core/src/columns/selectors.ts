import { isSet } from '../schema/user-value'
import { nameTerm } from './lookup'
import { isPlainRecord, shapeTerm } from './shapes'
import { TERM, isColumn, type HasTerm, type Term } from './term'

export type Callback = (...references: HasTerm[]) => unknown

export const isCallback = (value: unknown): value is Callback => typeof value === 'function' && !isColumn(value)

/** A reference to a whole row or to one side of a join, which has no name and so stands for its parts. */
const isUnnamedStruct = (value: HasTerm): boolean =>
  value[TERM].name === undefined && Object.keys(value).some(name => isColumn(Reflect.get(value, name)))

/**
 * The columns in a verb's arguments: names, columns, alias objects, callbacks, and arrays or sets of those. A string
 * under an alias is a name, except in what a callback returns, where it is a constant as it is in `select`'s.
 */
export const flattenSelectors = (
  selector: unknown,
  invoke: (callback: Callback) => unknown,
  inCallback = false,
): Term[] => {
  if (typeof selector === 'string') return [nameTerm(selector)]
  if (isCallback(selector)) return flattenSelectors(invoke(selector), invoke, true)
  if (isColumn(selector) && !isUnnamedStruct(selector)) return [selector[TERM]]
  if (Array.isArray(selector) || isSet(selector))
    return [...selector].flatMap(part => flattenSelectors(part, invoke, inCallback))
  if (!isColumn(selector) && !isPlainRecord(selector)) return [shapeTerm(selector)]
  return Object.entries(selector).map(([name, value]) => {
    const term =
      typeof value === 'string' && !inCallback ? nameTerm(value) : shapeTerm(isCallback(value) ? invoke(value) : value)
    return { name, site: term.site, order: term.order, resolve: context => context.resolve(term) }
  })
}
