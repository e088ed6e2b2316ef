import { isNode, nodeModule } from './node'
import { concatBytes } from './sequence'
import { iterateStream, streamOf } from './web-streams'

export const GZIP_MAGIC = [0x1f, 0x8b]

type Direction = 'compress' | 'decompress'

// Node has the web's streams too, but theirs buffer thousands of chunks before they push back.
async function* throughZlib(chunks: AsyncIterable<Uint8Array>, direction: Direction): AsyncGenerator<Uint8Array> {
  const [zlib, { pipeline }] = await Promise.all([nodeModule('node:zlib'), nodeModule('node:stream')])
  const transform = (direction === 'compress' ? zlib.createGzip : zlib.createGunzip)({ chunkSize: 2 ** 18 })
  // A failure destroys the transform, and so reaches whoever iterates over it.
  yield* pipeline(chunks, transform, () => undefined)
}

const transformed = (chunks: AsyncIterable<Uint8Array>, direction: Direction): AsyncIterable<Uint8Array> => {
  if (isNode) return throughZlib(chunks, direction)
  const transform = direction === 'compress' ? new CompressionStream('gzip') : new DecompressionStream('gzip')
  return iterateStream(streamOf(chunks).pipeThrough(transform as ReadableWritablePair<Uint8Array, Uint8Array>))
}

export const gzip = (chunks: AsyncIterable<Uint8Array>): AsyncIterable<Uint8Array> => transformed(chunks, 'compress')

/** Decompresses into chunks that grow to about `chunkBytes`. */
export async function* gunzip(chunks: AsyncIterable<Uint8Array>, chunkBytes: number): AsyncGenerator<Uint8Array> {
  let parts: Uint8Array[] = []
  let size = 0
  let wanted = 1
  for await (const part of transformed(chunks, 'decompress')) {
    parts.push(part)
    size += part.length
    if (size < wanted) continue
    yield concatBytes(parts)
    ;[parts, size, wanted] = [[], 0, chunkBytes]
  }
  yield concatBytes(parts)
}
