import { isNode } from '@twinframe/core/host'
import { nodeModule } from './node'
import { concatBytes } from './sequence'
import { iterateStream, streamOf } from './web-streams'

export const GZIP_MAGIC = [0x1f, 0x8b]

type Direction = 'compress' | 'decompress'

type Chunks = AsyncIterable<Uint8Array>

/** Is told how many bytes the gzip members took up. zlib stops at a zero byte after one, whatever follows it. */
type OnEnd = (consumed: number) => void

interface Tuning {
  readonly onEnd?: OnEnd
  /** How much zlib puts out on a thread of its own, before it needs a turn of the event loop to go on. */
  readonly step?: number
}

// Node has the web's streams too, but theirs buffer thousands of chunks before they push back.
async function* throughZlib(
  chunks: Chunks,
  direction: Direction,
  { onEnd, step = 2 ** 18 }: Tuning,
): AsyncGenerator<Uint8Array> {
  const [zlib, { pipeline }] = await Promise.all([nodeModule('node:zlib'), nodeModule('node:stream')])
  const transform = (direction === 'compress' ? zlib.createGzip : zlib.createGunzip)({ chunkSize: step })
  // zlib goes on to later chunks after it has stopped in one, so the count is taken as it ends its output.
  const push = transform.push.bind(transform)
  transform.push = (chunk: unknown): boolean => {
    if (chunk === null) onEnd?.(transform.bytesWritten)
    return push(chunk)
  }
  // A failure destroys the transform, and so reaches whoever iterates over it.
  yield* pipeline(chunks, transform, () => undefined)
}

const transformed = (chunks: Chunks, direction: Direction, tuning: Tuning = {}): Chunks => {
  if (isNode) return throughZlib(chunks, direction, tuning)
  const transform = direction === 'compress' ? new CompressionStream('gzip') : new DecompressionStream('gzip')
  return iterateStream(streamOf(chunks).pipeThrough(transform as ReadableWritablePair<Uint8Array, Uint8Array>))
}

/** Compresses on one thread, beside the calling one. The chunks must be its own to keep. */
export const gzipAsStream = (chunks: Chunks): Chunks => transformed(chunks, 'compress')

/** Decompresses into chunks that grow to at least `chunk` bytes. */
export async function* gunzip(
  chunks: Chunks,
  { chunk, step }: { readonly chunk: number; readonly step?: number },
  onEnd: OnEnd,
): AsyncGenerator<Uint8Array> {
  let parts: Uint8Array[] = []
  let size = 0
  let wanted = 1
  for await (const part of transformed(chunks, 'decompress', { onEnd, step })) {
    parts.push(part)
    size += part.length
    if (size < wanted) continue
    yield parts.length === 1 ? new Uint8Array(part.buffer, part.byteOffset, size) : concatBytes(parts)
    ;[parts, size, wanted] = [[], 0, chunk]
  }
  yield concatBytes(parts)
}
