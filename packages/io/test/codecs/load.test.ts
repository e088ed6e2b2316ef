import fc from 'fast-check'
import { bytesOf, concatBytes } from '../../src/bytes/sequence'
import { Workspace } from '../../src/bytes/workspace'
import type { Codec, Decompressor } from '../../src/codecs/codec'
import { lz4Framed } from '../../src/codecs/light'
import { openCodec, portableCodec, type CodecName } from '../../src/codecs/load'
import { loadPortableBrotli, loadPortableGzip } from '../../src/codecs/zlib'

const NAMES: CodecName[] = ['snappy', 'lz4', 'zstd', 'gzip', 'brotli']
const load = async (name: CodecName): Promise<Codec> => openCodec(await portableCodec(name))

let workspace: Workspace
beforeAll(async () => void (workspace = await Workspace.acquire()))

const compressed = (codec: Codec, bytes: Uint8Array): Uint8Array => Uint8Array.from(codec.compress(workspace, bytes))

const decompressed = (codec: Decompressor, block: Uint8Array, size: number): Uint8Array =>
  workspace.briefly(() => {
    const target = workspace.allocate(size)
    codec.decompress(workspace, block, target, size)
    return workspace.bytesAt(target, size).slice()
  })

/** Stretches of noise, each repeated, so that there are literals and matches of all lengths and distances. */
const contents = fc
  .array(fc.tuple(fc.uint8Array({ maxLength: 300, size: 'max' }), fc.constantFrom(1, 1, 2, 5, 40, 300)), {
    maxLength: 8,
  })
  .map(parts => concatBytes(parts.flatMap(([bytes, times]) => Array<Uint8Array>(times).fill(bytes))))

test.each(NAMES)('%s gives back what it compressed, and only at its own size', async name => {
  const codec = await load(name)
  fc.assert(
    fc.property(contents, bytes => {
      const block = compressed(codec, bytes)
      expect(Buffer.compare(decompressed(codec, block, bytes.length), bytes)).toBe(0)
      expect(() => decompressed(codec, block, bytes.length + 1)).toThrow()
      if (bytes.length > 0) expect(() => decompressed(codec, block, bytes.length - 1)).toThrow()
    }),
    { seed: 1, numRuns: 60 },
  )
  expect(compressed(codec, bytesOf('twinframe '.repeat(1000))).length).toBeLessThan(600)
})

test.each([
  ['gzip', loadPortableGzip],
  ['brotli', loadPortableBrotli],
] as const)("a browser's %s agrees with Node's", async (name, loadPortable) => {
  const [own, portable, bytes] = [await load(name), await loadPortable(), bytesOf('to and fro, '.repeat(500))]
  expect(decompressed(portable, compressed(own, bytes), bytes.length)).toEqual(bytes)
  expect(decompressed(own, compressed(portable, bytes), bytes.length)).toEqual(bytes)
  expect(() => decompressed(portable, compressed(own, bytes), bytes.length - 1)).toThrow()
})

test.each(['zstd', 'gzip', 'brotli'] as const)('%s can let the event loop run while it decompresses', async name => {
  const [codec, bytes] = [await load(name), bytesOf(Array.from({ length: 200_000 }, (_, n) => n).join())]
  const [block, target] = [compressed(codec, bytes), workspace.allocate(bytes.length + 1)]
  const decompress = (given: Uint8Array, size: number) => codec.decompressAsync!(workspace, given, target, size)
  // Each look at the clock finds that a turn is due.
  let [now, hasTurned] = [performance.now(), false]
  const clock = jest.spyOn(performance, 'now').mockImplementation(() => (now += 100))
  setImmediate(() => (hasTurned = true))
  await decompress(block, bytes.length).finally(() => clock.mockRestore())
  expect([hasTurned, Buffer.compare(workspace.bytesAt(target, bytes.length), bytes)]).toEqual([true, 0])
  for (const size of [bytes.length - 1, bytes.length + 1]) await expect(decompress(block, size)).rejects.toThrow()
  await expect(decompress(block.subarray(0, -9), bytes.length)).rejects.toThrow()
  workspace.freeFrom(target)
})

test('Brotli gives the same bytes whether or not the event loop runs meanwhile', async () => {
  const [brotli, bytes] = [await load('brotli'), bytesOf(Array.from({ length: 50_000 }, (_, n) => n).join())]
  expect(Buffer.compare(await brotli.compressAsync!(bytes, 7), brotli.compress(workspace, bytes, 7))).toBe(0)
})

test('takes gzip members that are joined end to end', async () => {
  const gzip = await load('gzip')
  const joined = concatBytes([compressed(gzip, bytesOf('one ')), compressed(gzip, bytesOf('two'))])
  for (const codec of [gzip, await loadPortableGzip()])
    expect(decompressed(codec, joined, 7)).toEqual(bytesOf('one two'))
})

test("checks an LZ4 frame's checksums", () => {
  // Written by the reference library, with checksums of the block and of the contents.
  const frame = Buffer.from(
    '04224d187440bd1e000000cf746f20616e642066726f2c200c001d003900a0686f6d6520616761696e53a15ebf000000001e149d26',
    'hex',
  )
  const text = bytesOf('to and fro, '.repeat(5) + 'and home again')
  expect(decompressed(lz4Framed, frame, text.length)).toEqual(text)
  for (const at of [12, frame.length - 1])
    expect(() =>
      decompressed(
        lz4Framed,
        frame.map((byte, index) => byte ^ Number(index === at)),
        text.length,
      ),
    ).toThrow('not valid')
})
