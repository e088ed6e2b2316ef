// Snappy finds little to save in doubles or packed codes, and leaves a few very long literals. Copying those straight to
// their places spares the way into the kernel's memory and back. The format is drawn in `kernels/snappy.ts`.

const LONGEST_IN_TAG = 60
/** With more elements than one to this many bytes, the kernel is faster. */
const BYTES_PER_ELEMENT = 1024

const numberAt = (bytes: Uint8Array, at: number, width: number): number => {
  let number = 0
  while (width-- > 0) number = 256 * number + bytes[at + width]!
  return number
}

/** Fills `out` from a block of few elements. It gives false for any other block, a damaged one too. */
export const decompressSparse = (bytes: Uint8Array, out: Uint8Array): boolean => {
  let [at, declared, filled] = [0, 0, 0]
  do declared += (bytes[at]! & 127) * 128 ** at
  while (bytes[at++]! >= 128)

  for (let allowed = out.length / BYTES_PER_ELEMENT; allowed > 0 && at < bytes.length; allowed--) {
    const tag = bytes[at++]!
    const kind = tag & 3
    const short = (tag >> 2) + 1
    // The bytes after the tag hold a long literal's length, or a copy's distance.
    const width = kind === 0 ? Math.max(short - LONGEST_IN_TAG, 0) : 1 << (kind - 1)
    if (at + width > bytes.length) return false
    const operand = numberAt(bytes, at, width)
    at += width
    const length = kind === 1 ? ((tag >> 2) & 7) + 4 : kind === 0 && width > 0 ? operand + 1 : short
    if (filled + length > out.length) return false
    if (kind === 0) out.set(bytes.subarray(at, (at += length)), filled)
    else {
      const distance = kind === 1 ? (tag >> 5) * 256 + operand : operand
      if (distance === 0 || distance > filled) return false
      for (let to = filled; to < filled + length; to++) out[to] = out[to - distance]!
    }
    filled += length
  }
  return at === bytes.length && filled === out.length && declared === filled
}
