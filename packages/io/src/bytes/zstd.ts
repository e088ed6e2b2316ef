// Decompresses a Zstandard file as a stream, with the reference decoder compiled to WebAssembly. The build that the codecs
// use takes only whole frames of a known size, and a file is often one frame that is larger than the memory.
import { explainReservation } from '@twinframe/core/memory/limits'
import { ensure } from './file-error'
import { pause } from './pause'

/** The signature of a frame, or of a skippable one, which pzstd begins with. */
export const isZstd = ([first = 0, ...others]: Uint8Array): boolean =>
  first === 0x28 ? others.join() === '181,47,253' : first >> 4 === 5 && others.join() === '42,77,24'

interface Decoder {
  readonly memory: WebAssembly.Memory
  malloc(size: number): number
  free(address: number): void
  ZSTD_createDCtx(): number
  ZSTD_freeDCtx(context: number): number
  /** Returns 0 at the end of a frame, and the negative of an error's code. */
  ZSTD_decompressStream(context: number, output: number, input: number): number
}

const NO_MEMORY = 'there is not enough memory for it'
const PROBLEMS: Readonly<Record<number, string>> = {
  10: 'what follows a frame is not zstd',
  16: 'it needs a window of more than 128 MiB',
  22: 'its checksum is wrong',
  32: 'it needs a dictionary',
  64: NO_MEMORY,
}

const INPUT_BYTES = 2 ** 18
/** The library's two buffers are each a start, a size and a position. */
const CURSOR_BYTES = 12
const POSITION = 2

const instantiate = async (): Promise<Decoder> => {
  const { compile } = await import('../generated/wasm/zstd-stream')
  const imports = { env: { emscripten_notify_memory_growth: () => undefined } }
  try {
    return (await WebAssembly.instantiate(await compile(), imports)).exports as never
  } catch (thrown) {
    throw explainReservation(thrown, 'zstd')
  }
}

/** All reads share one instance, each with a context of its own. */
let shared: Decoder | undefined

/** The contents of any number of frames, in chunks of `chunkBytes` but for a small first one. `take` gives their memory. */
export async function* unzstd(
  chunks: AsyncIterable<Uint8Array>,
  [firstBytes, chunkBytes]: readonly [first: number, others: number],
  take: (size: number) => Uint8Array,
): AsyncGenerator<Uint8Array> {
  const zstd = (shared ??= await instantiate())
  const [context, block] = [zstd.ZSTD_createDCtx(), zstd.malloc(2 * CURSOR_BYTES + INPUT_BYTES + chunkBytes)]
  const [input, output] = [block, block + CURSOR_BYTES]
  const [source, target] = [output + CURSOR_BYTES, output + CURSOR_BYTES + INPUT_BYTES]
  // Another read may make the memory grow, which ends every view of it.
  const cursor = (address: number): Uint32Array => new Uint32Array(zstd.memory.buffer, address, 3)
  const isAtEnd = (address: number): boolean => cursor(address)[POSITION] === cursor(address)[1]
  const drain = (): Uint8Array => {
    const contents = take(cursor(output)[POSITION]!)
    contents.set(new Uint8Array(zstd.memory.buffer, target, contents.length))
    cursor(output).set([target, chunkBytes, 0])
    return contents
  }
  try {
    ensure(context !== 0 && block !== 0, NO_MEMORY)
    cursor(output).set([target, firstBytes, 0])
    let status = 0
    for await (const chunk of chunks)
      for (let start = 0; start < chunk.length; start += INPUT_BYTES) {
        const part = chunk.subarray(start, start + INPUT_BYTES)
        new Uint8Array(zstd.memory.buffer).set(part, source)
        cursor(input).set([source, part.length, 0])
        // The decoder leaves a frame's last byte unread until it has given all of the frame's contents.
        while (!isAtEnd(input)) {
          status = zstd.ZSTD_decompressStream(context, output, input)
          ensure(status >= 0, PROBLEMS[-status] ?? 'a block is not valid')
          if (isAtEnd(output)) yield drain()
          await pause()
        }
      }
    ensure(status === 0, 'it ends within a frame')
    yield drain()
  } finally {
    zstd.ZSTD_freeDCtx(context)
    zstd.free(block)
  }
}
