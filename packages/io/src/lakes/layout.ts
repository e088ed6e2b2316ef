// Which folder a row belongs in.
import { unknownName } from '@twinframe/core/columns/suggestions'
import { DataError, SchemaError, type SchemaIssue } from '@twinframe/core/errors'
import { describeSchema } from '@twinframe/core/schema/describe'
import { Misfit } from '@twinframe/core/schema/misfit'
import { orNull, type Field, type Schema, type StructType } from '@twinframe/core/schema/schema'
import { describeName, describeValue } from '@twinframe/core/schema/user-value'
import type { Value } from '@twinframe/core/schema/value'
import { parsePartitionName, printPartitionName } from '../bytes/partition-names'
import { bytesOf } from '../bytes/sequence'
import { isRecord, partitionValueOf } from '../table/partitions'
import { isTime } from '../text/parse-time'
import { isNested, textPrinter } from '../text/print'

/** A field that rows are partitioned by, and where it is in the row. */
export interface KeyField extends Field {
  readonly position: number
}

/** How rows are divided between folders' names and files. */
export interface Layout {
  /** From the outermost folder. */
  readonly keys: readonly KeyField[]
  /** The rows of the files, which lack the keys. */
  readonly stored: Schema<StructType>
}

const keyIssues = (name: string, fields: readonly Field[], isRepeated: boolean): SchemaIssue[] => {
  const schema = fields.find(field => field.name === name)?.schema
  if (!schema)
    return [
      unknownName(
        name,
        fields.map(field => field.name),
      ),
    ]
  const issue = (problem: string): SchemaIssue[] => [
    { message: `the option partitionBy names ${describeName(name)}${problem}`, column: name },
  ]
  if (isRepeated) return issue(' twice')
  if (name === '') return issue(', but a folder needs a name: rename the column')
  const isSpelt = !isNested(schema) && schema.kind !== 'binary'
  return isSpelt ? [] : issue(`, but a folder's name cannot hold ${describeSchema(schema)}`)
}

export const layoutOf = (verb: string, schema: Schema, partitionBy: readonly string[]): Layout => {
  if (!isRecord(schema))
    throw new SchemaError(verb, [{ message: 'the option partitionBy needs rows that are records' }])
  const { fields } = schema
  const issues = partitionBy.flatMap((name, at) => keyIssues(name, fields, partitionBy.indexOf(name) < at))
  const stored = { ...schema, fields: fields.filter(({ name }) => !partitionBy.includes(name)) }
  if (stored.fields.length === 0) issues.push({ message: 'the option partitionBy leaves no column for the files' })
  if (issues.length > 0) throw new SchemaError(verb, issues)
  const positions = partitionBy.map(name => fields.findIndex(field => field.name === name))
  return { keys: positions.map(position => ({ ...fields[position]!, position })), stored }
}

/** Times are spelled as Spark and DuckDB spell them, in UTC: `2025-01-31 09:30:00.25`. */
const textOf = (value: Value, schema: Schema): string => {
  const text = textPrinter(schema)(value === 0 ? 0 : value)
  return isTime(schema) ? text.replace('T', ' ').replace(/\.?0*Z$/, '') : text
}

const nameOf = ({ name, schema }: Field, value: Value): string =>
  printPartitionName({ column: name, text: value === null ? null : textOf(value, schema) })

/** Most file systems allow no more. */
const MAX_NAME_BYTES = 255

/** The name of the folder for a key's value. */
export const folderFor = (verb: string, key: Field, value: Value): string => {
  const folder = nameOf(key, value)
  if (bytesOf(folder).length <= MAX_NAME_BYTES) return folder
  const problem = `${describeValue(value)} is too long for the name of a folder, which has up to ${MAX_NAME_BYTES} bytes`
  const message = `${verb}: column ${describeName(key.name)}: ${problem}. Partition by a shorter column.`
  throw new DataError(message, { column: key.name, value })
}

/** The name that `folderFor` gives to the value of a folder, which another writer may have spelled in another way. */
export const canonicalFolder = (key: Field, folder: string): string => {
  let isExact = true
  try {
    const value = partitionValueOf(parsePartitionName(folder)!.text, orNull(key.schema), () => void (isExact = false))
    return isExact ? nameOf(key, value) : folder
  } catch (thrown) {
    if (thrown instanceof Misfit) return folder
    throw thrown
  }
}
