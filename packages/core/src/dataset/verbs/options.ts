// Checks the objects of options that verbs take. A misspelt option must not pass for one that was left out.
import type { Origin } from '../../errors'
import { describeValue, isRecord } from '../../schema/user-value'
import { describeArgument, mistake } from '../relation'

export const optionsOf = <Name extends string>(
  given: unknown,
  names: readonly Name[],
  origin: Origin,
): { readonly [Option in Name]?: unknown } => {
  const expected = `{ ${names.join(', ')} }`
  if (!isRecord(given)) throw mistake(origin, `expected the options ${expected}, but got ${describeArgument(given)}`)
  const stranger = Object.keys(given).find(name => !names.includes(name as Name))
  if (stranger === undefined) return given as { readonly [Option in Name]?: unknown }
  throw mistake(origin, `there is no option ${JSON.stringify(stranger)}; the options are ${expected}`)
}

/** An option that is one of some words, unless it is left out. */
export const choiceOf = <Choice extends string>(
  name: string,
  value: unknown,
  choices: readonly Choice[],
  origin: Origin,
): Choice | undefined => {
  if (value === undefined || choices.includes(value as Choice)) return value as Choice | undefined
  const listed = choices.map(choice => `'${choice}'`).join(' or ')
  throw mistake(origin, `${name} must be ${listed}, but it is ${describeValue(value)}`)
}
