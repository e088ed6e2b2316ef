// The columns that a file's path gives its rows: one for each Hive partition that it lies in, and `fileColumn`. They come
// from the path alone, so they are the same for a local file, an object in a bucket, and a file that Spark lists.
import { SchemaError } from '@twinframe/core/errors'
import { recordSchema, simple, type Field, type Schema, type SimpleKind } from '@twinframe/core/schema/schema'
import type { StructType } from '@twinframe/core/schema/schema'
import { describeName } from '@twinframe/core/schema/user-value'
import type { Value } from '@twinframe/core/schema/value'
import { parsePartitionName, unescaped, type PartitionName } from '../bytes/partition-names'
import { parseScalar } from '../text/parse'
import { isNested } from '../text/print'
import { misfit } from '../text/reading'
import { constantOf, type Constants } from './constants'
import { warnOfCut, type Header, type Warn } from './file'
import { fileFieldsOf, isSpread } from './layout'
import { looseName, matchNames } from './names'

/** The options of a reader that are about its files' paths. */
export interface LakeOptions {
  /**
   * Whether folders such as `year=2024` give columns. By default those inside a folder that is read do, and any other
   * gives only a field of the schema that the file lacks. With `true`, all in the path do. With `false`, none does.
   */
  readonly partitionColumns?: boolean
  /** Gives no rows, rather than an error, where there is no file yet. It takes a `schema` to say what the columns are. */
  readonly allowEmpty?: boolean
  /** The name of a column for the path of each row's file. It is added, unless the schema has it. */
  readonly fileColumn?: string
}

export const noFilesToInfer = (verb: string): SchemaError =>
  new SchemaError(verb, [
    { message: 'there are no files to tell the columns by: with the option allowEmpty, give a schema' },
  ])

export interface Partition extends PartitionName {
  /** Whether it is a column in its own right, and prevails over the file's. Otherwise it only fills a gap in the file. */
  readonly isColumn: boolean
}

export interface FilePath {
  readonly name: string
  /** From the outermost. */
  readonly partitions: readonly Partition[]
}

const WEB_ADDRESS = /^https?:\/\//i
const SEPARATOR = typeof process === 'object' && process.platform === 'win32' ? /[/\\]/ : '/'

const namesIn = (path: string): string[] =>
  WEB_ADDRESS.test(path) ? path.split(/[?#]/)[0]!.split('/').slice(3).map(unescaped) : path.split(SEPARATOR)

/** The path of a file that a reader found at `source`, which is a file, a folder or a glob. */
export const filePathOf = (name: string, source: string, { partitionColumns }: LakeOptions): FilePath => {
  if (partitionColumns === false) return { name, partitions: [] }
  const [own, spelt] = [namesIn(name), namesIn(source)]
  const isGlob = spelt.some(part => /[*?[{]/.test(part) && !own.includes(part))
  const partitions = new Map<string, Partition>()
  for (const folder of own.slice(0, -1)) {
    const partition = parsePartitionName(folder)
    if (!partition) continue
    const at = spelt.indexOf(folder)
    if (at >= 0) spelt.splice(at, 1)
    partitions.set(partition.column, { ...partition, isColumn: partitionColumns ?? (!isGlob && at < 0) })
  }
  return { name, partitions: [...partitions.values()] }
}

export const isRecord = (schema: Schema): schema is Schema<StructType> => isSpread(schema) && schema.form === 'record'

/** A schema with the field that `fileColumn` names. */
export const withFileColumn = (verb: string, schema: Schema, name: string | undefined): Schema => {
  if (name === undefined) return schema
  const refuse = (problem: string): never => {
    throw new SchemaError(verb, [{ message: `the option fileColumn ${problem}`, column: name }])
  }
  if (!isRecord(schema)) return refuse('needs rows that are records')
  const field = schema.fields.find(field => field.name === name)
  if (field) return field.schema.kind === 'string' ? schema : refuse(`names ${describeName(name)}, which is no string`)
  if (schema.custom || schema.refinement)
    refuse(`needs the field ${describeName(name)} in a codec that checks whole rows`)
  return { ...schema, fields: [...schema.fields, { name, schema: simple('string') }] }
}

/** The stored value that a folder's name spells. It throws a `Misfit` if there is none. */
export const partitionValueOf = (text: string | null, schema: Schema, onCut = (): void => undefined): Value => {
  if (text === null && schema.nullable) return null
  if (text === null) throw misfit(schema, null, "it is in the partition of nulls: make the schema's field nullable")
  if (isNested(schema)) throw misfit(schema, text, "a partition's value is a scalar")
  return parseScalar(text, schema as Parameters<typeof parseScalar>[1], { decimal: '.', onCut })
}

/** For each field, the partition of its name, if there is one. */
export const partitionsFor = (fields: readonly Field[], { partitions }: FilePath): (Partition | undefined)[] => {
  if (partitions.length === 0) return []
  const [names, columns] = [fields.map(({ name }) => name), partitions.map(({ column }) => column)]
  return matchNames(names, columns).map(positions => partitions[positions.at(-1) ?? -1])
}

/** Whether a file lacks each of some fields. */
export const gapsIn = (header: Header | undefined, fields: readonly Field[]): boolean[] => {
  if (!header) return fields.map(() => false)
  if (header.match === 'position') return fields.map(() => header.names.length < fields.length)
  const names = fields.map(({ name }) => name)
  return matchNames(names, header.names).map(positions => positions.length === 0)
}

/** The values that a path gives to a schema's fields. Without the file's header, only those that need none. */
export const pathConstants = (
  schema: Schema,
  path: FilePath,
  { fileColumn, warn }: LakeOptions & { readonly warn: Warn },
  header?: Header,
): Constants => {
  if (!isRecord(schema) || (path.partitions.length === 0 && fileColumn === undefined)) return []
  const partitions = partitionsFor(schema.fields, path)
  const others = schema.fields.filter(({ name }, index) => name !== fileColumn && !partitions[index]?.isColumn)
  const gaps = gapsIn(header, others)
  return schema.fields.map((field, index) => {
    if (field.name === fileColumn) return constantOf(field, () => path.name)
    const partition = partitions[index]
    if (!partition || !(partition.isColumn || gaps[others.indexOf(field)])) return undefined
    return constantOf(field, () => partitionValueOf(partition.text, field.schema, () => warnOfCut(warn, field.name)))
  })
}

const INTEGER = /^(0|-?[1-9]\d*)$/
const DAY = String.raw`\d{4}-\d\d-\d\d`

/** The first that spells every value is a column's type. A leading or a trailing zero makes a code, which is text. */
const INFERRED: readonly (readonly [SimpleKind, (text: string, column: string) => boolean])[] = [
  [
    'int',
    (text, column) => INTEGER.test(text) || (/^0\d$/.test(text) && /^(month|week|day|hour|minute)$/i.test(column)),
  ],
  ['long', text => INTEGER.test(text)],
  ['double', text => /^-?\d+(\.\d+)?$/.test(text) && String(Number(text)) === text.replace(/\.0$/, '')],
  ['date', text => new RegExp(`^${DAY}$`).test(text)],
  ['timestamp', text => new RegExp(String.raw`^${DAY}([T ]\d\d:\d\d:\d\d(\.\d+)?(Z|[+-]\d\d(:?\d\d)?)?)?$`).test(text)],
]

const reads = (text: string, kind: SimpleKind): boolean => {
  try {
    partitionValueOf(text, simple(kind))
    return true
  } catch {
    return false
  }
}

/** The type of a partition column that no schema speaks of. */
export const inferPartitionType = (column: string, texts: readonly (string | null)[]): Schema => {
  // DuckDB once wrote a null as NULL. Among strings, that could as well be one of them.
  const present = [...new Set(texts)].filter((text): text is string => text !== null && text !== 'NULL')
  const fits = ([kind, spells]: (typeof INFERRED)[number]): boolean =>
    present.length > 0 && present.every(text => spells(text, column) && reads(text, kind))
  const [kind] = INFERRED.find(fits) ?? ['string' as const]
  return simple(kind, texts.includes(null) || (kind !== 'string' && texts.includes('NULL')))
}

const columnsOf = ({ partitions }: FilePath): Partition[] => partitions.filter(({ isColumn }) => isColumn)

/** The fields that some paths add to an inferred schema, which must be the same for all of them. */
export const inferPartitionFields = (verb: string, paths: readonly FilePath[]): Field[] => {
  const all = paths.map(columnsOf)
  const layouts = all.map(partitions => partitions.map(({ column }) => describeName(column)).join(', ') || 'nothing')
  const odd = layouts.findIndex(layout => layout !== layouts[0])
  if (odd > 0) {
    const message =
      `${paths[0]!.name} is partitioned by ${layouts[0]}, but ${paths[odd]!.name} by ${layouts[odd]}: ` +
      'give a schema, or read each kind by itself'
    throw new SchemaError(verb, [{ message }])
  }
  return (all[0] ?? []).map(({ column }, level) => {
    const texts = all.map(partitions => partitions[level]!.text)
    return { name: column, schema: inferPartitionType(column, texts) }
  })
}

/** The schema that was inferred of some files, with their paths' columns. A partition takes the place of its namesake. */
export const withPathFields = (
  verb: string,
  schema: Schema,
  partitions: readonly Field[],
  fileColumn: string | undefined,
): Schema => {
  const byName = new Map([...fileFieldsOf(schema), ...partitions].map(field => [field.name, field]))
  if (fileColumn !== undefined && byName.has(fileColumn)) {
    const message = `the option fileColumn names ${describeName(fileColumn)}, which is a column already`
    throw new SchemaError(verb, [{ message, column: fileColumn }])
  }
  return withFileColumn(verb, partitions.length > 0 ? recordSchema([...byName.values()]) : schema, fileColumn)
}

/**
 * Warns of each partition that an inferred schema leaves out. Nothing is lost where every source spells out the same
 * folder, or the files have the column too.
 */
export const warnOfPartitions = (
  sources: readonly string[],
  paths: readonly FilePath[],
  schema: Schema,
  warn: Warn,
): void => {
  const [first = [], ...others] = sources.map(namesIn)
  const shared = first.filter(folder => others.every(folders => folders.includes(folder))).map(parsePartitionName)
  const fields = new Set(fileFieldsOf(schema).map(({ name }) => looseName(name)))
  for (const { column, text } of paths.flatMap(({ partitions }) => partitions))
    if (!fields.has(looseName(column)) && !shared.some(folder => folder?.column === column && folder.text === text))
      warn(
        `The column ${describeName(column)} is only in the names of Hive partition folders (${column}=…), and is ` +
          'not read. To read it, name it in a schema, or set the option partitionColumns.',
      )
}
