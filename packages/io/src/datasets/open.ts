import { datasetOf } from '@twinframe/core/dataset/internal'
import type { Dataset } from '@twinframe/core/dataset/dataset'
import type { ComputationEngine } from '@twinframe/core/engine/computation-engine'
import type { Batch } from '@twinframe/core/engine/batch'
import type { ReadRequest } from '@twinframe/core/engine/operations'
import type { Threads } from '@twinframe/core/engine/threads'
import { captureSite } from '@twinframe/core/expression/site'
import { printable } from '@twinframe/core/printable'
import type { Codec } from '@twinframe/core/schema/codecs'
import { schemaOf } from '@twinframe/core/schema/from-codec'
import { decodedSchema, undecodedSchema } from '@twinframe/core/schema/own-decoding'
import type { Schema } from '@twinframe/core/schema/schema'
import type { URIS } from 'fp-ts/HKT'
import { shareDurationUnits, typedFile } from '../arrow/table-file'
import { isArrowTable, openTable, type ArrowTable } from '../arrow/tables'
import { isHttp, shownPath } from '../bytes/address'
import type { Input } from '../bytes/input'
import { isPath, localPath, remotePath } from '../bytes/node'
import { prefetched, prefetchOf, type Prefetch } from '../bytes/prefetch'
import { inputsOf, partsOf, type FileSource } from '../bytes/source'
import { formatToRead, type FileFormat } from '../table/formats'
import { checkOptions, given, refuseRemoteOptions } from './options'
import { READ_RULES, takes, type Reader, type ReadOptions } from './readers'
import { beginReading, withReading } from './readings'
import { bindInferred, bindTo, withoutConstants, type Binding } from '../table/bind'
import { fileTest, type Constants } from '../table/constants'
import { onceEach, type TableFile, type Warn } from '../table/file'
import { fileFieldsOf } from '../table/layout'
import {
  filePathOf,
  inferPartitionFields,
  noFilesToInfer,
  pathConstants,
  warnOfPartitions,
  withFileColumn,
  withPathFields,
  type FilePath,
} from '../table/partitions'
import { scanFiles, type BoundFile } from '../table/scan'

/** A reader's whole request. `format` overrides what the files' names say. */
export interface Opening {
  readonly reader: Reader<object>
  readonly source: FileSource | ArrowTable
  readonly options: ReadOptions & { readonly schema?: Codec }
  readonly format?: FileFormat
}

const ownOptions = ({ schema, rejects, onWarning, signal, onProgress, http, s3, ...own }: Opening['options']): object =>
  given(own)

const schemaFor = ({ reader, options }: Opening): Schema | undefined => {
  checkOptions(reader.verb, options, { ...READ_RULES, ...reader.rules })
  return options.schema && withFileColumn(reader.verb, schemaOf(options.schema, reader.verb), options.fileColumn)
}

/** A generous guess at how much larger text is than its compressed file. */
const COMPRESSION_RATIO = 10
/** Up to this size, to prefetch a remote file is to have all of it. */
const TINY_FILE_BYTES = 2 ** 16

/** A file that has been found, but not yet opened. */
interface Listed {
  readonly path: FilePath
  /** About how large it is once it is decompressed. */
  readonly bytes: number
  readonly prefetch?: Prefetch
  /** `schema` has the fields that the file itself should have. */
  open(schema: Schema | undefined): Promise<TableFile>
}

const isLake = (listed: readonly Listed[]): boolean =>
  listed.some(({ path }) => path.partitions.some(({ isColumn }) => isColumn))

/** A source's path, as its files' names begin. */
const spellingOf = async (source: string | URL): Promise<string> =>
  String(source).startsWith('file://')
    ? localPath(source)
    : shownPath(typeof source === 'string' || isHttp(source) ? source : remotePath(source))

const listFiles = async ({ reader, source, options, format }: Opening, warn: Warn): Promise<Listed[]> => {
  if (reader.family === 'arrow' && isArrowTable(source)) {
    const table = typedFile(openTable(source), warn)
    return [{ path: { name: table.name, partitions: [] }, bytes: 0, open: async () => table }]
  }
  const { allowEmpty, partitionColumns } = options
  const access = { ...options }
  const selection = { belongs: (name: string) => takes(reader, name), warn, allowEmpty, partitionColumns }
  const listed = (input: Input, from: string | undefined): Listed => {
    const { name, size } = input
    const own = { ...reader.implied(format ?? formatToRead(name)), ...ownOptions(options) }
    const prefetch = prefetchOf(input, reader.family === 'parquet')
    return {
      path: from === undefined ? { name, partitions: [] } : filePathOf(name, from, options),
      bytes: size * (/\.(gz|zst)$/i.test(name) ? COMPRESSION_RATIO : 1),
      prefetch,
      open: async schema =>
        Object.assign(await reader.open(input, own, schema, warn), size <= TINY_FILE_BYTES && { prefetch }),
    }
  }
  const listPart = async (part: FileSource): Promise<Listed[]> => {
    const from = isPath(part) ? await spellingOf(part) : undefined
    return (await inputsOf(part, selection, access)).map(input => listed(input, from))
  }
  const parts = partsOf(source as FileSource)
  if (parts.length === 0 && !allowEmpty) return listPart(parts)
  return (await Promise.all(parts.map(part => listPart(isPath(part) ? part : [part])))).flat()
}

const openFiles = async (
  listed: readonly Listed[],
  schemaAt: (index: number) => Schema | undefined,
  signal: AbortSignal | undefined,
): Promise<TableFile[]> => {
  const files: TableFile[] = []
  for await (const [index, { open }] of prefetched(listed, signal)) {
    signal?.throwIfAborted()
    files.push(await open(schemaAt(index)))
  }
  shareDurationUnits(files)
  return files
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

const isText = ({ family }: Reader<object>): boolean => family === 'csv' || family === 'json'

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
    partsOf(source as FileSource)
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
  const first =
    listed[0]?.path.name ??
    (partsOf(source as FileSource)
      .filter(isPath)
      .map(shownPath)
      .join(', ') ||
      'no files')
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

export const openDataset = async <F extends URIS, A>(
  engine: ComputationEngine<F>,
  opening: Opening,
): Promise<Dataset<F, A>> => {
  const { reader, source, options, format } = opening
  const origin = { verb: reader.verb, site: captureSite() }
  const [remote, parts] = [engine.files, partsOf(source as FileSource)]
  if (remote && reader.family !== 'arrow' && parts.length > 0 && parts.every(isPath)) {
    refuseRemoteOptions(reader.verb, options)
    const paths = parts.map(remotePath)
    const own = given({
      ...reader.implied(format ?? formatToRead(paths[0]!)),
      ...ownOptions(options),
      rejects: options.rejects,
    })
    const read = await remote.read<A>({
      format: reader.family,
      paths,
      schema: schemaFor(opening),
      options: own,
      origin,
      signal: options.signal,
      onProgress: options.onProgress,
      onWarning: options.onWarning,
    })
    return datasetOf(engine, read.schema, read.data)
  }

  const { schema, decoded, filesFor, warn, description, estimatedRows, parsedBytes } = await openLocally(
    opening,
    engine,
  )
  const belongs = (name: string): boolean => takes(reader, name)
  async function* batches(request: ReadRequest): AsyncGenerator<Batch> {
    // Which rows are set aside must not depend on which partitions a query happens to need.
    yield* scanFiles(await filesFor(log ? { signal: request.signal } : request), schema, log, request)
  }
  const scan = (signal?: AbortSignal): AsyncIterable<unknown> => batches({ signal, borrows: true })
  const reading = await beginReading(origin, parts, options, { description, warn, belongs, scan })
  const { log } = reading
  // An engine that reads at once does so as a part of the opening, which the reader's signal stops.
  let { signal } = options
  const data = await engine.read<A>({
    schema: decoded,
    origin,
    description,
    estimatedRows,
    parsedBytes,
    batches: request => batches({ ...request, signal: request.signal ?? signal }),
  })
  signal = undefined
  return withReading(datasetOf<F, A>(engine, decoded, data), reading)
}
