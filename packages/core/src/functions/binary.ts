import { bytesOfBase64 } from '../base64'
import { orNull } from '../schema/schema'
import { BINARY, INT, STRING, fixed, scalar } from './declaration'
import { hexOf } from './text'

export const base64Of = (bytes: Uint8Array): string =>
  btoa(Array.from(bytes, byte => String.fromCharCode(byte)).join(''))

export const parseBase64 = (text: string): Uint8Array | undefined =>
  text.length % 4 === 0 && /^[A-Za-z0-9+/]*={0,2}$/.test(text) ? bytesOfBase64(text) : undefined

const parseHex = (text: string): Uint8Array | null =>
  text.length % 2 === 0 && /^[0-9a-f]*$/i.test(text)
    ? Uint8Array.from(text.match(/../g) ?? [], pair => parseInt(pair, 16))
    : null

/** UTF-8 is what the casts between string and binary use. */
export const binaryFunctions = {
  byteLength: scalar({
    summary: 'The number of bytes.',
    ...fixed([BINARY], INT),
    meaning: () => (bytes: Uint8Array) => bytes.length,
  }),
  toBase64: scalar({
    summary: 'The bytes as padded base64, on one line.',
    ...fixed([BINARY], STRING),
    meaning: () => base64Of,
  }),
  fromBase64: scalar({
    summary: 'The bytes that padded base64 stands for, or null for any other text.',
    ...fixed([STRING], orNull(BINARY)),
    meaning: () => (text: string) => parseBase64(text) ?? null,
  }),
  toHex: scalar({
    summary: 'Two lower-case hexadecimal digits for each byte.',
    ...fixed([BINARY], STRING),
    meaning: () => hexOf,
  }),
  fromHex: scalar({
    summary: 'The bytes that pairs of hexadecimal digits stand for, or null for any other text.',
    ...fixed([STRING], orNull(BINARY)),
    meaning: () => parseHex,
  }),
}
