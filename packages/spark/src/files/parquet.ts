import { DataError, PipelineError, SchemaError, type SchemaIssue } from '@twinframe/core/errors'
import { recordSchema, storedPartsOf, timeUnitOf, type Field, type Schema } from '@twinframe/core/schema/schema'
import { describeName } from '@twinframe/core/schema/user-value'
import { isMoment } from '@twinframe/io/table/convert'
import { fileFieldsOf, someLevel } from '@twinframe/io/table/layout'
import { posix } from 'node:path'
import type { DataSource } from '../connect/protocol'
import { neededColumns, readBy } from './parquet-columns'
import { footersOf, type Footer } from './parquet-footers'
import { unitIssues, withNanoseconds, withPlainTimestamps } from './parquet-times'
import { partFileOf } from './part-files'
import { ownSchema, type RawTable } from './scan'
import { open, type Inquiry, type Reader, type Reading } from './source'
import { namesOf, spellingsOf } from './spellings'

const ADVICE = 'Read each kind of file by itself, and put them together with unionByName'

/** To Spark, each spelling is a column or a field of its own, which is null in the files that have another. */
const spellingIssues = (from: Schema, to: Schema, column?: string): SchemaIssue[] => {
  if (from.kind !== 'struct' || to.kind !== 'struct' || to.form !== 'record') {
    const [found, wanted] = [storedPartsOf(from), storedPartsOf(to)]
    return wanted.flatMap((part, index) => (found[index] ? spellingIssues(found[index], part, column) : []))
  }
  return spellingsOf(namesOf(to.fields), namesOf(from.fields)).flatMap((spellings, index) => {
    const { name, schema } = to.fields[index]!
    const closest = from.fields.find(field => field.name === spellings[0])
    if (!closest) return []
    if (!schema.nullable || spellings.length === 1) return spellingIssues(closest.schema, schema, column ?? name)
    const subject = column === undefined ? 'the column' : `a field of ${describeName(column)}`
    const message = `${subject} is spelled ${spellings.map(describeName).join(' and ')}; give the schema a field for each`
    return [{ column: column ?? name, message }]
  })
}

const TYPE_TROUBLE = /\[(CANNOT_MERGE_SCHEMAS|PARQUET_TYPE_|DECIMAL_PRECISION_|COLUMN_ALREADY_EXISTS)/

/** The files, and their footers if it took those to open them. */
const openFiles = async (
  session: Inquiry,
  source: DataSource,
  { schema, files, origin }: Reading,
): Promise<{ raw: RawTable; footers?: readonly Footer[] }> => {
  try {
    return { raw: await open(session, source) }
  } catch (error) {
    if (!(error instanceof PipelineError && TYPE_TROUBLE.test(error.message))) throw error
    const footers = schema ? await footersOf(session, { files, options: source.options }, 'all') : []
    const needed = schema && footers.length === files.length && neededColumns(footers, schema)
    if (needed) return { raw: await open(session, { ...source, schema: needed }), footers }
    const problem =
      error instanceof DataError && error.message.includes('[CANNOT_MERGE_SCHEMAS]')
        ? `a column's type differs between the files. ${ADVICE}`
        : 'Spark cannot read one of the columns. Give a schema without it, or use a local engine'
    throw new SchemaError(origin.verb, [{ message: `${problem}. ${error.message}` }])
  }
}

/** Whether it matters what a column's BIGINTs stand for, or whether its times have more digits than Spark gives. */
const needsFooters = (found: Schema, wanted: Schema | undefined, fileCount: number): boolean => {
  if (wanted && someLevel(wanted, level => timeUnitOf(level) === 'nanosecond')) return true
  const mayBeTime = !wanted || someLevel(wanted, level => isMoment(level) || timeUnitOf(level))
  return someLevel(found, ({ kind }) => kind === 'long') && (mayBeTime || fileCount > 1)
}

const typedColumns = ({ columns }: RawTable): Field[] => columns.filter((column): column is Field => !!column.schema)

export const parquet: Reader = async (session, source, request) => {
  const { schema, origin } = request
  const opened = await openFiles(session, source, request)
  const found = typedColumns(opened.raw)
  const used = schema ? readBy(schema, found) : found.map((field): [Field, undefined] => [field, undefined])
  // Spark itself writes neither nanoseconds nor Arrow's durations.
  const files = request.files.filter(({ path }) => !partFileOf(posix.basename(path)))
  const isUnsure = used.some(([field, wanted]) => needsFooters(field.schema, wanted, files.length))
  const footers =
    opened.footers ?? (isUnsure ? await footersOf(session, { files, options: source.options }, 'sample') : [])

  const issues = [
    ...(schema ? spellingIssues(recordSchema(found), recordSchema(fileFieldsOf(schema))) : []),
    ...used.flatMap(([field, wanted]) => unitIssues(field, wanted ?? field.schema, footers, ADVICE)),
  ]
  if (issues.length > 0) throw new SchemaError(origin.verb, issues)
  const columns = opened.raw.columns.map(({ name, schema }) => ({
    name,
    schema: schema && withNanoseconds({ name, schema }, footers),
  }))
  const raw = { ...opened.raw, columns, mergesFiles: request.files.length > 1 }
  return { raw, schema: schema ?? withPlainTimestamps(ownSchema(raw, origin)) }
}
