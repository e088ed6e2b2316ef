import { SchemaError, type SchemaIssue } from '@twinframe/core/errors'
import { recordSchema, type Schema, type StructType } from '@twinframe/core/schema/schema'
import type { Watch } from '../bytes/input'
import { fileError } from '../bytes/file-error'
import { prefetched } from '../bytes/prefetch'
import { Precedents } from '../text/precedents'
import { defaultOf, type Constants } from './constants'
import type { FileColumn, Header, TableFile } from './file'
import { clashIssues, matchHeader, type HeaderMatch } from './header'
import { fileFieldsOf } from './layout'
import { matchNames } from './names'
import type { BoundFile } from './scan'
import { unknownAsText, widen } from './widen'

export interface Binding {
  readonly schema: Schema
  readonly files: readonly BoundFile[]
}

/** A file's header, matched with those of a schema's fields that its path does not give. */
interface FileMatch extends HeaderMatch {
  readonly schema: Schema
}

/** Says each mistake once, however many files have it. */
const issuesOf = (files: readonly TableFile[], matches: readonly HeaderMatch[]): SchemaIssue[] => {
  const mistakes = new Map<string, { readonly issue: SchemaIssue; readonly names: string[] }>()
  matches.forEach(({ issues }, index) => {
    for (const issue of issues) {
      // The advice on a missing column lists the file's others, which may differ.
      const key = issue.suggestions ? `missing ${issue.column}` : issue.message
      if (!mistakes.get(key)?.names.push(files[index]!.name)) mistakes.set(key, { issue, names: [files[index]!.name] })
    }
  })
  return Array.from(mistakes.values(), ({ issue, names: [first, ...others] }) => {
    const more = others.length > 1 ? `${others.length} more files` : others[0]
    return { ...issue, message: `in ${first}${more ? ` and ${more}` : ''}, ${issue.message}` }
  })
}

const bindMatches = (verb: string, files: readonly TableFile[], matches: readonly FileMatch[]): BoundFile[] => {
  const issues = issuesOf(files, matches)
  if (issues.length > 0) throw new SchemaError(verb, issues)
  const precedents = new Precedents()
  return files.map((file, index): BoundFile => {
    const { columns, schema } = matches[index]!
    const present = columns.filter(column => column !== undefined)
    const scan = file.bind(present, schema, precedents)
    return { name: file.name, isSmall: file.isSmall, prefetch: file.prefetch, columns, constants: [], scan }
  })
}

/** A schema without the fields that have constants. */
export const withoutConstants = (schema: Schema, constants: Constants): Schema =>
  schema.kind === 'struct' && constants.some(Boolean)
    ? { ...schema, fields: schema.fields.filter((_, index) => !constants[index]) }
    : schema

/** Matches every file's header with the user's schema. `constantsOf` gives the fields that a file need not have. */
export const bindTo = async (
  verb: string,
  files: readonly TableFile[],
  schema: Schema,
  constantsOf: (file: number, header: Header | undefined) => Constants = () => [],
): Promise<Binding> => {
  const matches: (FileMatch & { readonly given: Constants })[] = []
  for (const [index, file] of files.entries()) {
    const header = await file.header()
    const given = constantsOf(index, header)
    const own = withoutConstants(schema, given)
    matches.push({ ...matchHeader(own, header), schema: own, given })
  }
  const fields = fileFieldsOf(schema)
  const defaults = fields.map(defaultOf)
  const bound = bindMatches(verb, files, matches).map((file, index) => {
    const { given } = matches[index]!
    let next = 0
    const columns = fields.map((_, field) => (given[field] ? undefined : file.columns[next++]))
    return {
      ...file,
      columns,
      constants: columns.map((column, at) => (column ? undefined : (given[at] ?? defaults[at]))),
    }
  })
  return { schema, files: bound }
}

/** A file's columns, under the names that earlier files gave to the same ones. */
const renamedAsIn = ({ fields }: StructType, columns: readonly FileColumn[]): FileColumn[] => {
  const names = columns.map(({ name }) => name)
  const known = fields.map(({ name }) => name)
  matchNames(known, names).forEach(([position], index) => position !== undefined && (names[position] = known[index]!))
  return columns.map((column, index) => ({ ...column, name: names[index]! }))
}

/** Finds one schema for all the files: every column that any has, with a type that holds its values in all. */
export const bindInferred = async (
  verb: string,
  files: readonly TableFile[],
  isText: boolean,
  { onProgress, ...watch }: Watch,
): Promise<Binding> => {
  let merged: Schema<StructType> | undefined
  const found: FileColumn[][] = []
  for await (const [index, file] of prefetched(files, watch.signal)) {
    const own = await file.infer({ ...watch, onProgress: fraction => onProgress?.((index + fraction) / files.length) })
    found.push(merged ? renamedAsIn(merged, own) : own)
    if (own.length === 0) continue
    const row = recordSchema(found[index]!.map(({ name, schema }) => ({ name, schema })))
    merged = merged ? (widen(merged, row, isText ? 'text' : 'first') as Schema<StructType>) : row
  }
  if (!merged) throw fileError(files[0]!.name, 'it is empty, so that its columns are not known: give a schema')

  const schema = isText ? (unknownAsText(merged) as Schema<StructType>) : merged
  const matches: FileMatch[] = []
  for (const [index, file] of files.entries()) {
    const positions = new Map(found[index]!.map(({ name, position }) => [name, position]))
    const columns = schema.fields.map(field => {
      const position = positions.get(field.name)
      return position === undefined ? undefined : { ...field, position }
    })
    matches.push({ schema, columns, issues: isText ? [] : clashIssues(await file.header(), columns) })
  }
  return { schema, files: bindMatches(verb, files, matches) }
}
