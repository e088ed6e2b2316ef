// MD5 (RFC 1321) and SHA-256 (FIPS 180-4). A meaning cannot wait, so it can use neither the Web Crypto API, which also
// lacks MD5, nor a library that is loaded on first use.
import { widens } from './coercion'
import { BINARY, STRING, mismatch, on, scalar } from './declaration'
import { hexOf } from './text'

const BLOCK_BYTES = 64

interface Algorithm {
  readonly initial: readonly number[]
  readonly isLittleEndian: boolean
  /** Mixes a block, which is the first sixteen of 64 words, into the state. */
  readonly compress: (state: Int32Array, words: Int32Array) => void
}

const rotateRight = (word: number, bits: number): number => (word >>> bits) | (word << (32 - bits))

const addInto = (state: Int32Array, ...words: number[]): void => words.forEach((word, index) => (state[index]! += word))

/** The first 32 bits of the sines of 1 to 64. */
export const MD5_SINES = Int32Array.of(
  0xd76aa478,
  0xe8c7b756,
  0x242070db,
  0xc1bdceee,
  0xf57c0faf,
  0x4787c62a,
  0xa8304613,
  0xfd469501,
  0x698098d8,
  0x8b44f7af,
  0xffff5bb1,
  0x895cd7be,
  0x6b901122,
  0xfd987193,
  0xa679438e,
  0x49b40821,
  0xf61e2562,
  0xc040b340,
  0x265e5a51,
  0xe9b6c7aa,
  0xd62f105d,
  0x02441453,
  0xd8a1e681,
  0xe7d3fbc8,
  0x21e1cde6,
  0xc33707d6,
  0xf4d50d87,
  0x455a14ed,
  0xa9e3e905,
  0xfcefa3f8,
  0x676f02d9,
  0x8d2a4c8a,
  0xfffa3942,
  0x8771f681,
  0x6d9d6122,
  0xfde5380c,
  0xa4beea44,
  0x4bdecfa9,
  0xf6bb4b60,
  0xbebfbc70,
  0x289b7ec6,
  0xeaa127fa,
  0xd4ef3085,
  0x04881d05,
  0xd9d4d039,
  0xe6db99e5,
  0x1fa27cf8,
  0xc4ac5665,
  0xf4292244,
  0x432aff97,
  0xab9423a7,
  0xfc93a039,
  0x655b59c3,
  0x8f0ccc92,
  0xffeff47d,
  0x85845dd1,
  0x6fa87e4f,
  0xfe2ce6e0,
  0xa3014314,
  0x4e0811a1,
  0xf7537e82,
  0xbd3af235,
  0x2ad7d2bb,
  0xeb86d391,
)

const MD5_ROTATIONS = [7, 12, 17, 22, 5, 9, 14, 20, 4, 11, 16, 23, 6, 10, 15, 21]

const MD5: Algorithm = {
  initial: [0x67452301, 0xefcdab89, 0x98badcfe, 0x10325476],
  isLittleEndian: true,
  compress: (state, words) => {
    let [a, b, c, d] = state as unknown as [number, number, number, number]
    for (let step = 0; step < 64; step++) {
      const round = step >> 4
      const mixed =
        round === 0 ? d ^ (b & (c ^ d)) : round === 1 ? c ^ (d & (b ^ c)) : round === 2 ? b ^ c ^ d : c ^ (b | ~d)
      const position = round === 0 ? step : round === 1 ? 5 * step + 1 : round === 2 ? 3 * step + 5 : 7 * step
      const sum = (a + mixed + MD5_SINES[step]! + words[position & 15]!) | 0
      a = d
      d = c
      c = b
      b = (b + rotateRight(sum, 32 - MD5_ROTATIONS[4 * round + (step & 3)]!)) | 0
    }
    addInto(state, a, b, c, d)
  },
}

/** The first 32 bits of the fractions of the cube roots of the first 64 primes. */
export const SHA256_ROOTS = Int32Array.of(
  0x428a2f98,
  0x71374491,
  0xb5c0fbcf,
  0xe9b5dba5,
  0x3956c25b,
  0x59f111f1,
  0x923f82a4,
  0xab1c5ed5,
  0xd807aa98,
  0x12835b01,
  0x243185be,
  0x550c7dc3,
  0x72be5d74,
  0x80deb1fe,
  0x9bdc06a7,
  0xc19bf174,
  0xe49b69c1,
  0xefbe4786,
  0x0fc19dc6,
  0x240ca1cc,
  0x2de92c6f,
  0x4a7484aa,
  0x5cb0a9dc,
  0x76f988da,
  0x983e5152,
  0xa831c66d,
  0xb00327c8,
  0xbf597fc7,
  0xc6e00bf3,
  0xd5a79147,
  0x06ca6351,
  0x14292967,
  0x27b70a85,
  0x2e1b2138,
  0x4d2c6dfc,
  0x53380d13,
  0x650a7354,
  0x766a0abb,
  0x81c2c92e,
  0x92722c85,
  0xa2bfe8a1,
  0xa81a664b,
  0xc24b8b70,
  0xc76c51a3,
  0xd192e819,
  0xd6990624,
  0xf40e3585,
  0x106aa070,
  0x19a4c116,
  0x1e376c08,
  0x2748774c,
  0x34b0bcb5,
  0x391c0cb3,
  0x4ed8aa4a,
  0x5b9cca4f,
  0x682e6ff3,
  0x748f82ee,
  0x78a5636f,
  0x84c87814,
  0x8cc70208,
  0x90befffa,
  0xa4506ceb,
  0xbef9a3f7,
  0xc67178f2,
)

const SHA256: Algorithm = {
  initial: [0x6a09e667, 0xbb67ae85, 0x3c6ef372, 0xa54ff53a, 0x510e527f, 0x9b05688c, 0x1f83d9ab, 0x5be0cd19],
  isLittleEndian: false,
  compress: (state, words) => {
    for (let step = 16; step < 64; step++) {
      const [far, near] = [words[step - 15]!, words[step - 2]!]
      const farMixed = rotateRight(far, 7) ^ rotateRight(far, 18) ^ (far >>> 3)
      const nearMixed = rotateRight(near, 17) ^ rotateRight(near, 19) ^ (near >>> 10)
      words[step] = words[step - 16]! + farMixed + words[step - 7]! + nearMixed
    }
    let [a, b, c, d, e, f, g, h] = state as unknown as [number, number, number, number, number, number, number, number]
    for (let step = 0; step < 64; step++) {
      const choice = (rotateRight(e, 6) ^ rotateRight(e, 11) ^ rotateRight(e, 25)) + (g ^ (e & (f ^ g)))
      const majority = (rotateRight(a, 2) ^ rotateRight(a, 13) ^ rotateRight(a, 22)) + ((a & b) | (c & (a | b)))
      const sum = (h + choice + SHA256_ROOTS[step]! + words[step]!) | 0
      h = g
      g = f
      f = e
      e = (d + sum) | 0
      d = c
      c = b
      b = a
      a = (sum + majority) | 0
    }
    addInto(state, a, b, c, d, e, f, g, h)
  },
}

/** The bytes, a set bit, zeros, and then their length in bits, which ends a block. */
const padded = (bytes: Uint8Array, isLittleEndian: boolean): DataView => {
  const message = new Uint8Array(Math.ceil((bytes.length + 9) / BLOCK_BYTES) * BLOCK_BYTES)
  message.set(bytes)
  message[bytes.length] = 0x80
  const view = new DataView(message.buffer)
  view.setBigUint64(message.length - 8, BigInt(bytes.length * 8), isLittleEndian)
  return view
}

const digestOf = ({ initial, isLittleEndian, compress }: Algorithm, bytes: Uint8Array): string => {
  const [message, state, words] = [padded(bytes, isLittleEndian), Int32Array.from(initial), new Int32Array(64)]
  for (let start = 0; start < message.byteLength; start += BLOCK_BYTES) {
    for (let word = 0; word < 16; word++) words[word] = message.getInt32(start + 4 * word, isLittleEndian)
    compress(state, words)
  }
  state.forEach((word, index) => message.setInt32(4 * index, word, isLittleEndian))
  return hexOf(new Uint8Array(message.buffer, 0, state.byteLength))
}

const digest = (name: string, algorithm: Algorithm) =>
  scalar({
    summary: `The ${name} digest of some bytes, or of a string's UTF-8, in lower-case hexadecimal.`,
    signature: ({ operands }) => {
      const type = [STRING, BINARY].find(type => operands.length === 1 && widens(operands[0]!, type))
      return type ? { operands: [type], result: STRING } : mismatch('a string or binary', operands)
    },
    examples: on([STRING], [BINARY]),
    meaning: () => {
      const encoder = new TextEncoder()
      return (value: string | Uint8Array) =>
        digestOf(algorithm, typeof value === 'string' ? encoder.encode(value) : value)
    },
  })

export const digestFunctions = { md5: digest('MD5', MD5), sha256: digest('SHA-256', SHA256) }
