// Compresses on several of Node's own threads at once, as pigz does. Each block is deflated apart, knowing the end of the
// one before, and is flushed to a whole byte. The blocks then join into one gzip member, which any reader takes.
//
//   | header | block | block | … | an empty last block | CRC-32: u32 | size: u32 |
import { isNode } from '@twinframe/core/host'
import { gzipAsStream, GZIP_MAGIC } from './gzip'
import { ahead } from './input'
import { nodeModule } from './node'

type Zlib = typeof import('node:zlib')

const BLOCK_BYTES = 2 ** 20
const WINDOW_BYTES = 2 ** 15
/** Deflate, with no flags, no time, and an unknown system. */
const HEADER = [...GZIP_MAGIC, 8, 0, 0, 0, 0, 0, 0, 255]
const LAST_BLOCK = [3, 0]

/** The same bytes in blocks of one size, which are the taker's until it gives them back to `spares`. */
async function* inBlocks(chunks: AsyncIterable<Uint8Array>, spares: Uint8Array[]): AsyncGenerator<Uint8Array> {
  let block: Uint8Array | undefined
  let size = 0
  for await (const chunk of chunks)
    for (let at = 0; at < chunk.length;) {
      block ??= spares.pop() ?? new Uint8Array(BLOCK_BYTES)
      const part = chunk.subarray(at, at + BLOCK_BYTES - size)
      block.set(part, size)
      ;[at, size] = [at + part.length, size + part.length]
      if (size < BLOCK_BYTES) continue
      yield block
      ;[block, size] = [undefined, 0]
    }
  if (block) yield block.subarray(0, size)
}

const deflate = (zlib: Zlib, block: Uint8Array, dictionary: Uint8Array | undefined): Promise<Uint8Array> =>
  new Promise((resolve, reject) => {
    const options = { dictionary, finishFlush: zlib.constants.Z_SYNC_FLUSH, chunkSize: BLOCK_BYTES / 2 }
    zlib.deflateRaw(block, options, (error, deflated) => (error ? reject(error) : resolve(deflated)))
  })

async function* inParallel(zlib: Zlib, chunks: AsyncIterable<Uint8Array>, threads: number): AsyncGenerator<Uint8Array> {
  const spares: Uint8Array[] = []
  const pending: Promise<Uint8Array>[] = [Promise.resolve(Uint8Array.from(HEADER))]
  let [checksum, size] = [0, 0]
  let window: Uint8Array | undefined
  for await (const block of inBlocks(chunks, spares)) {
    pending.push(ahead(deflate(zlib, block, window).finally(() => spares.push(block))))
    ;[checksum, size, window] = [zlib.crc32(block, checksum), size + block.length, block.slice(-WINDOW_BYTES)]
    if (pending.length > threads) yield await pending.shift()!
  }
  for (const deflated of pending) yield await deflated
  yield Uint8Array.of(...LAST_BLOCK, ...new Uint8Array(Uint32Array.of(checksum, size).buffer))
}

/** Each chunk need last only until the next is asked for. */
export async function* gzip(chunks: AsyncIterable<Uint8Array>, threads: number): AsyncGenerator<Uint8Array> {
  const zlib = isNode ? await nodeModule('node:zlib') : undefined
  // Node has had `crc32` only since 20.15.
  yield* zlib?.crc32 ? inParallel(zlib, chunks, threads) : gzipAsStream(inBlocks(chunks, []))
}
