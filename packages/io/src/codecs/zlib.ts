// gzip and Brotli. Node, Bun and Deno have both built in, and a browser takes them from libraries.
import { ResourceError } from '@twinframe/core/errors'
import { builtin, isNode, isWorkerd } from '@twinframe/core/host'
import { ensure } from '../bytes/file-error'
import { deliver, NOT_VALID, WRONG_SIZE, type Codec } from './codec'

const DEFAULT_LEVELS = { gzip: 6, brotli: 1 }

const codecOf = (
  defaultLevel: number,
  decompress: (block: Uint8Array, size: number) => Uint8Array,
  compress: (bytes: Uint8Array, level: number) => Uint8Array,
): Codec => ({
  decompress: (workspace, block, target, size) => deliver(workspace, decompress(block, size), target, size),
  compress: (_, bytes, level = defaultLevel) => compress(bytes, level),
})

/** The output comes in one piece, and a block that is larger than it claims is stopped. */
const limitedTo = (size: number) => ({ chunkSize: size + 64, maxOutputLength: size + 1 })

type Done = (error: Error | null, result: Uint8Array) => void

/** Runs one of Node's codecs on its own threads. */
const inBackground = (start: (done: Done) => void): Promise<Uint8Array> =>
  new Promise((resolve, reject) => start((error, result) => (error ? reject(error) : resolve(result))))

const decompressingWith =
  (start: (block: Uint8Array, options: object, done: Done) => void): Codec['decompressAsync'] =>
  async (workspace, block, target, size) =>
    deliver(workspace, await inBackground(done => start(block, limitedTo(size), done)), target, size)

export const loadPortableGzip = async (): Promise<Codec> => {
  const { Gunzip, gzipSync } = await import('fflate')
  const gunzip = (block: Uint8Array, size: number): Uint8Array => {
    const contents = new Uint8Array(size)
    let filled = 0
    // Only the streaming decoder takes several members.
    new Gunzip(part => {
      ensure(filled + part.length <= size, WRONG_SIZE)
      contents.set(part, filled)
      filled += part.length
    }).push(block, true)
    return contents.subarray(0, filled)
  }
  return codecOf(DEFAULT_LEVELS.gzip, gunzip, (bytes, level) => gzipSync(bytes, { level: level as 6, mtime: 0 }))
}

export const loadGzip = async (): Promise<Codec> => {
  if (!isNode) return loadPortableGzip()
  const { gunzip, gunzipSync, gzipSync } = await builtin('node:zlib')
  const codec = codecOf(
    DEFAULT_LEVELS.gzip,
    (block, size) => gunzipSync(block, limitedTo(size)),
    (bytes, level) => gzipSync(bytes, { level }),
  )
  return { ...codec, decompressAsync: decompressingWith(gunzip) }
}

/** The library is too large for a worker's script. There this fails, and the task is left to the calling thread. */
export const loadPortableBrotli = async (): Promise<Codec> => {
  const brotli = await import('brotli-wasm')
    .then(loaded => loaded.default)
    .catch((cause: unknown) => {
      const remedy = isWorkerd
        ? 'set the flag nodejs_compat'
        : "serve brotli-wasm's brotli_wasm_bg.wasm beside the script"
      throw new ResourceError(`Brotli's library could not be loaded: ${remedy}.`, { cause })
    })
  const decompress = (block: Uint8Array, size: number): Uint8Array => {
    const stream = new brotli.DecompressStream()
    try {
      const result = stream.decompress(block, size + 1)
      const { code, buf } = result
      result.free()
      ensure(code === brotli.BrotliStreamResultCode.ResultSuccess, NOT_VALID)
      return buf
    } finally {
      stream.free()
    }
  }
  return codecOf(DEFAULT_LEVELS.brotli, decompress, (bytes, quality) => brotli.compress(bytes, { quality }))
}

export const loadBrotli = async (): Promise<Codec> => {
  // Cloudflare's runtime cannot compile the library, but may offer Node's.
  if (!isNode && !(isWorkerd && globalThis.process?.getBuiltinModule)) return loadPortableBrotli()
  const zlib = await builtin('node:zlib')
  const at = (level: number) => ({ params: { [zlib.constants.BROTLI_PARAM_QUALITY]: level } })
  const codec = codecOf(
    DEFAULT_LEVELS.brotli,
    (block, size) => zlib.brotliDecompressSync(block, limitedTo(size)),
    (bytes, level) => zlib.brotliCompressSync(bytes, at(level)),
  )
  return {
    ...codec,
    decompressAsync: decompressingWith(zlib.brotliDecompress),
    compressAsync: (bytes, level = DEFAULT_LEVELS.brotli) =>
      inBackground(done => zlib.brotliCompress(bytes, at(level), done)),
  }
}
