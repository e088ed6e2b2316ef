import { toValues } from '@twinframe/core/engine/column-data'
import { PipelineError, type Origin } from '@twinframe/core/errors'
import { recordSchema, type Schema } from '@twinframe/core/schema/schema'
import type { RemoteRead } from '@twinframe/io/remote-files'
import { fileFieldsOf, isSpread } from '@twinframe/io/table/layout'
import { fromArrow } from '../arrow'
import type { DataSource, RelationMessage } from '../connect/protocol'
import type { Session } from '../connect/session'
import type { SparkPlan } from '../plan'
import { jsonShape, namedType, schemaOfType, TEXT } from './data-types'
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

const columnsIn = async (session: Session, relation: RelationMessage, long?: 'int'): Promise<RawTable['columns']> =>
  (await session.columnsOf(relation)).map(({ name, dataType, nullable }) => ({
    name,
    schema: schemaOfType(dataType, nullable, long),
  }))

type Source = Pick<RawTable, 'description' | 'file'> & { readonly dataSource: DataSource }

const csv = async (session: Session, { dataSource, ...source }: Source, { schema, options, origin }: RemoteRead) => {
  const withOptions = { ...dataSource, options: { ...CSV_OPTIONS, ...dataSource.options } }
  const columns = await columnsIn(session, reading(withOptions))
  const raw: RawTable = {
    ...source,
    relation: reading(withOptions),
    columns,
    match: options.header === false ? 'position' : 'name',
    decimalMark: (options.decimal as string | undefined) ?? '.',
    emptyIsNull: true,
    assumesUtf8: options.encoding === undefined,
  }
  return scanPlan(raw, schema ?? (await inferCsv(session, raw)), origin)
}

/** Read as lines, an array over several is an error. Read as an array, lines after the first would be lost unseen. */
const holdsArray = async (session: Session, { paths }: DataSource): Promise<boolean> => {
  const lines = reading({ format: 'text', paths, options: {} })
  const [first] = await stringsIn(session, { limit: { input: selecting(lines, ['left(ltrim(value), 2)']), limit: 1 } })
  return /^\ufeff?\[/.test(first ?? '')
}

const json = async (session: Session, { dataSource, ...source }: Source, { schema, options, origin }: RemoteRead) => {
  if (schema && !(isSpread(schema) && schema.form === 'record')) {
    throw new PipelineError(`${origin.verb}: Spark reads JSON only as objects, so the schema must be a record`)
  }
  const multiLine = options.lines !== true && (await holdsArray(session, dataSource))
  const withOptions = { ...dataSource, options: { multiLine: String(multiLine), mode: 'FAILFAST' } }
  const table = { ...source, match: 'name', decimalMark: '.', assumesUtf8: false } as const
  const wanted =
    schema ??
    ownSchema(
      { ...table, relation: reading(withOptions), columns: await columnsIn(session, reading(withOptions), 'int') },
      origin,
    )
  const columns = fileFieldsOf(wanted).map(field => ({ name: field.name, schema: jsonShape(field.schema) }))
  const relation = reading({ ...withOptions, schema: namedType(recordSchema(columns)) })
  // Now, rather than at an action, is when a path that does not exist is reported.
  await session.columnsOf(relation)
  return scanPlan({ ...table, relation, columns }, wanted, origin)
}

const typed = async (
  session: Session,
  source: Pick<RawTable, 'relation' | 'description' | 'file'>,
  schema: Schema | undefined,
  origin: Origin,
) => {
  const raw: RawTable = { ...source, columns: await columnsIn(session, source.relation), match: 'name' }
  return scanPlan(raw, schema ?? ownSchema(raw, origin), origin)
}

/** The plan that reads files where the cluster sees them. */
export const readFiles = (session: Session, request: RemoteRead): Promise<SparkPlan> => {
  const { format, paths, schema, origin } = request
  const dataSource = { format, paths, options: sparkOptions(request.options, READ_OPTIONS[format]!, origin) }
  const source = { description: paths.join(', '), file: FILE_PATH }
  if (format === 'parquet') return typed(session, { ...source, relation: reading(dataSource) }, schema, origin)
  return (format === 'csv' ? csv : json)(session, { ...source, dataSource }, request)
}

export const readTable = async (
  session: Session,
  name: string,
  schema: Schema | undefined,
  origin: Origin,
): Promise<SparkPlan> => {
  const relation = { read: { namedTable: { unparsedIdentifier: name } } }
  // Only a table that is made of files has their names. `input_file_name` does for any, but stops filters reaching it.
  const file = await session.columnsOf(selecting(relation, [FILE_PATH])).then(
    () => FILE_PATH,
    () => 'input_file_name()',
  )
  return typed(session, { relation, description: name, file }, schema, origin)
}
