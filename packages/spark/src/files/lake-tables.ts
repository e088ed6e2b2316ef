import { ResourceError } from '@twinframe/core/errors'
import { partitionColumnOf } from '@twinframe/io/bytes/partition-names'
import { findIn, nameOf, namesIn, type Place } from './file-system'
import type { Inquiry } from './source'

// A Delta, Iceberg or Hudi table keeps the files of rows that have been deleted or replaced, and only its log says which.

const LOGS = '{_delta_log,.hoodie,metadata/*.metadata.json*}'

const formatWith = (log: string): string =>
  log.endsWith('_delta_log') ? 'a Delta table' : log.endsWith('.hoodie') ? 'a Hudi table' : 'an Iceberg table'

/** Between a table's folder and its files lie partitions, Iceberg's `data`, or Delta's prefixes of two characters. */
const mayBeInTable = (folder: string): boolean => Boolean(partitionColumnOf(folder)) || /^(data|\w\w)$/.test(folder)

/** Hudi's partitions may have any name, but its files end in the instant of their commit. */
const HUDI_FILE = /_[\d-]+_\d+\.parquet$/

/** The folders that could be the table that a file belongs to, outermost first. */
const possibleTables = (file: Place): Place[] => {
  const folders = namesIn(file).slice(0, -1)
  const outermost = HUDI_FILE.test(file.path)
    ? 0
    : Math.max(
        0,
        folders.findLastIndex(name => !mayBeInTable(name)),
      )
  const tables = folders.map((_, index) => ({ host: file.host, path: `/${folders.slice(0, index + 1).join('/')}` }))
  return [...(folders.every(mayBeInTable) ? [{ host: file.host, path: '' }] : []), ...tables.slice(outermost)]
}

/** Throws if some files, found through a folder or a glob, are those of such a table. */
export const refuseLakeTables = async (session: Inquiry, files: readonly Place[]): Promise<void> => {
  // One file speaks for all its sibling partitions, of which there may be thousands.
  const samples = new Map(files.map(possibleTables).map(tables => [tables[0]?.path, tables]))
  for (const table of [...samples.values()].flat()) {
    // Leave to read a folder's files need not include leave to list the folders above them.
    const log = await findIn(session, table, LOGS).catch((error: unknown) => {
      if (/permission|access ?denied|forbidden/i.test(String(error))) return undefined
      throw error
    })
    if (!log) continue
    throw new ResourceError(
      `Cannot read ${nameOf(table)}: it is ${formatWith(log)}, whose files may hold rows that have been deleted or ` +
        "replaced. Read it through the cluster's catalogue, with engine.readTable",
    )
  }
}
