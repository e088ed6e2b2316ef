// Hive keeps a column's value in the name of a folder, as in `year=2024/city=New York/part-0.parquet`. Spark, DuckDB
// and Arrow follow it. This file spells those names, and reads them.
import { bytesOf } from './sequence'

/** What a folder's name says. */
export interface PartitionName {
  readonly column: string
  readonly text: string | null
}

export const NULL_PARTITION = '__HIVE_DEFAULT_PARTITION__'

/** What Hive escapes, and what Windows allows in no name or not at the end of one. */
const UNSAFE = /[^ -~\x80-\uffff]|["#%'*/:=?\\{}[\]^<>|]|[. ]$/g

/** Texts that one reader or another would take for null, unless their first letter is escaped. */
const LIKE_NULL = new RegExp(`^(null|${NULL_PARTITION})$`, 'i')

const escapeOf = (character: string): string => `%${bytesOf(character)[0]!.toString(16).toUpperCase().padStart(2, '0')}`

/** Characters beyond ASCII are left as they are, since Spark would take each escaped byte for a character. */
const escaped = (text: string): string => text.replace(UNSAFE, escapeOf)

const unescapedRun = (run: string): string => {
  try {
    return decodeURIComponent(run)
  } catch {
    return run.replace(/%(..)/g, (_, digits: string) => String.fromCharCode(parseInt(digits, 16)))
  }
}

/** Escapes are UTF-8, or else Latin-1. A `%` that starts none stands for itself. */
export const unescaped = (text: string): string => text.replace(/(%[\da-f]{2})+/gi, unescapedRun)

/** The column that a partition's folder, such as `year=2024`, gives a value to, as the folder spells it. */
export const partitionColumnOf = (folder: string): string | undefined => /^([^=]+)=/.exec(folder)?.[1]

export const parsePartitionName = (folder: string): PartitionName | undefined => {
  const column = partitionColumnOf(folder)
  if (column === undefined) return undefined
  const text = folder.slice(column.length + 1)
  return { column: unescaped(column), text: text === NULL_PARTITION ? null : unescaped(text) }
}

/** One folder's name, whatever the value holds. It is never hidden. */
export const printPartitionName = ({ column, text }: PartitionName): string => {
  const value = text === null ? NULL_PARTITION : LIKE_NULL.test(text) ? text.replace(/^./, escapeOf) : escaped(text)
  return `${escaped(column).replace(/^\./, escapeOf)}=${value}`
}

/** Hadoop and Hive give their part files no extension. */
export const BARE_PART = /^(part(-[mr])?-\d+[^.]*|\d+_\d+[^.]*)$/

/** Notes for people, which are no part of a lake although `.txt` is a name for CSV. */
export const DOCUMENT = /^(read_?me|notes?|licen[cs]e|changelog)\.txt$/i
