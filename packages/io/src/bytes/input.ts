// Where bytes come from and go to, whatever their format. This file is the one form in which readers see any source.
import type { ReadRequest } from '@twinframe/core/engine/operations'
import { describeCause } from '@twinframe/core/schema/misfit'
import { PipelineError } from '@twinframe/core/errors'
import { ensure, fileError } from './file-error'
import { onAbort } from './abort'
import { HEAD_BYTES, refuseArchive } from './archives'
import { gunzip, GZIP_MAGIC } from './gzip'
import { readAhead } from './read-ahead'
import { Recycler, type Allocator } from './recycler'
import { bytesOf, concatBytes, startsWith } from './sequence'
import { isZstd, unzstd } from './zstd'

export interface Range {
  readonly start: number
  readonly size: number
}

/** A file's bytes, which can be read at any place and any number of times. */
export interface Input {
  /** What messages call it. */
  readonly name: string
  readonly size: number
  /** Up to `length` bytes; at least one, unless `start` is the end. They must not be changed. */
  read(start: number, length: number, allocator?: Allocator): Promise<Uint8Array>
  /** For an input in which several reads cost less together. */
  readonly readAll?: (ranges: readonly Range[], allocator?: Allocator) => Promise<Uint8Array[]>
  /** For an input whose every read waits for a server, so that it pays to start several. Its reads are never short. */
  readonly remote?: {
    /** The same input, with reads that a signal stops. */
    until(signal: AbortSignal): Input
  }
}

export type Watch = Pick<ReadRequest, 'signal' | 'onProgress' | 'borrows' | 'threads'>

export interface ChunkWatch extends Watch {
  /** A promise to be done with each chunk before asking for the next, which may then take its memory. */
  readonly isTransient?: boolean
}

/** The first block is small, since a look at the header needs no more. */
const FIRST_BLOCK_BYTES = 2 ** 16
const BLOCK_BYTES = 2 ** 22
/** The size of a transient chunk, which takes a thread a few milliseconds to parse. */
export const TEXT_BLOCK_BYTES = 2 ** 21
/** How many blocks or row groups of a remote input are fetched at once. */
export const REMOTE_READS = 8

export const bytesInput = (name: string, bytes: Uint8Array): Input => ({
  name,
  size: bytes.length,
  read: async (start, length) => bytes.subarray(start, start + length),
})

export const blobInput = (name: string, blob: Blob): Input => ({
  name,
  size: blob.size,
  read: async (start, length) => new Uint8Array(await blob.slice(start, start + length).arrayBuffer()),
})

/** Starts work whose result may never be awaited, without its failure becoming an unhandled rejection. */
export const ahead = <T>(work: Promise<T>): Promise<T> => {
  work.catch(() => undefined)
  return work
}

/** The bytes of a range that lies within the input, however many reads they take. */
export const readFully = async (input: Input, start: number, length: number): Promise<Uint8Array> => {
  const parts: Uint8Array[] = []
  for (let at = start, end = Math.min(start + length, input.size); at < end; at += parts.at(-1)!.length)
    parts.push(await input.read(at, end - at))
  return concatBytes(parts)
}

/** Gives what `use` does, and stops a remote input's reads when that ends or the signal aborts. */
export async function* reading<T>(
  input: Input,
  signal: AbortSignal | undefined,
  use: (input: Input) => AsyncIterable<T>,
): AsyncGenerator<T> {
  if (!input.remote) return yield* use(input)
  const stopper = new AbortController()
  const stop = (): void => stopper.abort(signal?.reason)
  signal?.throwIfAborted()
  const unwatch = onAbort(signal, stop)
  try {
    yield* use(input.remote.until(stopper.signal))
  } finally {
    unwatch()
    stop()
  }
}

async function* remoteBlocksOf(input: Input, { signal, onProgress }: Watch, start: number): AsyncGenerator<Uint8Array> {
  const ranges: Range[] = []
  for (let at = start; at < input.size; at += ranges.at(-1)!.size)
    ranges.push({ start: at, size: at === start ? FIRST_BLOCK_BYTES : TEXT_BLOCK_BYTES })
  const blocks = (input: Input): AsyncIterable<Uint8Array> =>
    readAhead(ranges, { items: REMOTE_READS }, range => input.read(range.start, range.size))
  let at = start
  for await (const block of reading(input, signal, blocks)) {
    signal?.throwIfAborted()
    onProgress?.((at += block.length) / input.size)
    yield block
  }
}

/** An input's bytes as they are stored, from `start` on. */
export async function* blocksOf(input: Input, watch: ChunkWatch, start = 0): AsyncGenerator<Uint8Array> {
  if (input.remote) return yield* remoteBlocksOf(input, watch, start)
  const { signal, onProgress, isTransient } = watch
  // One block is read while the one before it is in use.
  const recyclers = isTransient ? [new Recycler(), new Recycler()] : []
  const read = (at: number): Promise<Uint8Array> => {
    const [recycler] = recyclers.reverse()
    recycler?.recycle()
    return input.read(at, isTransient ? TEXT_BLOCK_BYTES : BLOCK_BYTES, recycler)
  }
  let next: Promise<Uint8Array> | undefined
  for (let at = start; at < input.size;) {
    signal?.throwIfAborted()
    const first = at === start
    const block = await (next ?? (first ? input.read(at, FIRST_BLOCK_BYTES) : read(at)))
    at += block.length
    if (!first && at < input.size) next = ahead(read(at))
    onProgress?.(at / input.size)
    yield block
  }
}

/** An archive begins with its first file, or with its end if it has none. */
const ZIP_MAGICS = [bytesOf('PK\x03\x04'), bytesOf('PK\x05\x06')]

/** The compression of a whole file, by its first bytes. */
export const compressionOf = async (input: Input): Promise<keyof typeof UNPACKERS | undefined> => {
  const head = await readFully(input, 0, 4)
  if (ZIP_MAGICS.some(magic => startsWith(head, magic))) return 'zip'
  return startsWith(head, GZIP_MAGIC) ? 'gzip' : isZstd(head) ? 'zstd' : undefined
}

/** Some tools pad a file with zeros. Anything else after the last gzip member is a member that has lost its start. */
const isPadding = async (input: Input, start: number): Promise<boolean> => {
  for await (const block of blocksOf(input, {}, start)) if (block.some(byte => byte !== 0)) return false
  return true
}

async function* gunzipped(input: Input, { isTransient, ...watch }: ChunkWatch): AsyncGenerator<Uint8Array> {
  let end = input.size
  const sizes = isTransient ? { step: TEXT_BLOCK_BYTES, chunk: TEXT_BLOCK_BYTES / 4 } : { chunk: BLOCK_BYTES }
  yield* gunzip(blocksOf(input, watch), sizes, at => (end = Math.min(end, at)))
  ensure(await isPadding(input, end), `what follows byte ${end} is not gzip`)
}

const unzstded = (input: Input, watch: ChunkWatch): AsyncGenerator<Uint8Array> => {
  const recycler = new Recycler()
  const take = (size: number): Uint8Array => {
    if (watch.isTransient) recycler.recycle()
    return recycler.take(size)
  }
  return unzstd(blocksOf(input, { ...watch, isTransient: true }), [FIRST_BLOCK_BYTES, TEXT_BLOCK_BYTES], take)
}

async function* unzipped(input: Input, watch: ChunkWatch): AsyncGenerator<Uint8Array> {
  const { contentsOf, onlyEntryOf } = await import('./zip')
  yield* contentsOf(input, await onlyEntryOf(input), watch, TEXT_BLOCK_BYTES / 4)
}

const UNPACKERS = { gzip: gunzipped, zstd: unzstded, zip: unzipped }

/** An input's contents from start to end, unpacked if it is gzip, zstd or a zip of one file. Any other compression is refused. */
export async function* chunksOf(input: Input, watch: ChunkWatch = {}): AsyncGenerator<Uint8Array> {
  const stoppable = (watch.signal && input.remote?.until(watch.signal)) || input
  const compression = await compressionOf(stoppable)
  if (!compression) {
    refuseArchive(input.name, await stoppable.read(0, HEAD_BYTES))
    return yield* blocksOf(input, watch)
  }
  let isFirst = true
  try {
    for await (const chunk of UNPACKERS[compression](input, watch)) {
      watch.signal?.throwIfAborted()
      if (isFirst) refuseArchive(input.name.replace(/\.(zstd?|zip)$/i, ''), chunk)
      isFirst = false
      yield chunk
    }
  } catch (cause) {
    watch.signal?.throwIfAborted()
    if (cause instanceof PipelineError) throw cause
    throw fileError(input.name, `its ${compression} data is cut short or damaged (${describeCause(cause)})`, { cause })
  }
}
