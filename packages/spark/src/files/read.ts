// This folder has Spark read and write files and tables itself, and guards against the ways in which it would lose or
// change a value without a word. A reader looks at its files, and gives a plan whose scan checks each value that is used.
// `write.ts` is the way out.
import type { Origin } from '@twinframe/core/errors'
import { printable } from '@twinframe/core/printable'
import { decodedSchema } from '@twinframe/core/schema/own-decoding'
import type { Schema } from '@twinframe/core/schema/schema'
import type { FileReadRequest } from '@twinframe/core/engine/engine-files'
import { noFilesToInfer } from '@twinframe/io/table/partitions'
import type { Cluster } from '../actions/submission'
import { readingTable, selecting } from '../connect/relations'
import type { Session } from '../connect/session'
import type { SparkPlan } from '../plan'
import { sql } from '../sql/node'
import { csv } from './csv'
import { json } from './json'
import { READ_OPTIONS, sparkOptions } from './options'
import { parquet } from './parquet'
import { pathColumnsOf } from './partitions'
import { ownSchema, scanPlan, type RawTable } from './scan'
import { formatOfFile, selectFiles } from './select-files'
import { columnsOf, FILE_PATH, inquiryOf } from './source'
import { refuseWebAddresses } from './web-addresses'

/** The plan that reads files where the cluster sees them. */
export const readFiles = async (cluster: Cluster, request: FileReadRequest): Promise<SparkPlan> => {
  const { format, schema, origin, onWarning } = request
  refuseWebAddresses('read', request.paths)
  const { partitionColumns, allowEmpty, fileColumn, ...ofFormat } = request.options
  const options = sparkOptions(ofFormat, READ_OPTIONS[format]!, origin)
  const session = inquiryOf(cluster.session, request)
  const warn = (message: string): void => (onWarning ? onWarning(printable(message)) : cluster.warn(message, message))
  const { files, filePaths, paths, options: ofSelection } = await selectFiles(session, request, warn)
  if (allowEmpty && files.length === 0) {
    if (!schema) throw noFilesToInfer(origin.verb)
    return { step: 'from', operation: { kind: 'rows', rows: [], schema: decodedSchema(schema), origin }, inputs: [] }
  }
  const pathColumns = pathColumnsOf(filePaths, request)
  const ofPaths = { ...ofSelection, ...(pathColumns.hidesPartitions && { recursiveFileLookup: 'true' }) }
  // A folder's own name does not say that its files are divided by tabs.
  const isTabbed = format === 'csv' && files.length > 0 && files.every(file => formatOfFile(file) === 'tsv')
  const source = { format, paths, options: { ...(isTabbed && { sep: '\t' }), ...options, ...ofPaths } }
  const reading = { ...request, schema: pathColumns.ownSchema, files, warn }
  const table = pathColumns.addTo(await { csv, json, parquet }[format](session, source, reading))
  return scanPlan(table.raw, table.schema, origin)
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
    () => sql`input_file_name()`,
  )
  const raw: RawTable = { relation, description: name, columns, match: 'name', file }
  return scanPlan(raw, schema ?? ownSchema(raw, origin), origin)
}
