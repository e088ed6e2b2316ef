import type { Origin } from '@twinframe/core/errors'
import type { Schema } from '@twinframe/core/schema/schema'
import type { RemoteRead } from '@twinframe/io/remote-files'
import type { Session } from '../connect/session'
import type { SparkPlan } from '../plan'
import { readingTable, selecting } from '../relations'
import { inferCsv } from './infer-csv'
import { json } from './json'
import { READ_OPTIONS, sparkOptions } from './options'
import { parquet } from './parquet'
import { ownSchema, scanPlan, type RawTable } from './scan'
import { columnsOf, FILE_PATH, inquiryOf, open, type Reader } from './source'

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

/** The plan that reads files where the cluster sees them. */
export const readFiles = (session: Session, request: RemoteRead): Promise<SparkPlan> => {
  const { format, paths, origin } = request
  const options = sparkOptions(request.options, READ_OPTIONS[format]!, origin)
  return { csv, json, parquet }[format](inquiryOf(session, request), { format, paths, options }, request)
}

export const readTable = async (
  session: Session,
  name: string,
  schema: Schema | undefined,
  origin: Origin,
): Promise<SparkPlan> => {
  const relation = readingTable(name)
  const columns = columnsOf(await session.columnsOf(relation))
  // Only a table that is made of files has their names. `input_file_name` does for any, but stops filters reaching it.
  const file = await session.columnsOf(selecting(relation, [FILE_PATH])).then(
    () => FILE_PATH,
    () => 'input_file_name()',
  )
  const raw: RawTable = { relation, description: name, columns, match: 'name', file }
  return scanPlan(raw, schema ?? ownSchema(raw, origin), origin)
}
