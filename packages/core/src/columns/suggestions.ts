import type { SchemaIssue } from '../errors'
import { levenshtein } from '../functions/strings'

const MAX_SUGGESTIONS = 3
const MAX_LISTED = 12

const quoted = (names: readonly string[]): string[] => names.map(name => JSON.stringify(name))

const nearestNames = (name: string, existing: readonly string[]): string[] => {
  const wanted = name.toLowerCase()
  return [...new Set(existing)]
    .map(candidate => ({ candidate, distance: levenshtein(wanted, candidate.toLowerCase()) }))
    .filter(
      ({ candidate, distance }) => distance <= Math.ceil(wanted.length / 2) || candidate.toLowerCase().includes(wanted),
    )
    .sort((a, b) => a.distance - b.distance)
    .slice(0, MAX_SUGGESTIONS)
    .map(({ candidate }) => candidate)
}

const advice = (suggestions: readonly string[], existing: readonly string[]): string => {
  if (suggestions.length > 0) return `did you mean ${quoted(suggestions).join(' or ')}?`
  const more = existing.length > MAX_LISTED ? ` and ${existing.length - MAX_LISTED} more` : ''
  return existing.length === 0
    ? 'there are none'
    : `there are ${quoted(existing.slice(0, MAX_LISTED)).join(', ')}${more}`
}

/** The mistake of using a name that is not there, with the nearest that are. */
export const unknownName = (name: string, existing: readonly string[]): SchemaIssue => {
  const suggestions = nearestNames(name, existing)
  return {
    message: `there is no column ${JSON.stringify(name)}; ${advice(suggestions, existing)}`,
    column: name,
    suggestions,
  }
}
