import { toValues } from '@twinframe/core/engine/column-data'
import { SchemaError, type Origin } from '@twinframe/core/errors'
import type { Schema } from '@twinframe/core/schema/schema'
import type { RemoteRead } from '@twinframe/io/remote-files'
import { fileFieldsOf, isSpread } from '@twinframe/io/table/layout'
import { fromArrow } from '../arrow'
import type { DataSource, RelationMessage, StructField } from '../connect/protocol'
import type { Session } from '../connect/session'
import type { SparkPlan } from '../plan'
import { identifier } from '../sql/literals'
import { columnList, jsonShape, namedType, schemaOfType, TEXT } from './data-types'
import { inferCsv } from './infer-csv'
import { READ_OPTIONS, sparkOptions } from './options'
import { ownSchema, scanPlan, selecting, type RawTable } from './scan'

const FILE_PATH = '_metadata.file_path'

const CSV_OPTIONS = {
  header: 'true',
  // As RFC 4180 has it: a quote is doubled, and a quoted field may hold a line end.
  escape: '"',
  multiLine: 'true',
  unescapedQuoteHandling: 'RAISE_ERROR',
  // With the default, the empty string, a quoted empty field would be null as well.
  nullValue: '\0twinframe null\0',
  // Compares every file's header with the first, rather than going by position.
  enforceSchema: 'false',
  mode: 'FAILFAST',
}

export const reading = (dataSource: DataSource): RelationMessage => ({ read: { dataSource } })

/** The strings in a relation of one column. */
export const stringsIn = async (session: Session, relation: RelationMessage): Promise<string[]> => {
  const strings: string[] = []
  for await (const stream of session.query(relation)) {
    for (const { data, length } of fromArrow(stream)) strings.push(...(toValues(data, TEXT, length) as string[]))
  }
  return strings
}

const columnsOf = (fields: readonly StructField[], long?: 'int'): RawTable['columns'] =>
  fields.map(({ name, dataType, nullable }) => ({ name, schema: schemaOfType(dataType, nullable, long) }))

/** Files with the columns that Spark finds in them. It is told those from then on, so that no action looks again. */
const open = async (session: Session, source: DataSource, long?: 'int'): Promise<RawTable> => {
  const fields = await session.columnsOf(reading(source))
  const columns = columnsOf(fields, long)
  const schema = columnList(fields.filter((_, position) => columns[position]!.schema))
  const description = source.paths.join(', ')
  return { relation: reading({ ...source, schema }), description, columns, match: 'name', file: FILE_PATH }
}

type Reader = (session: Session, source: DataSource, request: RemoteRead) => Promise<SparkPlan>

const csv: Reader = async (session, source, { schema, options, origin }) => {
  const raw: RawTable = {
    ...(await open(session, { ...source, options: { ...CSV_OPTIONS, ...source.options } })),
    match: options.header === false ? 'position' : 'name',
    decimalMark: (options.decimal as string | undefined) ?? '.',
    emptyIsNull: true,
    assumesUtf8: options.encoding === undefined,
  }
  return scanPlan(raw, schema ?? (await inferCsv(session, raw)), origin)
}

/** Read as lines, an array over several is an error. Read as an array, lines after the first would be lost unseen. */
const holdsArray = async (session: Session, { paths }: DataSource): Promise<boolean> => {
  const starts = selecting(reading({ format: 'text', paths, options: {} }), ['left(ltrim(value), 2)'])
  const lines = await stringsIn(session, { limit: { input: starts, limit: 100 } })
  return /^\s*\[/.test(lines.join(''))
}

const json: Reader = async (session, given, { schema, options, origin }) => {
  if (schema && !(isSpread(schema) && schema.form === 'record')) {
    throw new SchemaError(origin.verb, [
      { message: 'Spark reads JSON only as objects, so the schema must be a record' },
    ])
  }
  const multiLine = options.lines !== true && (await holdsArray(session, given))
  const source = { ...given, options: { multiLine: String(multiLine), mode: 'FAILFAST' } }
  const wanted = schema ?? ownSchema(await open(session, source, 'int'), origin)
  const shape = fileFieldsOf(wanted).map(field => `${identifier(field.name)} ${namedType(jsonShape(field.schema))}`)
  return scanPlan(
    { ...(await open(session, { ...source, schema: shape.join(', ') })), decimalMark: '.' },
    wanted,
    origin,
  )
}

const parquet: Reader = async (session, source, { schema, origin }) => {
  const raw = await open(session, source)
  return scanPlan(raw, schema ?? ownSchema(raw, origin), origin)
}

/** The plan that reads files where the cluster sees them. */
export const readFiles = (session: Session, request: RemoteRead): Promise<SparkPlan> => {
  const { format, paths, origin } = request
  const options = sparkOptions(request.options, READ_OPTIONS[format]!, origin)
  return { csv, json, parquet }[format](session, { format, paths, options }, request)
}

export const readTable = async (
  session: Session,
  name: string,
  schema: Schema | undefined,
  origin: Origin,
): Promise<SparkPlan> => {
  const relation = { read: { namedTable: { unparsedIdentifier: name } } }
  const columns = columnsOf(await session.columnsOf(relation))
  // Only a table that is made of files has their names. `input_file_name` does for any, but stops filters reaching it.
  const file = await session.columnsOf(selecting(relation, [FILE_PATH])).then(
    () => FILE_PATH,
    () => 'input_file_name()',
  )
  const raw: RawTable = { relation, description: name, columns, match: 'name', file }
  return scanPlan(raw, schema ?? ownSchema(raw, origin), origin)
}
