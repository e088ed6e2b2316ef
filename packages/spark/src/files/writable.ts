import { SchemaError, type Origin, type SchemaIssue } from '@twinframe/core/errors'
import { timeUnitOf, type Schema } from '@twinframe/core/schema/schema'
import { describeName } from '@twinframe/core/schema/user-value'
import type { FileWriteRequest } from '@twinframe/core/engine/engine-files'
import { fileFieldsOf, someLevel } from '@twinframe/io/table/layout'
import { selecting } from '../connect/relations'
import { sql } from '../sql/node'
import { stringsIn, type Inquiry } from './source'

// Spark's writers find these faults only after they have deleted the old output.

/** What Parquet files and tables cannot hold on Spark, although its CSV and JSON can. */
const ONLY_AS_TEXT: readonly (readonly [(level: Schema) => boolean, string])[] = [
  [level => level.kind === 'struct' && level.fields.length === 0, 'a record without fields; leave it out'],
  [
    level => timeUnitOf(level) === 'nanosecond',
    'a timestampNanos, since its times stop at microseconds; write CSV, JSON or Arrow, or cast it to a long',
  ],
]

export const requireWritable = (
  schema: Schema,
  target: FileWriteRequest['format'] | 'table',
  { verb }: Origin,
): void => {
  const fields = fileFieldsOf(schema)
  if (fields.length === 0)
    throw new SchemaError(verb, [{ message: 'the rows have no columns, which Spark cannot write' }])
  if (target === 'csv' || target === 'json') return
  const issues = fields.flatMap(({ name, schema }): SchemaIssue[] =>
    ONLY_AS_TEXT.filter(([is]) => someLevel(schema, is)).map(([, problem]) => ({
      column: name,
      message: `in the column ${describeName(name)}, Spark cannot write ${problem}`,
    })),
  )
  if (issues.length > 0) throw new SchemaError(verb, issues)
}

/** Spark knows these codecs by name, but has their classes only where the cluster's owner has added them. */
const ADDED_CODECS: Readonly<Record<string, string>> = {
  brotli: 'org.apache.hadoop.io.compress.BrotliCodec',
  lzo: 'com.hadoop.compression.lzo.LzoCodec',
}

/** The codec of a Parquet writer that is given none. */
export const defaultCodec = async (session: Inquiry): Promise<string | undefined> => {
  const setting = { sql: { query: 'SET spark.sql.parquet.compression.codec' } }
  return (await stringsIn(session, selecting(setting, [sql`lower(value)`])))[0]
}

export const requireCodec = async (session: Inquiry, codec: string | undefined, { verb }: Origin): Promise<void> => {
  const needed = ADDED_CODECS[codec ?? '']
  if (!needed) return
  // Nothing is called. The analyser refuses this either way, and says whether it is the class that it cannot find.
  const isMissing = await session.columnsOf({ sql: { query: `SELECT reflect('${needed}', 'none')` } }).then(
    () => false,
    (error: unknown) => String(error).includes('UNEXPECTED_CLASS_TYPE'),
  )
  if (!isMissing) return
  const message = `the compression ${codec} needs ${needed}, which this Spark lacks; use zstd, snappy, gzip or lz4`
  throw new SchemaError(verb, [{ message }])
}
