import { wellFormed } from '@twinframe/core/schema/encode-scalar'

const GUESS_BITS = 16
/**
 * For each sketch, the code that was last seen with it. A guess is always checked, so all coders can share one table,
 * which V8 then reads as a constant.
 */
const guesses = new Int32Array(2 ** GUESS_BITS)
let coders = 0

/** A dictionary of this many entries, in which nearly every row brought its own, is given up. */
const TRIAL_ENTRIES = 2 ** 16
const NEARLY_UNIQUE = 0.8
/** Well within what a `Map` can hold. */
const MOST_ENTRIES = 2 ** 21

/** A hash of a string's length and a few of its characters. Those at the end are the likeliest to differ. */
function sketch(string: string): number {
  const { length } = string
  if (length < 3) return length === 0 ? 0 : (string.charCodeAt(0) << 8) ^ string.charCodeAt(length - 1)
  const end =
    (string.charCodeAt(length - 1) << 16) ^ (string.charCodeAt(length - 2) << 8) ^ string.charCodeAt(length - 3)
  return end ^ ((length + string.charCodeAt(0)) << 24)
}

/** Numbers distinct strings. A look at a `Map` costs several times what a guess from a sketch and one comparison do. */
export class StringCoder {
  readonly entries: string[] = []
  private readonly known = new Map<string, number>()
  /** Keeps apart the guesses for columns that have the same strings. */
  private readonly salt = coders++ % guesses.length
  private isGuessing = true
  private wrongGuesses = 0

  codeOf(string: string): number {
    if (!this.isGuessing) return this.lookUp(string)
    const { entries } = this
    const slot = (Math.imul(sketch(string), 0x9e3779b1) >>> (32 - GUESS_BITS)) ^ this.salt
    const guess = guesses[slot]!
    if (guess < entries.length && entries[guess] === string) return guess
    this.wrongGuesses++
    return (guesses[slot] = this.lookUp(string))
  }

  /** Between batches, decides from the rows so far whether to guess, and says whether coding is worth going on with. */
  review(rows: number): boolean {
    const size = this.entries.length
    // No string can be guessed the first time.
    if (2 * (this.wrongGuesses - size) > rows || size > guesses.length) this.isGuessing = false
    return size <= TRIAL_ENTRIES || size <= Math.min(NEARLY_UNIQUE * rows, MOST_ENTRIES)
  }

  private lookUp(string: string): number {
    return this.known.get(string) ?? this.add(string)
  }

  /** Two strings that differ only in their lone surrogates are one entry. */
  private add(string: string): number {
    const entry = wellFormed(string)
    const code = (entry === string ? undefined : this.known.get(entry)) ?? this.entries.push(entry) - 1
    this.known.set(string, code)
    if (entry !== string) this.known.set(entry, code)
    return code
  }
}
