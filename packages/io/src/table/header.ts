import { unknownName } from '@twinframe/core/columns/suggestions'
import type { SchemaIssue } from '@twinframe/core/errors'
import { levenshtein } from '@twinframe/core/functions/strings'
import { describeSchema } from '@twinframe/core/schema/describe'
import type { Field, Schema } from '@twinframe/core/schema/schema'
import { describeName } from '@twinframe/core/schema/user-value'
import type { Precedents } from '../text/precedents'
import { defaultOf } from './constants'
import type { FileColumn, Header, Warn } from './file'
import { fileFieldsOf, isSpread } from './layout'
import { looseName, matchNames, numberedFor } from './names'

export interface HeaderMatch {
  /** For each field, its column, unless the file lacks it. */
  readonly columns: readonly (FileColumn | undefined)[]
  readonly issues: readonly SchemaIssue[]
}

const inOrder = (fields: readonly Field[]): FileColumn[] => fields.map((field, position) => ({ ...field, position }))

export const clashIssues = (header: Header | undefined, columns: HeaderMatch['columns']): SchemaIssue[] =>
  columns.flatMap(column => {
    const clash = column && header?.clash?.(column.position, column.schema)
    if (!column || !clash) return []
    const [expected, { found, unsupported }] = [describeSchema(column.schema), clash]
    const problem = unsupported
      ? 'which no codec holds: give a schema without it'
      : `which cannot be read as ${expected}`
    const message = `the column ${describeName(column.name)} is ${found}, ${problem}`
    return [{ message, column: column.name, expected, found }]
  })

export const OPTIONAL_ADVICE = 'If files may lack it, put the field in a t.partial, or give its codec a default'

const absence = (name: string, names: readonly string[]): SchemaIssue => {
  const issue = unknownName(name, names)
  return { ...issue, message: `${issue.message}${issue.message.endsWith('?') ? '' : '.'} ${OPTIONAL_ADVICE}` }
}

const byName = (fields: readonly Field[], { names, match }: Header): HeaderMatch => {
  const issues: SchemaIssue[] = []
  const wanted = fields.map(field => field.name)
  const matches = matchNames(wanted, numberedFor(wanted, names))
  const columns = fields.map((field, index): FileColumn | undefined => {
    const { name, schema } = field
    const [position, ...others] = matches[index]!
    const optional = match === 'sampled' ? schema.nullable : schema.missing === 'absent' || defaultOf(field)
    if (position === undefined && !optional) issues.push(absence(name, names))
    if (match === 'sampled') return { ...field, position: index }
    if (others.length > 0) {
      const message = `the header has ${others.length + 1} columns named ${describeName(name)}`
      issues.push({ message, column: name })
    }
    return position === undefined ? undefined : { ...field, position }
  })
  return { columns, issues }
}

const byPosition = (fields: readonly Field[], { names }: Header): HeaderMatch => {
  const message = `the rows have ${names.length} fields, but the schema has ${fields.length}`
  return { columns: inOrder(fields), issues: names.length === fields.length ? [] : [{ message }] }
}

/** Finds a schema's fields in a file, with everything that is wrong. Columns that the schema lacks are passed over. */
export const matchHeader = (schema: Schema, header: Header | undefined): HeaderMatch => {
  const fields = fileFieldsOf(schema)
  if (!header || (header.match === 'sampled' && !isSpread(schema))) return { columns: inOrder(fields), issues: [] }
  const positional = header.match === 'position' || (!isSpread(schema) && header.names.length === 1)
  const { columns, issues } = (positional ? byPosition : byName)(fields, header)
  return { columns, issues: [...issues, ...clashIssues(header, columns)] }
}

/**
 * Which of a file's `spare` names, those that no field takes, may be meant for a field that it lacks. Where the lack is
 * `expected`, as of an optional field, only a name that is much like the field's is worth a word.
 */
export const misnaming = (name: string, spare: readonly string[], expected: boolean): string | undefined => {
  const loose = looseName(name)
  const distance = (other: string): number => levenshtein(loose, looseName(other))
  const alike = (other: string): boolean =>
    loose.length > 3 && (distance(other) <= Math.round(loose.length / 4) || looseName(other).includes(loose))
  if (expected ? !spare.some(alike) : spare.length === 0) return undefined
  const nearest = spare.find(alike) ?? spare.reduce((a, b) => (distance(b) < distance(a) ? b : a))
  return `The nearest name that it has is ${describeName(nearest)}: if that is meant, rename the field in the schema.`
}

/** A misspelt optional field would otherwise pass for one that the file leaves out. */
export const warnOfAbsences = (
  file: { readonly name: string; readonly names: readonly string[]; readonly warn: Warn },
  present: readonly FileColumn[],
  row: Schema,
  precedents: Precedents,
): void => {
  const names = new Set(present.map(({ name }) => name))
  const positions = new Set(present.map(({ position }) => position))
  const spare = file.names.filter((_, position) => !positions.has(position))
  for (const field of fileFieldsOf(row)) {
    const outcome = defaultOf(field) ? 'has its default' : field.schema.missing === 'absent' && 'is always left out'
    const advice = outcome && !names.has(field.name) && misnaming(field.name, spare, true)
    if (advice && precedents.isNew(`${field.name} ${advice}`))
      file.warn(`${file.name} has no column ${describeName(field.name)}, so it ${outcome}. ${advice}`)
  }
}
