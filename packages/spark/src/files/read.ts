import type { Origin } from '@twinframe/core/errors'
import type { Schema } from '@twinframe/core/schema/schema'
import type { RemoteRead } from '@twinframe/io/remote-files'
import type { Session } from '../connect/session'
import type { SparkPlan } from '../plan'
import { readingTable, selecting } from '../relations'
import { csv } from './csv'
import { json } from './json'
import { READ_OPTIONS, sparkOptions } from './options'
import { parquet } from './parquet'
import { ownSchema, scanPlan, type RawTable } from './scan'
import { columnsOf, FILE_PATH, inquiryOf } from './source'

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
