import type { Schema } from '@twinframe/core/schema/schema'
import { fileFieldsOf } from '@twinframe/io/table/layout'
import { posix } from 'node:path'
import { selecting } from '../connect/relations'
import { identifier } from '../sql/literals'
import { list, sql } from '../sql/node'
import { isUnnamed, requireText, warnOfDoubts } from './csv-doubts'
import { requireClosedQuotes, requireNoEmptyLines } from './csv-lines'
import { literally } from './file-system'
import { inferCsv } from './infer-csv'
import { keysFor } from './json-keys'
import { bindColumns, type RawTable } from './scan'
import { open, type Inquiry, type Reader } from './source'
import { namesOf } from './spellings'

const OPTIONS = {
  header: 'true',
  sep: ',',
  // As RFC 4180 has it: a quote is doubled, and a quoted field may hold a line end.
  quote: '"',
  escape: '"',
  multiLine: 'true',
  unescapedQuoteHandling: 'RAISE_ERROR',
  // With the default, the empty string, a quoted empty field would be null as well.
  nullValue: '\0twinframe null\0',
  // Compares every file's header with the first, rather than going by position.
  enforceSchema: 'false',
  mode: 'FAILFAST',
}

/** The keys of the JSON in any field that may spell those of a schema's nested records. */
const nestedKeys = (session: Inquiry, { relation, columns }: RawTable, schema: Schema): Promise<string[]> => {
  const texts = columns.map(({ name }) => sql`string(${identifier(name)})`)
  const fields = selecting(relation, [sql`explode(array(${list(texts)})) AS field`])
  const wanted = fileFieldsOf(schema).map(field => field.schema)
  return keysFor(session, fields, sql`field`, wanted)
}

export const csv: Reader = async (session, files, request) => {
  const { schema, options, origin } = request
  const source = { ...files, options: { ...OPTIONS, ...files.options } }
  const opened = await open(session, source)
  const isOneFile =
    request.files.length === 1 && files.paths[0]!.endsWith(literally(posix.basename(request.files[0]!.path)))
  // Spark's comparison of headers fails on a column without a name, such as pandas writes. One file needs none.
  const isUncompared = options.header !== false && isOneFile && namesOf(opened.columns).some(isUnnamed)
  const raw: RawTable = {
    ...(isUncompared
      ? await open(session, { ...source, options: { ...source.options, enforceSchema: 'true' } })
      : opened),
    match: options.header === false ? 'position' : 'name',
    decimalMark: (options.decimal as string | undefined) ?? '.',
    binary: options.binary as RawTable['binary'],
    emptyIsNull: true,
    assumesUtf8: options.encoding === undefined,
  }
  requireText(raw)
  // A header that does not fit is reported before any pass over the files.
  if (schema) bindColumns(raw, schema, origin)
  await requireClosedQuotes(session, source, origin)
  if (raw.columns.length === 1 && (!schema || fileFieldsOf(schema).every(field => field.schema.nullable))) {
    await requireNoEmptyLines(session, source, { exceptAtEnd: !schema }, origin)
  }
  const settled = schema ?? (await inferCsv(session, raw))
  const columns = bindColumns(raw, settled, origin).filter(column => column !== undefined)
  await warnOfDoubts(session, source, raw, columns, request)
  return { raw: { ...raw, keys: schema && (await nestedKeys(session, raw, schema)) }, schema: settled }
}
