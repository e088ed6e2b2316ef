// This folder gives each distinct key a small integer id, which is the part that grouping, joining and `distinct`
// share. Whatever their types, keys are first packed into words (`key-parts.ts`), so the kernels' tables compare only
// words.
//
//   keys  "b" "a" "b" "c"   →   ids  0 1 0 2
import { type Address, type HashTable, type Rows, type Span, Storage } from '../../generated/kernels'
import type { Region } from '../../memory/region'
import { widthOf } from '../../memory/widths'
import type { Settings } from '../../runtime/settings'
import type { VectorBatch } from '../../runtime/vector-batch'
import type { Vector } from '../../storage/vector'
import { repeated } from '../vectors/constants'
import { filled } from '../vectors/convert'
import { allValid } from '../vectors/masks'
import { type KeyEncoding, type KeyPart, keyPart } from './key-parts'
import { oncePerCode } from './piece-codes'

export const NO_ROW = -1

interface Digit {
  readonly key: number
  readonly least: bigint
  readonly size: bigint
  readonly weight: bigint
}

/** Filling an index on all threads at once, with each row's position as its id. It fails if any key repeats. */
export interface ParallelBuild {
  readonly insert: (batch: VectorBatch, keys: readonly Vector[]) => void
  readonly hasSucceeded: () => boolean
}

/** A pass over all the keys that will be inserted, which must come first. It is for one lane. */
export interface Ranking {
  readonly mark: (batch: VectorBatch, keys: readonly Vector[]) => void
  readonly finish: () => void
}

/** The slots of all possible keys. Unlike ids, they are the same in every lane. */
export interface DirectSlots {
  readonly count: number
  readonly ofRows: Span
}

const WORD = 1n << 64n
const NARROW_WORD = 1n << 32n

/** The slots of all the lanes together may take one part in this many of the engine's memory. */
const MEMORY_SHARE = 16

/**
 * The most possible keys for which a slot each pays: clearing the slots must cost less than hashing would, for about
 * this many rows inserted and looked up.
 */
export const directSlotsFor = ({ memoryLimit }: Settings, rows: number, lanes = 1): number =>
  Math.min(rows === Infinity ? 2 ** 20 : 1024 + 2 * rows, memoryLimit / MEMORY_SHARE / lanes / widthOf(Storage.Int32))

const [KEYS_PER_RANK_ENTRY, RANK_ENTRY_BYTES] = [32, 8]

/** The ranks of this many possible keys stay in the cache. */
const CACHED_RANKS = 2 ** 23

/** The most possible keys for which ranking a table's keys pays. Ranks are counted for them all, and must be small. */
export function rankedKeysFor({ memoryLimit }: Settings, rows: number): number {
  const spare = (memoryLimit / MEMORY_SHARE / RANK_ENTRY_BYTES) * KEYS_PER_RANK_ENTRY
  return Math.max(KEYS_PER_RANK_ENTRY * rows, Math.min(8 * KEYS_PER_RANK_ENTRY * rows, CACHED_RANKS, spare))
}

function packDigits(parts: readonly KeyPart[]): { words: Digit[][]; combinations: bigint } {
  const words: Digit[][] = []
  let weight = WORD
  parts.forEach(({ digit }, key) => {
    if (!digit) return
    const size = digit.bounds.max - digit.bounds.min + 1n
    const radix = size + 2n
    if (weight * radix > WORD) {
      words.push([])
      weight = 1n
    }
    words.at(-1)!.push({ key, least: digit.bounds.min, size, weight })
    weight *= radix
  })
  return { words, combinations: words.length === 0 ? 1n : words.length === 1 ? weight : WORD }
}

/**
 * Numbers distinct keys in order of first appearance. What is known of the keys' bounds decides between a slot for each
 * possible key, a slot for each rank, and a hash table. One lane inserts, or all do if the keys are unique. Any number may then look up.
 */
export class KeyIndex {
  /** How many keys it holds. */
  readonly distinct: Rows
  private readonly parts: readonly KeyPart[]
  private readonly digits: readonly Digit[][]
  private readonly wordStorage: Storage
  private readonly slots: number
  private readonly ranks?: { readonly address: Address; readonly entries: number }
  private readonly table:
    | { readonly kind: 'direct'; readonly address: Address }
    | { readonly kind: 'text' | 'hash'; readonly address: HashTable }

  constructor(
    private readonly region: Region,
    private readonly encodings: readonly KeyEncoding[],
    mostSlots: number,
    /** For an index of a table, whose keys can be gone through twice. */
    source = { rows: 0, mostRanked: 0 },
  ) {
    this.parts = encodings.map(encoding => keyPart(region, encoding))
    const { words, combinations } = packDigits(this.parts)
    const wholeWords = encodings.reduce(
      (count, { storage }, key) => count + (!this.parts[key]!.words ? 0 : storage === Storage.Double ? 1 : 2),
      0,
    )
    const isNarrow = wholeWords === 0 && combinations <= NARROW_WORD
    const onlyText = encodings.length === 1 && !encodings[0]!.nullable && this.parts[0]!.index
    this.digits = words
    const isDirect = isNarrow && combinations <= mostSlots
    if (!onlyText && isNarrow && !isDirect && combinations <= source.mostRanked) {
      const entries = Math.ceil(Number(combinations) / KEYS_PER_RANK_ENTRY)
      this.ranks = { address: region.allocate(entries * RANK_ENTRY_BYTES, 0), entries }
    }
    // The last of the ranks' slots stays empty, for the keys that are absent.
    this.slots = this.ranks ? source.rows + 1 : Number(combinations)
    this.wordStorage = isNarrow ? Storage.Int32 : Storage.Int64
    if (onlyText) this.table = { kind: 'text', address: onlyText.table }
    else if (isDirect || this.ranks)
      this.table = { kind: 'direct', address: region.allocate(this.slots * widthOf(Storage.Int32), NO_ROW) }
    else
      this.table = {
        kind: 'hash',
        address: region.heap.kernels.newHashTable(region.address, words.length + wholeWords, 0),
      }
    this.distinct = this.table.kind === 'direct' ? region.rows() : this.table.address
  }

  /** The index of one lane, for keys like these. */
  static forLane({ program }: VectorBatch, region: Region, keys: readonly Vector[], maxRows: number): KeyIndex {
    const { settings } = program.query
    const encodings = keys.map(key => ({ ...key, nullable: key.validity !== undefined }))
    return new KeyIndex(region, encodings, directSlotsFor(settings, maxRows, settings.threads))
  }

  /** Only if the keys' slots are their ranks. */
  get ranking(): Ranking | undefined {
    const { ranks } = this
    return (
      ranks && {
        mark: (batch, keys) =>
          batch.program.call('markKeys', batch.rows, this.pack(batch, this.digits[0]!, keys, true), ranks.address),
        finish: () => this.region.heap.kernels.countRanks(ranks.address, ranks.entries),
      }
    )
  }

  /** Each row's id. Here null is a key like any other. */
  insert(batch: VectorBatch, keys: readonly Vector[]): Span {
    return this.find(batch, keys, true)
  }

  /** Each row's id, or `NO_ROW`. The keys may be encoded otherwise than those that were inserted. */
  lookup(batch: VectorBatch, keys: readonly Vector[], nullsMatch: (key: number) => boolean): Span {
    const matchable = allValid(
      batch,
      keys.filter((_, key) => !(nullsMatch(key) && this.encodings[key]!.nullable)),
    )
    return filled(batch, { storage: Storage.Int32, values: this.find(batch, keys, false), validity: matchable }, NO_ROW)
  }

  /** Only if each possible key has a slot. */
  slotsOf(batch: VectorBatch, keys: readonly Vector[]): DirectSlots | undefined {
    if (this.table.kind !== 'direct') return undefined
    return { count: this.slots, ofRows: this.wordsOf(batch, keys, true)[0]! }
  }

  /** The kernel's `HashTable`, if there is one and a key has the same hash in every lane's. */
  get commonlyHashed(): HashTable | undefined {
    const { kind, address } = this.table
    return kind === 'direct' || this.numbersText ? undefined : address
  }

  /** For an empty index and a table of this many rows. Text among other keys is numbered first, which takes one lane. */
  parallelBuild(rows: number): ParallelBuild | undefined {
    const { kind, address } = this.table
    if (this.numbersText) return undefined
    const { kernels } = this.region.heap
    const clashes = this.region.rows()
    if (kind === 'direct') kernels.setCount(this.distinct, rows)
    else kernels.expectKeys(address, rows, Number(kind === 'text' || this.wordStorage === Storage.Int64))
    return {
      insert: (batch, keys) => {
        const { program } = batch
        const words = kind === 'text' ? [keys[0]!.values] : this.wordsOf(batch, keys, true)
        if (kind === 'direct') program.call('insertUniqueDirect', program.scan, words[0]!, address, clashes)
        else
          program.call(
            'insertUniqueKeys',
            program.scan,
            address,
            program.region.words(words),
            program.span(Storage.Int32),
            clashes,
          )
      },
      hasSucceeded: () =>
        kernels.countOf(clashes) === 0 && (kind !== 'direct' || kernels.countTaken(address, this.slots) === rows),
    }
  }

  /** Whether text among other keys is replaced by numbers of this index's own. */
  private get numbersText(): boolean {
    return this.table.kind !== 'text' && this.parts.some(part => part.index)
  }

  private find(batch: VectorBatch, keys: readonly Vector[], inserting: boolean): Span {
    return keys.length === 1
      ? oncePerCode(batch, keys[0]!, (firsts, key) => this.findEach(firsts, [key], inserting))
      : this.findEach(batch, keys, inserting)
  }

  private findEach(batch: VectorBatch, keys: readonly Vector[], inserting: boolean): Span {
    const { program, rows } = batch
    const { kind, address } = this.table
    if (kind === 'text') return this.parts[0]!.digit!.of(batch, keys[0]!, inserting)
    // A lone 32-bit key is its own digit, less its least value, if it is sure to be within its bounds.
    if (
      kind === 'direct' &&
      !this.ranks &&
      inserting &&
      keys.length === 1 &&
      !keys[0]!.validity &&
      keys[0]!.storage === Storage.Int32
    ) {
      const least = Number(BigInt.asIntN(32, this.digits[0]![0]!.least))
      return batch.produce(Storage.Int32, 'insertDirect', rows, keys[0]!.values, least, address, this.distinct)
    }
    const words = this.wordsOf(batch, keys, inserting)
    if (kind !== 'direct')
      return batch.produce(Storage.Int32, 'findKeys', rows, address, Number(inserting), program.region.words(words))
    const slots = words[0]!
    return inserting
      ? batch.produce(Storage.Int32, 'insertDirect', rows, slots, 0, address, this.distinct)
      : batch.produce(Storage.Int32, 'gather', rows, slots, program.spanAt(Storage.Int32, address))
  }

  private wordsOf(batch: VectorBatch, keys: readonly Vector[], inserting: boolean): Span[] {
    if (keys.length === 0) return [repeated(batch.program, Storage.Int32, 0)]
    if (this.ranks) {
      const word = this.pack(batch, this.digits[0]!, keys, inserting)
      return [batch.produce(Storage.Int32, 'rankKeys', batch.rows, word, this.ranks.address, this.slots - 1)]
    }
    return [
      ...this.digits.map(digits => this.pack(batch, digits, keys, inserting)),
      ...this.parts.flatMap((part, key) => part.words?.(batch, keys[key]!) ?? []),
    ]
  }

  private pack(batch: VectorBatch, digits: readonly Digit[], keys: readonly Vector[], inserting: boolean): Span {
    const word = batch.program.span(this.wordStorage)
    for (const { key, least, size, weight } of digits) {
      const values = this.parts[key]!.digit!.of(batch, keys[key]!, inserting)
      batch.program.call('addDigit', batch.rows, values, keys[key]!.validity ?? 0, least, size, weight, word)
    }
    return word
  }
}
