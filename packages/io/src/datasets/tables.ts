// Settles the schema of a reader's files. With a schema, a lake's files are opened only by the scans that need them.
import type { ComputationEngine } from '@twinframe/core/engine/computation-engine'
import type { ReadRequest } from '@twinframe/core/engine/operations'
import type { Threads } from '@twinframe/core/engine/threads'
import { printable } from '@twinframe/core/printable'
import { schemaOf } from '@twinframe/core/schema/from-codec'
import { decodedSchema, undecodedSchema } from '@twinframe/core/schema/own-decoding'
import type { Schema } from '@twinframe/core/schema/schema'
import type { URIS } from 'fp-ts/HKT'
import { shownPath } from '../bytes/address'
import { isPath } from '../bytes/node'
import { partsOf, type ReaderSource } from '../bytes/source'
import { checkOptions } from './options'
import { READ_RULES, type Reader } from './readers'
import { bindInferred, bindTo, withoutConstants, type Binding } from '../table/bind'
import { fileTest, type Constants } from '../table/constants'
import { onceEach, type TableFile, type Warn } from '../table/file'
import { fileFieldsOf } from '../table/layout'
import {
  inferPartitionFields,
  noFilesToInfer,
  pathConstants,
  warnOfPartitions,
  withFileColumn,
  withPathFields,
} from '../table/partitions'
import type { BoundFile } from '../table/scan'
import { isLake, listFiles, openFiles, spellingOf, type Listed, type Opening } from './listing'

export const schemaFor = ({ reader, options }: Opening): Schema | undefined => {
  checkOptions(reader.verb, options, { ...READ_RULES, ...reader.rules })
  return options.schema && withFileColumn(reader.verb, schemaOf(options.schema, reader.verb), options.fileColumn)
}

/** Some files whose schema is settled. */
interface Table {
  /** The schema of the files' values, before any codec's own decoding. */
  readonly schema: Schema
  /** The files, unless they are opened only once a query needs them. */
  readonly opened?: readonly TableFile[]
  /** Those files that may have rows that a scan needs. */
  filesFor(request: ReadRequest): Promise<readonly BoundFile[]>
}

const openTableOf = (schema: Schema, opened: readonly TableFile[], files: readonly BoundFile[]): Table => ({
  schema,
  opened,
  filesFor: async request => {
    const mayBeNeeded = fileTest(schema, request)
    return files.filter(file => mayBeNeeded(file.constants))
  },
})

const declaredTable = async (opening: Opening, listed: Listed[], declared: Schema, warn: Warn): Promise<Table> => {
  const { reader, options } = opening
  const [schema, context] = [undecodedSchema(declared), { ...options, warn }]
  const all = listed.map(file => ({ ...file, constants: pathConstants(schema, file.path, context) }))
  const bind = async (
    some: typeof all,
    signal: AbortSignal | undefined,
  ): Promise<[TableFile[], readonly BoundFile[]]> => {
    const opened = await openFiles(some, index => withoutConstants(declared, some[index]!.constants), signal)
    const constantsOf: Parameters<typeof bindTo>[3] = (index, header) =>
      pathConstants(schema, some[index]!.path, context, header)
    return [opened, (await bindTo(reader.verb, opened, schema, constantsOf)).files]
  }
  if (!isLake(listed)) return openTableOf(schema, ...(await bind(all, options.signal)))
  return {
    schema,
    filesFor: async request => {
      const mayBeNeeded = fileTest(schema, request)
      const needed = all.filter(file => mayBeNeeded(file.constants))
      const [, files] = await bind(needed, request.signal)
      // A folder above the lake gives its value only once the file is known to lack it.
      return files.filter(file => mayBeNeeded(file.constants))
    },
  }
}

type Lender = Pick<ComputationEngine<URIS>, 'withThreads'>

/** Whether a format's columns have no types of their own. */
const isText = ({ family }: Reader<object>): boolean => family !== 'parquet' && family !== 'arrow'

const inferredTable = async (opening: Opening, listed: Listed[], lender: Lender, warn: Warn): Promise<Table> => {
  const { reader, source, options } = opening
  const { signal, onProgress, fileColumn } = options
  if (listed.length === 0) throw noFilesToInfer(reader.verb)
  const paths = listed.map(({ path }) => path)
  const partitions = inferPartitionFields(reader.verb, paths)
  const opened = await openFiles(listed, () => undefined, signal)
  const watch = { signal, onProgress: (fraction: number) => onProgress?.({ stage: 'infer', rows: 0, fraction }) }
  const infer = (threads?: Threads): Promise<Binding> =>
    bindInferred(reader.verb, opened, isText(reader), { ...watch, threads })
  const binding = await ((isText(reader) && lender.withThreads?.(infer)) || infer())
  const schema = withPathFields(reader.verb, binding.schema, partitions, fileColumn)
  const sources = await Promise.all(
    partsOf(source as ReaderSource)
      .filter(isPath)
      .map(spellingOf),
  )
  warnOfPartitions(sources, paths, schema, warn)
  const files = binding.files.map((file, index): BoundFile => {
    const constants: Constants = pathConstants(schema, paths[index]!, { fileColumn, warn })
    const columns = fileFieldsOf(schema).map((_, field) => (constants[field] ? undefined : file.columns[field]))
    return { ...file, columns, constants }
  })
  return openTableOf(schema, opened, files)
}

const sum = (numbers: readonly number[]): number => numbers.reduce((total, number) => total + number, 0)

/** Finds the files in this process, and settles their schema. */
export const openLocally = async (opening: Opening, lender: Lender = {}) => {
  const { reader, source, options } = opening
  const [declared, warn] = [schemaFor(opening), onceEach(options.onWarning)]
  const listed = await listFiles(opening, warn)
  const { schema, opened, filesFor } = await (declared
    ? declaredTable(opening, listed, declared, warn)
    : inferredTable(opening, listed, lender, warn))
  const paths = partsOf(source as ReaderSource).filter(isPath)
  const first = listed[0]?.path.name ?? (paths.map(shownPath).join(', ') || 'no files')
  const estimates = opened?.map(file => file.estimatedRows)
  return {
    schema,
    filesFor,
    /** The schema of the rows that a scan gives, where `schema` is that of the files' values. */
    decoded: decodedSchema(declared ?? schema),
    warn,
    description: printable(listed.length > 1 ? `${first} and ${listed.length - 1} more` : first),
    // An engine may read small text once for all its scans, which would read the partitions that each leaves out.
    parsedBytes: isText(reader) && !isLake(listed) ? sum(listed.map(({ bytes }) => bytes)) : undefined,
    estimatedRows: !estimates || estimates.includes(undefined) ? undefined : sum(estimates as number[]),
  }
}
