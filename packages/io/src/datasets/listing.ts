// Finds the files that a reader's source stands for. `tables.ts` settles their schema, and opens those that are needed.
import type { Codec } from '@twinframe/core/schema/codecs'
import type { Schema } from '@twinframe/core/schema/schema'
import type { ArrowTable } from '../arrow/tables'
import { isHttp, shownPath } from '../bytes/address'
import type { Input } from '../bytes/input'
import { isPath, localPath, remotePath } from '../bytes/node'
import { prefetched, prefetchOf, type Prefetch } from '../bytes/prefetch'
import { inputsOf, partsOf, type ReaderSource } from '../bytes/source'
import { formatToRead, type Format } from '../table/formats'
import { given } from './options'
import { takes, type Reader, type ReadOptions } from './readers'
import type { TableFile, Warn } from '../table/file'
import { filePathOf, type FilePath } from '../table/partitions'

/** A reader's whole request. `format` overrides what the files' names say. */
export interface Opening {
  readonly reader: Reader<object>
  readonly source: ReaderSource | ArrowTable
  readonly options: ReadOptions & { readonly schema?: Codec }
  readonly format?: Format
}

export const ownOptions = ({
  schema,
  rejects,
  maxRejects,
  onWarning,
  signal,
  onProgress,
  http,
  s3,
  ...own
}: Opening['options']): object => given(own)

/** A generous guess at how much larger text is than its compressed file. */
const COMPRESSION_RATIO = 10
/** Up to this size, to prefetch a remote file is to have all of it. */
const TINY_FILE_BYTES = 2 ** 16

/** A file that has been found, but not yet opened. */
export interface Listed {
  readonly path: FilePath
  /** About how large it is once it is decompressed. */
  readonly bytes: number
  readonly prefetch?: Prefetch
  /** `schema` has the fields that the file itself should have. */
  open(schema: Schema | undefined): Promise<TableFile>
}

export const isLake = (listed: readonly Listed[]): boolean =>
  listed.some(({ path }) => path.partitions.some(({ isColumn }) => isColumn))

/** A source's path, as its files' names begin. */
export const spellingOf = async (source: string | URL): Promise<string> =>
  String(source).startsWith('file://')
    ? localPath(source)
    : shownPath(typeof source === 'string' || isHttp(source) ? source : remotePath(source))

export const listFiles = async ({ reader, source, options, format }: Opening, warn: Warn): Promise<Listed[]> => {
  const table = await reader.openInMemory?.(source, warn)
  if (table) return [{ path: { name: table.name, partitions: [] }, bytes: 0, open: async () => table }]
  const { allowEmpty, partitionColumns } = options
  const access = { ...options }
  const selection = { belongs: (name: string) => takes(reader.family, name), warn, allowEmpty, partitionColumns }
  const listed = (input: Input, from: string | undefined): Listed => {
    const { name, size } = input
    const own = { ...reader.implied(format ?? formatToRead(name)), ...ownOptions(options) }
    const prefetch = prefetchOf(input, reader.family === 'parquet')
    return {
      path: from === undefined ? { name, partitions: [] } : filePathOf(name, from, options),
      bytes: size * (/\.(gz|zst|zip|xlsx)$/i.test(name) ? COMPRESSION_RATIO : 1),
      prefetch,
      open: async schema =>
        Object.assign(
          await reader.open(input, own, schema, warn, options.signal),
          size <= TINY_FILE_BYTES && { prefetch },
        ),
    }
  }
  const listPart = async (part: ReaderSource): Promise<Listed[]> => {
    const from = isPath(part) ? await spellingOf(part) : undefined
    return (await inputsOf(part, selection, access)).map(input => listed(input, from))
  }
  const parts = partsOf(source as ReaderSource)
  if (parts.length === 0 && !allowEmpty) return listPart(parts)
  return (await Promise.all(parts.map(part => listPart(isPath(part) ? part : [part])))).flat()
}

export const openFiles = async (
  listed: readonly Listed[],
  schemaAt: (index: number) => Schema | undefined,
  signal: AbortSignal | undefined,
): Promise<TableFile[]> => {
  const files: TableFile[] = []
  for await (const [index, { open }] of prefetched(listed, signal)) {
    signal?.throwIfAborted()
    files.push(await open(schemaAt(index)))
  }
  files.find(file => file.reconcile)?.reconcile?.(files)
  return files
}
