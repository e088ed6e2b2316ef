import { toValues } from '@twinframe/core/engine/column-data'
import type { RunOptions } from '@twinframe/core/engine/computation-engine'
import type { FileReadRequest } from '@twinframe/core/engine/engine-files'
import type { Schema } from '@twinframe/core/schema/schema'
import type { Warn } from '@twinframe/io/table/file'
import { fromArrow } from '../connect/arrow'
import type { DataSource, RelationMessage, StructField } from '../connect/protocol'
import { limiting, reading, selecting } from '../connect/relations'
import type { Session } from '../connect/session'
import { list, raw, sql, type Sql } from '../sql/node'
import { columnList, schemaOfType, TEXT } from './data-types'
import type { Place } from './file-system'
import type { RawTable } from './scan'

// What the readers of all formats share.

/** What can be asked of a session about some files. */
export type Inquiry = Pick<Session, 'query' | 'columnsOf' | 'filesOf' | 'explain' | 'parseType'>

/** A session whose every question takes these options. */
export const inquiryOf = (session: Session, options: RunOptions): Inquiry => ({
  query: root => session.query(root, options),
  columnsOf: root => session.columnsOf(root, options),
  filesOf: root => session.filesOf(root, options),
  explain: root => session.explain(root, options),
  parseType: text => session.parseType(text, options),
})

export const FILE_PATH = sql`_metadata.file_path`

/** The column of `asText`. Its usual name, `value`, could be a partition's too. */
const TEXT_COLUMN = 'twinframe_text'

export const FILE_TEXT = raw(TEXT_COLUMN)

/** Those of a reader's options that say where its files are, rather than how they are parsed. */
export const locating = (options: DataSource['options']): DataSource['options'] =>
  Object.fromEntries(
    Object.entries(options).filter(([name]) => name.startsWith('fs.') || name === 'recursiveFileLookup'),
  )

/** Each line of some files, or each whole file. */
export const asText = ({ paths, options }: DataSource, wholeFiles = false): RelationMessage =>
  reading({
    format: 'text',
    paths,
    schema: `${TEXT_COLUMN} string`,
    options: { ...locating(options), wholetext: String(wholeFiles) },
  })

/** As much of a text as a message quotes. */
export const excerptOf = (text: Sql): Sql => sql`left(${text}, 200)`

/** The strings in a relation of one column. */
export const stringsIn = async (session: Inquiry, relation: RelationMessage): Promise<string[]> => {
  const strings: string[] = []
  for await (const stream of session.query(relation)) {
    for (const { data, length } of fromArrow(stream)) strings.push(...(toValues(data, TEXT, length) as string[]))
  }
  return strings
}

/** Two strings from one of a relation's rows, unless it has none. */
export const firstIn = async (
  session: Inquiry,
  relation: RelationMessage,
  items: readonly [Sql, Sql],
): Promise<[string, string] | undefined> => {
  const [found] = await stringsIn(session, limiting(selecting(relation, [sql`to_json(array(${list(items)}))`]), 1))
  return found === undefined ? undefined : (JSON.parse(found) as [string, string])
}

export const columnsOf = (fields: readonly StructField[], long?: 'int'): RawTable['columns'] =>
  fields.map(({ name, dataType, nullable }) => ({ name, schema: schemaOfType(dataType, nullable, long) }))

/** Files with the columns that Spark finds in them. It is told those from then on, so that no action looks again. */
export const open = async (session: Inquiry, source: DataSource, long?: 'int'): Promise<RawTable> => {
  const fields = await session.columnsOf(reading(source))
  const columns = columnsOf(fields, long)
  const schema = columnList(fields.filter((_, position) => columns[position]!.schema))
  const [first, ...others] = source.paths.map(path => path.replace(/\\(.)/g, '$1'))
  const description = others.length > 2 ? `${first} and ${others.length} more` : [first, ...others].join(', ')
  return { relation: reading({ ...source, schema }), description, columns, match: 'name', file: FILE_PATH }
}

/** A request, and what its paths were found to stand for. */
export interface Reading extends FileReadRequest {
  readonly files: readonly Place[]
  readonly warn: Warn
}

/** Files as Spark reads them, and the schema that they are to be read as. */
export interface Table {
  readonly raw: RawTable
  readonly schema: Schema
}

export type Reader = (session: Inquiry, source: DataSource, request: Reading) => Promise<Table>
