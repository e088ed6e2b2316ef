import type { Recycler } from './recycler'

// Without `ignoreBOM`, a text that starts with U+FEFF would lose it.
const lenientUtf8 = new TextDecoder('utf-8', { ignoreBOM: true })
const strictUtf8 = new TextDecoder('utf-8', { ignoreBOM: true, fatal: true })
const utf8Encoder = new TextEncoder()

export const textOf = (bytes: Uint8Array): string => lenientUtf8.decode(bytes)

export const bytesOf = (text: string): Uint8Array => utf8Encoder.encode(text)

/** The text that bytes spell, or undefined if they are not UTF-8. */
export const validTextOf = (bytes: Uint8Array): string | undefined => {
  try {
    return strictUtf8.decode(bytes)
  } catch {
    return undefined
  }
}

export const isContinuationByte = (byte: number | undefined): boolean => ((byte ?? 0) & 0xc0) === 0x80

const unionOfWords = (words: Int32Array): number => {
  let bits = 0
  for (let at = 0, end = words.length; at < end; at += 4)
    bits |= words[at]! | words[at + 1]! | words[at + 2]! | words[at + 3]!
  return bits
}

export const isAscii = (bytes: Uint8Array): boolean => {
  // The middle is taken in aligned words, four at a time.
  const start = -bytes.byteOffset & 3
  const words = Math.max(0, Math.floor((bytes.length - start) / 16) * 4)
  if (words === 0) return bytes.every(byte => byte < 0x80)
  const edges = [...bytes.subarray(0, start), ...bytes.subarray(start + 4 * words)]
  const bits = unionOfWords(new Int32Array(bytes.buffer, bytes.byteOffset + start, words))
  return (bits & 0x80808080) === 0 && edges.every(byte => byte < 0x80)
}

/** The bytes of a buffer or of any view of one, from whatever realm; undefined for any other value. */
export const asBytes = (value: unknown): Uint8Array | undefined => {
  if (ArrayBuffer.isView(value)) return new Uint8Array(value.buffer, value.byteOffset, value.byteLength)
  const isBuffer = Object.prototype.toString.call(value).endsWith('ArrayBuffer]')
  return isBuffer ? new Uint8Array(value as ArrayBuffer) : undefined
}

export const viewOf = (bytes: Uint8Array): DataView => new DataView(bytes.buffer, bytes.byteOffset, bytes.length)

export const startsWith = (bytes: Uint8Array, prefix: ArrayLike<number>): boolean =>
  Array.from(prefix).every((byte, at) => bytes[at] === byte)

/** Orders bytes as unsigned numbers, and a prefix first. */
export const compareBytes = (a: Uint8Array, b: Uint8Array): number => {
  const at = a.findIndex((byte, index) => byte !== b[index])
  return at < 0 || at === b.length ? a.length - b.length : a[at]! - b[at]!
}

/** The parts end to end, by default in a buffer of their own. */
export const concatBytes = (parts: readonly Uint8Array[], recycler?: Recycler): Uint8Array => {
  const size = parts.reduce((sum, part) => sum + part.length, 0)
  const whole = recycler?.take(size) ?? new Uint8Array(size)
  let at = 0
  for (const part of parts) {
    whole.set(part, at)
    at += part.length
  }
  return whole
}

/** Reads given numbers of bytes from chunks of any size. */
export class ChunkReader {
  /** How many bytes `take` has given. */
  taken = 0
  private pending: Uint8Array = new Uint8Array(0)

  constructor(private readonly chunks: AsyncGenerator<Uint8Array>) {}

  /** The next `length` bytes, or all that are left, in a buffer of their own. */
  async take(length: number): Promise<Uint8Array> {
    const parts: Uint8Array[] = []
    for (let missing = length; missing > 0;) {
      if (this.pending.length === 0) {
        const next = await this.chunks.next()
        if (next.done) break
        this.pending = next.value
      }
      const part = this.pending.subarray(0, missing)
      parts.push(part)
      this.pending = this.pending.subarray(part.length)
      missing -= part.length
      this.taken += part.length
    }
    return concatBytes(parts)
  }

  /** Passes over the next bytes for as long as they are `unwanted`, and says whether any other is left. */
  async skip(unwanted: (byte: number) => boolean): Promise<boolean> {
    for (;;) {
      const at = this.pending.findIndex(byte => !unwanted(byte))
      this.pending = this.pending.subarray(at < 0 ? this.pending.length : at)
      if (at >= 0) return true
      const next = await this.chunks.next()
      if (next.done) return false
      this.pending = next.value
    }
  }

  /** `first`, and then everything that has not been taken. */
  async *rest(first: Uint8Array): AsyncGenerator<Uint8Array> {
    yield concatBytes([first, this.pending])
    yield* this.chunks
  }

  async close(): Promise<void> {
    await this.chunks.return(undefined)
  }
}
