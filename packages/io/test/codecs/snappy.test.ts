import fc from 'fast-check'
import { Workspace } from '../../src/bytes/workspace'
import { snappy } from '../../src/codecs/light'
import { mutationsOf, runs } from '../arbitraries'

let workspace
beforeAll(async () => (workspace = await Workspace.acquire()))
afterAll(() => workspace.release())

const decompressed = (block, size) =>
  workspace.briefly(() => {
    const target = workspace.allocate(size)
    snappy.decompress(workspace, Uint8Array.from(block), target, size)
    return [...workspace.bytesAt(target, size)]
  })

const varint = n => (n < 128 ? [n] : [128 | (n % 128), ...varint(n >> 7)])
const littleEndian = (n, width) => Array.from({ length: width }, (_, at) => (n >>> (8 * at)) & 255)

const literal = (bytes, wanted) => {
  if (wanted === 0 && bytes.length <= 60) return [(bytes.length - 1) << 2, ...bytes]
  const width = Math.max(wanted, bytes.length > 256 ? 2 : 1)
  return [(59 + width) << 2, ...littleEndian(bytes.length - 1, width), ...bytes]
}

const copy = (distance, length, width) =>
  width === 1 && length >= 4 && length <= 11 && distance < 2048
    ? [((distance >> 8) << 5) | ((length - 4) << 2) | 1, distance & 255]
    : [((length - 1) << 2) | (width === 4 ? 3 : 2), ...littleEndian(distance, width === 4 ? 4 : 2)]

/** Valid blocks, with every form of element, beside what they stand for. */
const blocksOf = (literals, maxLength) =>
  fc
    .array(
      fc.record({
        bytes: literals,
        distance: fc.oneof(fc.nat(20), fc.nat(3000)),
        length: fc.oneof(fc.integer({ min: 4, max: 11 }), fc.integer({ min: 1, max: 64 })),
        width: fc.nat(4),
      }),
      { minLength: 1, maxLength },
    )
    .map(parts => {
      const [elements, plain] = [[], []]
      for (const { bytes, distance, length, width } of parts) {
        const back = 1 + (distance % plain.push(...bytes))
        elements.push(...literal(bytes, width), ...copy(back, length, width))
        for (let done = 0; done < length; done++) plain.push(plain.at(-back))
      }
      return { block: [...varint(plain.length), ...elements], plain }
    })

const stretched = (bytes, length) => Uint8Array.from({ length }, (_, at) => bytes[at % bytes.length] + (at >> 8))
const shortLiterals = fc.uint8Array({ minLength: 1, maxLength: 256, size: 'max' })
const longLiterals = fc.tuple(shortLiterals, fc.integer({ min: 5000, max: 8000 })).map(parts => stretched(...parts))

/** Blocks that are long enough to be surveyed: short elements, and runs of 64-bit integers that ascend. */
const denseBlocks = fc.integer().map(seed => {
  const below = n => ((seed = (Math.imul(seed, 1664525) + 1013904223) | 0) >>> 8) % n
  const [elements, plain] = [[], []]
  const put = (literals, distance, length, width) => {
    const bytes = Array.from({ length: literals }, () => below(256))
    if (literals > 0) elements.push(...literal(bytes, 0))
    const back = Math.min(distance, plain.push(...bytes))
    elements.push(...copy(back, length, width))
    for (let done = 0; done < length; done++) plain.push(plain.at(-back))
  }
  put(8, 8, 4, 1)
  while (plain.length < 9000)
    if (below(20) > 0) put(below(2) * below(19), 1 + below([20, 300, 9000][below(3)]), 1 + below(18), below(5))
    else for (let left = below(6), length = 1 + below(64); left >= 0; left--, length = 7) put(1, 8, length, 1)
  return { block: [...varint(plain.length), ...elements], plain }
})

const KINDS = [
  ['short elements', denseBlocks, 40],
  ['many elements', blocksOf(shortLiterals, 20), 200],
  ['few elements', blocksOf(longLiterals, 3), 200],
]

test('repeats a pattern where a copy overlaps its own output', () => {
  expect(decompressed([7, 0b100, 8, 9, 0b101, 2], 7)).toEqual([8, 9, 8, 9, 8, 9, 8])
})

test.each(KINDS)('decodes every form of element in a block of %s', (_, blocks, count) => {
  fc.assert(
    fc.property(blocks, ({ block, plain }) => void expect(decompressed(block, plain.length).join()).toBe(plain.join())),
    runs(count),
  )
})

test.each([
  ['another size than its page says', [2, 0, 8], 1],
  ['too few bytes', [2, 0, 8], 2],
  ['too many bytes', [1, 0b100, 8, 9], 1],
  ['a literal that is cut short', [2, 0b100, 8], 2],
  ['a literal of 2^32 bytes', [1, 63 << 2, 255, 255, 255, 255, 0, 8], 1],
  ['a copy from before the start', [5, 0, 8, 1, 2], 5],
  ['a copy from no distance', [5, 0, 8, 1, 0], 5],
  ['a copy that is cut short', [5, 0, 8, 0b1110, 1], 5],
])('refuses %s', (_, block, size) => {
  expect(() => decompressed(block, size)).toThrow('compressed data')
})

test('refuses a copy from just before the start, wherever it comes among short elements', () => {
  const pairs = count => Array.from({ length: count }, () => [...literal([1, 2, 3, 4], 0), ...copy(4, 4, 1)]).flat()
  const far = count => Array.from({ length: count }, () => [...literal([5, 6, 7, 8], 0), ...copy(24, 4, 1)]).flat()
  for (let before = 4; before < 200; before++) {
    const blockWith = distance => [
      ...varint(8000),
      ...pairs(3),
      ...far(before - 3),
      ...copy(distance, 8, 2),
      ...far(999 - before),
    ]
    expect(decompressed(blockWith(8 * before), 8000).slice(8 * before, 8 * before + 4)).toEqual([1, 2, 3, 4])
    expect(() => decompressed(blockWith(8 * before + 1), 8000)).toThrow('compressed data')
  }
})

test.each(KINDS)('gives as many bytes as were promised, or an error, for a damaged block of %s', (_, blocks, count) => {
  const damaged = blocks.chain(({ block, plain }) =>
    fc.tuple(mutationsOf(Uint8Array.from(block)), fc.constant(plain.length)),
  )
  const outcome = (block, size) => {
    try {
      return decompressed(block, size).length
    } catch (error) {
      return error.message.startsWith('compressed data') ? size : error
    }
  }
  fc.assert(
    fc.property(damaged, ([block, size]) => void expect(outcome(block, size)).toBe(size)),
    runs(1.5 * count),
  )
})
