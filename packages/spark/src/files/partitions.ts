// The columns that files get from their paths: those of Hive partitions, and `fileColumn`.
//
// Spark finds partitions by itself, and skips them fastest that way. But it reads `007` as 7, takes each escaped byte for
// a character, fails on an empty value, and sees no folder above the one that it is given. So it is left to find them
// only where that gives the local readers' rows. Otherwise each value is taken from the file's path, as text.
import { SchemaError } from '@twinframe/core/errors'
import type { FileReadRequest } from '@twinframe/core/engine/engine-files'
import { simple, type Field, type Schema } from '@twinframe/core/schema/schema'
import { describeName } from '@twinframe/core/schema/user-value'
import { NULL_PARTITION, parsePartitionName, partitionColumnOf } from '@twinframe/io/bytes/partition-names'
import { fileFieldsOf } from '@twinframe/io/table/layout'
import {
  gapsIn,
  inferPartitionFields,
  inferPartitionType,
  isRecord,
  partitionsFor,
  withPathFields,
  type FilePath,
  type LakeOptions,
  type Partition,
} from '@twinframe/io/table/partitions'
import { identifier, quote } from '../sql/literals'
import { sql, type Sql } from '../sql/node'
import type { RawColumn, RawTable } from './scan'
import { FILE_PATH, type Table } from './source'
import { namesOf } from './spellings'

const decoded = (text: Sql): Sql => sql`url_decode(replace(${text}, '+', '%2B'))`

const pathText = (): Sql => decoded(FILE_PATH)

/** The text in the innermost of a row's folders that has one of some names before its `=`. */
const partitionText = (spellings: readonly string[]): Sql => {
  const names = spellings.map(name => name.replace(/[^\p{L}\p{N}]/gu, '\\$&')).join('|')
  const folder = sql`regexp_extract(${pathText()}, ${quote(`(?s)^.*/(?:${names})(=[^/]*)/`)}, 1)`
  const text = sql`substring(nullif(nullif(${folder}, ''), ${quote(`=${NULL_PARTITION}`)}), 2)`
  return decoded(sql`regexp_replace(${text}, '%(?![0-9A-Fa-f]{2})', '%25')`)
}

/** A field that folders give, and its partition in each file's path. */
interface PathField extends Field {
  readonly partitions: readonly (Partition | undefined)[]
}

const pathFieldsOf = (fields: readonly Field[], paths: readonly FilePath[]): PathField[] => {
  const found = paths.map(path => partitionsFor(fields, path))
  return fields
    .map((field, index) => ({ ...field, partitions: found.map(partitions => partitions[index]) }))
    .filter(({ partitions }) => partitions.some(Boolean))
}

const prevails = ({ partitions }: PathField): boolean => partitions.every(partition => partition?.isColumn)

/** Whether Spark would find a field by itself, with its type and its values. */
const isPlain = (field: PathField): boolean => {
  if (!prevails(field)) return false
  const texts = field.partitions.map(partition => partition!.text)
  const { kind, nullable } = inferPartitionType(field.partitions[0]!.column, texts)
  if (texts.includes('NULL') || (nullable && !field.schema.nullable)) return false
  if (kind === 'string') return field.schema.kind === kind && texts.some(text => /^(?!NaN|Inf)\p{L}/u.test(text ?? ''))
  return kind === 'int' ? ['int', 'long'].includes(field.schema.kind) : kind === 'date' && field.schema.kind === kind
}

/** How some files are read together with their paths. */
export interface PathColumns {
  /** Whether Spark must be kept from looking for partitions. */
  readonly hidesPartitions: boolean
  /** What is left of the user's schema for the files themselves. */
  readonly ownSchema: Schema | undefined
  /** The files' table, with the columns of their paths. */
  addTo(table: Table): Table
}

export const pathColumnsOf = (paths: readonly FilePath[], request: FileReadRequest): PathColumns => {
  const { schema, format, origin } = request
  const { fileColumn, partitionColumns } = request.options as LakeOptions
  const inferred = schema ? [] : inferPartitionFields(origin.verb, paths)
  const wanted = schema && isRecord(schema) ? schema.fields.filter(({ name }) => name !== fileColumn) : inferred
  const found = pathFieldsOf(wanted, paths)
  const isLake = paths.some(({ partitions }) => partitions.some(({ isColumn }) => isColumn))
  const hidesPartitions =
    partitionColumns !== undefined ||
    !found.every(isPlain) ||
    (isLake && (request.paths.length > 1 || (format === 'csv' && !schema))) ||
    (isLake && paths.some(({ name }) => /%|=\//.test(name)))
  const fields = hidesPartitions ? found : []
  const mixed = fields.find(field => !prevails(field) && field.partitions.some(partition => partition?.isColumn))
  if (mixed) {
    const message = `only some files are partitioned by ${describeName(mixed.name)}: on Spark, read each kind by itself`
    throw new SchemaError(origin.verb, [{ message, column: mixed.name }])
  }

  const ownField = (field: Field): Field[] => {
    const given = fields.find(({ name }) => name === field.name)
    if (field.name === fileColumn || (given && prevails(given))) return []
    return [given ? { ...field, schema: { ...field.schema, nullable: true, missing: 'absent' } } : field]
  }
  const ownSchema = schema && isRecord(schema) ? { ...schema, fields: schema.fields.flatMap(ownField) } : schema

  const textOf = ({ partitions }: PathField): Sql => {
    const columns = new Set(partitions.map(partition => partition?.column))
    const folders = [...new Set(paths.flatMap(({ name }) => name.split('/').slice(0, -1)))]
    const own = folders.filter(folder => partitionColumnOf(folder) && columns.has(parsePartitionName(folder)!.column))
    return partitionText([...new Set(own.map(folder => partitionColumnOf(folder)!))])
  }
  const textColumn = (name: string, node: Sql): RawColumn => ({
    name,
    node,
    schema: simple('string', true),
    isText: true,
  })

  const addTo = (table: Table): Table => {
    if (fields.length === 0 && fileColumn === undefined) return { ...table, schema: schema ?? table.schema }
    const raw = byName(table)
    const columns = new Map(raw.columns.map(column => [column.name, column]))
    const gaps = gapsIn({ names: namesOf(raw.columns), match: 'name' }, fields)
    for (const [index, field] of fields.entries()) {
      const own = columns.get(field.name)
      if (prevails(field) || gaps[index]) columns.set(field.name, textColumn(field.name, textOf(field)))
      // JSON is read with every field of the schema, so a gap shows only as null.
      else if (format === 'json' && own?.schema?.kind === 'string')
        columns.set(field.name, { ...own, node: sql`coalesce(${own.node ?? identifier(own.name)}, ${textOf(field)})` })
    }
    if (fileColumn !== undefined)
      columns.set(fileColumn, textColumn(fileColumn, sql`regexp_replace(${pathText()}, '^file:(//)?', '')`))
    return {
      raw: { ...raw, columns: [...columns.values()] },
      schema: schema ?? withPathFields(origin.verb, table.schema, hidesPartitions ? inferred : [], fileColumn),
    }
  }
  return { hidesPartitions, ownSchema, addTo }
}

/** A table whose columns are found by position, with the names of their fields. */
const byName = ({ raw, schema }: Table): RawTable => {
  if (raw.match !== 'position') return raw
  const names = namesOf(fileFieldsOf(schema))
  const columns = raw.columns.map((column, at) => ({ ...column, name: names[at]!, node: identifier(column.name) }))
  return { ...raw, columns, match: 'name' }
}
