// The reference implementation of Zstandard, compiled to WebAssembly. Each thread has an instance of one module.
import { ResourceError } from '@twinframe/core/errors'
import { explainReservation } from '@twinframe/core/memory/limits'
import { ensure } from '../bytes/file-error'
import type { Workspace } from '../bytes/workspace'
import { unzstd } from '../bytes/zstd'
import { deliver, NOT_VALID, WRONG_SIZE, type Codec } from './codec'

const PAGE_BYTES = 65_536
const DEFAULT_LEVEL = 3

/** The build has shortened its names, so package.json pins its version. */
interface Exports {
  readonly c: WebAssembly.Memory
  readonly d: () => void
  readonly f: (size: number) => number
  readonly g: (address: number) => void
  readonly h: (size: number) => number
  readonly i: (target: number, room: number, source: number, size: number, level: number) => number
  readonly j: (target: number, room: number, source: number, size: number) => number
}

export const compileZstd = async (): Promise<WebAssembly.Module> => (await import('../generated/wasm/zstd')).compile()

const STREAMED_BYTES = 2 ** 19

/** This build cannot stop within a frame, but the one that reads `.zst` files can. */
const streamBlock = async (workspace: Workspace, block: Uint8Array, target: number, size: number): Promise<void> => {
  async function* whole(): AsyncGenerator<Uint8Array> {
    yield block
  }
  let filled = 0
  const take = (length: number): Uint8Array => {
    ensure(filled + length <= size, WRONG_SIZE)
    return workspace.bytesAt(target + filled, length)
  }
  for await (const { length } of unzstd(whole(), [STREAMED_BYTES, STREAMED_BYTES], take)) filled += length
  ensure(filled === size, WRONG_SIZE)
}

export const instantiateZstd = async (module: WebAssembly.Module): Promise<Codec> => {
  const growTo = (size: number): boolean => {
    try {
      return memory.grow(Math.ceil(((size >>> 0) - memory.buffer.byteLength) / PAGE_BYTES)) >= 0
    } catch {
      return false
    }
  }
  const copy = (target: number, source: number, size: number): unknown =>
    new Uint8Array(memory.buffer).copyWithin(target, source, source + size)
  const { exports } = await WebAssembly.instantiate(module, { a: { a: growTo, b: copy } }).catch((thrown: unknown) => {
    throw explainReservation(thrown, 'zstd')
  })
  const {
    c: memory,
    d: initialise,
    f: malloc,
    g: free,
    h: bound,
    i: compress,
    j: decompress,
  } = exports as unknown as Exports
  initialise()

  /** One allocation, with the input and then room for the output. It is kept until the next call. */
  let scratch = 0
  const run = (input: Uint8Array, room: number, code: (target: number, source: number) => number): Uint8Array => {
    free(scratch)
    scratch = input.length + room < 2 ** 31 ? malloc(input.length + room + 8) : 0
    if (scratch === 0)
      throw new ResourceError(`zstd needs ${input.length + room} bytes of memory, which it cannot get.`)
    // Shared memory is copied faster to a place that is aligned alike.
    const source = scratch + (input.byteOffset & 7)
    new Uint8Array(memory.buffer).set(input, source)
    const size = code(source + input.length, source)
    ensure(size >= 0, NOT_VALID)
    return new Uint8Array(memory.buffer, source + input.length, size)
  }

  const decompressAtOnce: Codec['decompress'] = (workspace, block, target, size) => {
    const contents = run(block, size, (out, source) => decompress(out, size, source, block.length))
    deliver(workspace, contents, target, size)
  }

  return {
    decompress: decompressAtOnce,
    // A stream's window is limited, so only the other way can tell that a block is not valid.
    decompressAsync: (...operands) => streamBlock(...operands).catch(() => decompressAtOnce(...operands)),
    compress: (_, bytes, level = DEFAULT_LEVEL) => {
      const room = bound(bytes.length)
      return run(bytes, room, (out, source) => compress(out, room, source, bytes.length, level))
    },
  }
}
