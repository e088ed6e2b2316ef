// A `postgres://` URL that names a table is an input or an output. The code that reaches it is loaded only if there is one.
import type { Dataset } from '@twinframe/core/dataset/dataset'
import type { ComputationEngine } from '@twinframe/core/engine/computation-engine'
import type { Codec } from '@twinframe/core/schema/codecs'
import type { Schema } from '@twinframe/core/schema/schema'
import type { ReadOptions } from '@twinframe/io/datasets/readers'
import type { Sink } from '@twinframe/io/jobs/destinations'
import type { PostgresWriterOptions } from '@twinframe/postgres/datasets/write'
import type { URIS } from 'fp-ts/HKT'
import type { Context } from '../request/context'
import { CommandError } from '../request/exit-code'
import type { ReaderFlags } from '../request/reader-flags'
import { optionsFrom } from './reader-options'

/** What a URL says: the database, and what is to be done there. */
export interface TableAddress extends Pick<PostgresWriterOptions, 'table' | 'mode' | 'on'> {
  readonly database: string
}

/** These parameters are the command's. The others, such as `sslmode`, are the driver's. */
const OWN_PARAMETER = /^(table|schema|mode|on)=/

export const isTableUrl = (path: string): boolean => /^postgres(ql)?:\/\//i.test(path)

export function tableAt(url: string): TableAddress {
  const [, server, query = ''] = /^([^?]*)(?:\?(.*))?$/s.exec(url)!
  const own = new URLSearchParams(query)
  const others = query.split('&').filter(parameter => parameter !== '' && !OWN_PARAMETER.test(parameter))
  const [table, schema, on] = [own.get('table'), own.get('schema'), own.getAll('on').flatMap(names => names.split(','))]
  if (!table) throw new CommandError('usage', 'a PostgreSQL URL must name a table: end it with ?table=NAME')
  return {
    database: others.length > 0 ? `${server}?${others.join('&')}` : server!,
    table: schema === null ? table : [schema, table],
    mode: (own.get('mode') ?? undefined) as TableAddress['mode'],
    on: on.length > 0 ? on : undefined,
  }
}

/** The table that an input's paths name. It is undefined if they are files. */
export function inputTableAt(paths: readonly string[]): TableAddress | undefined {
  if (!paths.some(isTableUrl)) return undefined
  if (paths.length > 1) throw new CommandError('usage', 'an input that is a table can have no other table or file')
  return tableAt(paths[0]!)
}

export async function readTable(
  engine: ComputationEngine<URIS>,
  { database, table }: TableAddress,
  flags: ReaderFlags,
  context: Context,
  schema?: Codec,
): Promise<Dataset<URIS, unknown>> {
  const { readPostgres } = await import('@twinframe/postgres/datasets/read')
  const { rejects, maxRejects } = Object.fromEntries(optionsFrom(flags)) as ReadOptions
  const options = { table, schema, rejects, maxRejects, ...context.watch, onWarning: context.warn }
  return readPostgres(engine, database, options) as Promise<Dataset<URIS, unknown>>
}

export async function inferTable({ database, table }: TableAddress, context: Context): Promise<Schema> {
  const { openPostgres } = await import('@twinframe/postgres/datasets/read')
  return (await openPostgres(database, { table, ...context.watch, onWarning: context.warn })).schema
}

export async function tableSink({ database, ...options }: TableAddress): Promise<Sink> {
  return (await import('@twinframe/postgres/datasets/write')).postgresTable(database, options)
}
