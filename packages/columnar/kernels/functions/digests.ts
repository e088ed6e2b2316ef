// MD5 and SHA-256 of each text, in hexadecimal. The caller gives each algorithm's 64 constants, and some scratch space:
//
//   scratch:  | state: 8 words | schedule: 64 words | the last one or two blocks, with their padding: 128 bytes |
import { Arena, bump, resetArena } from '../memory/arena'
import { get, put, Rows, Span } from '../vectors/span'
import { addressOf, copyShort, sizeOf, View, viewOf } from '../vectors/text'

export const enum Digest {
  Md5,
  Sha256,
}

export const enum DigestScratch {
  Schedule = 32,
  Tail = 288,
  Bytes = 416,
}

const BLOCK_BYTES: u32 = 64
const MD5_START = memory.data<u32>([0x67452301, 0xefcdab89, 0x98badcfe, 0x10325476, 0, 0, 0, 0])
const SHA256_START = memory.data<u32>([
  0x6a09e667, 0xbb67ae85, 0x3c6ef372, 0xa54ff53a, 0x510e527f, 0x9b05688c, 0x1f83d9ab, 0x5be0cd19,
])

// @inline
function addInto(state: usize, index: u32, word: u32): void {
  put<u32>(state, index, get<u32>(state, index) + word)
}

/** What a step of MD5 adds: its constant, and one of the block's words. */
// @inline
function md5Input(block: usize, constants: usize, step: u32, position: u32): u32 {
  return get<u32>(constants, step) + get<u32>(block, position & 15)
}

function compressMd5(state: usize, block: usize, constants: usize): void {
  let a = get<u32>(state, 0)
  let b = get<u32>(state, 1)
  let c = get<u32>(state, 2)
  let d = get<u32>(state, 3)
  for (let step: u32 = 0; step < 16; step += 4) {
    a = b + rotl<u32>(a + md5Input(block, constants, step, step) + (d ^ (b & (c ^ d))), 7)
    d = a + rotl<u32>(d + md5Input(block, constants, step + 1, step + 1) + (c ^ (a & (b ^ c))), 12)
    c = d + rotl<u32>(c + md5Input(block, constants, step + 2, step + 2) + (b ^ (d & (a ^ b))), 17)
    b = c + rotl<u32>(b + md5Input(block, constants, step + 3, step + 3) + (a ^ (c & (d ^ a))), 22)
  }
  for (let step: u32 = 16; step < 32; step += 4) {
    a = b + rotl<u32>(a + md5Input(block, constants, step, 5 * step + 1) + (c ^ (d & (b ^ c))), 5)
    d = a + rotl<u32>(d + md5Input(block, constants, step + 1, 5 * step + 6) + (b ^ (c & (a ^ b))), 9)
    c = d + rotl<u32>(c + md5Input(block, constants, step + 2, 5 * step + 11) + (a ^ (b & (d ^ a))), 14)
    b = c + rotl<u32>(b + md5Input(block, constants, step + 3, 5 * step + 16) + (d ^ (a & (c ^ d))), 20)
  }
  for (let step: u32 = 32; step < 48; step += 4) {
    a = b + rotl<u32>(a + md5Input(block, constants, step, 3 * step + 5) + (b ^ c ^ d), 4)
    d = a + rotl<u32>(d + md5Input(block, constants, step + 1, 3 * step + 8) + (a ^ b ^ c), 11)
    c = d + rotl<u32>(c + md5Input(block, constants, step + 2, 3 * step + 11) + (d ^ a ^ b), 16)
    b = c + rotl<u32>(b + md5Input(block, constants, step + 3, 3 * step + 14) + (c ^ d ^ a), 23)
  }
  for (let step: u32 = 48; step < 64; step += 4) {
    a = b + rotl<u32>(a + md5Input(block, constants, step, 7 * step) + (c ^ (b | ~d)), 6)
    d = a + rotl<u32>(d + md5Input(block, constants, step + 1, 7 * step + 7) + (b ^ (a | ~c)), 10)
    c = d + rotl<u32>(c + md5Input(block, constants, step + 2, 7 * step + 14) + (a ^ (d | ~b)), 15)
    b = c + rotl<u32>(b + md5Input(block, constants, step + 3, 7 * step + 21) + (d ^ (c | ~a)), 21)
  }
  addInto(state, 0, a)
  addInto(state, 1, b)
  addInto(state, 2, c)
  addInto(state, 3, d)
}

/** Turns each of four words from one byte order to the other. */
// @inline
function swapped(words: v128): v128 {
  return i8x16.shuffle(words, words, 3, 2, 1, 0, 7, 6, 5, 4, 11, 10, 9, 8, 15, 14, 13, 12)
}

// @inline
function fillSchedule(words: usize, block: usize): void {
  for (let offset: u32 = 0; offset < BLOCK_BYTES; offset += 16)
    v128.store(words + offset, swapped(v128.load(block + offset)))
  for (let step: u32 = 16; step < 64; step++) {
    const far = get<u32>(words, step - 15)
    const near = get<u32>(words, step - 2)
    const farMixed = rotr<u32>(far, 7) ^ rotr<u32>(far, 18) ^ (far >> 3)
    const nearMixed = rotr<u32>(near, 17) ^ rotr<u32>(near, 19) ^ (near >> 10)
    put<u32>(words, step, get<u32>(words, step - 16) + farMixed + get<u32>(words, step - 7) + nearMixed)
  }
}

function compressSha256(state: usize, block: usize, constants: usize): void {
  const words = state + DigestScratch.Schedule
  fillSchedule(words, block)
  let a = get<u32>(state, 0)
  let b = get<u32>(state, 1)
  let c = get<u32>(state, 2)
  let d = get<u32>(state, 3)
  let e = get<u32>(state, 4)
  let f = get<u32>(state, 5)
  let g = get<u32>(state, 6)
  let h = get<u32>(state, 7)
  for (let step: u32 = 0; step < 64; step++) {
    const choice = (rotr<u32>(e, 6) ^ rotr<u32>(e, 11) ^ rotr<u32>(e, 25)) + (g ^ (e & (f ^ g)))
    const majority = (rotr<u32>(a, 2) ^ rotr<u32>(a, 13) ^ rotr<u32>(a, 22)) + ((a & b) | (c & (a | b)))
    const sum = h + get<u32>(constants, step) + get<u32>(words, step) + choice
    h = g
    g = f
    f = e
    e = d + sum
    d = c
    c = b
    b = a
    a = sum + majority
  }
  addInto(state, 0, a)
  addInto(state, 1, b)
  addInto(state, 2, c)
  addInto(state, 3, d)
  addInto(state, 4, e)
  addInto(state, 5, f)
  addInto(state, 6, g)
  addInto(state, 7, h)
}

// @inline
function compress(digest: Digest, state: usize, blocks: usize, bytes: u32, constants: usize): void {
  for (let offset: u32 = 0; offset < bytes; offset += BLOCK_BYTES)
    if (digest == Digest.Md5) compressMd5(state, blocks + offset, constants)
    else compressSha256(state, blocks + offset, constants)
}

/** Copies the bytes after a text's whole blocks, and adds a set bit, zeros and the length in bits. Gives their size. */
// @inline
function padTail(digest: Digest, text: View, tail: usize): u32 {
  const rest = sizeOf(text) % BLOCK_BYTES
  const size = rest < BLOCK_BYTES - 8 ? BLOCK_BYTES : 2 * BLOCK_BYTES
  copyShort(tail, addressOf(text) + sizeOf(text) - rest, rest)
  store<u8>(tail + rest, 0x80)
  for (let offset = rest + 1; offset < size - 8; offset += 8) store<u64>(tail + offset, 0)
  const bits = u64(sizeOf(text)) << 3
  store<u64>(tail + size - 8, digest == Digest.Md5 ? bits : bswap<u64>(bits))
  return size
}

/** Writes sixteen bytes as 32 hexadecimal digits. */
// @inline
function writeHex(target: usize, bytes: v128): void {
  const digits = i8x16(48, 49, 50, 51, 52, 53, 54, 55, 56, 57, 97, 98, 99, 100, 101, 102)
  const high = i8x16.swizzle(digits, i8x16.shr_u(bytes, 4))
  const low = i8x16.swizzle(digits, v128.and(bytes, i8x16.splat(15)))
  v128.store(target, i8x16.shuffle(high, low, 0, 16, 1, 17, 2, 18, 3, 19, 4, 20, 5, 21, 6, 22, 7, 23))
  v128.store(target + 16, i8x16.shuffle(high, low, 8, 24, 9, 25, 10, 26, 11, 27, 12, 28, 13, 29, 14, 30, 15, 31))
}

export function digestTexts(
  digest: Digest,
  rows: Rows,
  texts: Span,
  constants: usize,
  scratch: usize,
  arena: Arena,
  out: Span,
): void {
  resetArena(arena)
  const start = digest == Digest.Md5 ? MD5_START : SHA256_START
  const length: u32 = digest == Digest.Md5 ? 32 : 64
  const tail = scratch + DigestScratch.Tail
  for (let row: u32 = 0, count = rows.count; row < count; row++) {
    const text = get<View>(texts.data, row)
    copyShort(scratch, start, DigestScratch.Schedule)
    compress(digest, scratch, addressOf(text), sizeOf(text) & ~(BLOCK_BYTES - 1), constants)
    compress(digest, scratch, tail, padTail(digest, text, tail), constants)
    const target = bump(arena, length)
    for (let offset: u32 = 0; offset < length / 2; offset += 16) {
      const words = v128.load(scratch + offset)
      writeHex(target + offset * 2, digest == Digest.Md5 ? words : swapped(words))
    }
    put<View>(out.data, row, viewOf(target, length))
  }
}
