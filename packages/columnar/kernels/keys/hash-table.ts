// This folder gives each distinct key an id, by a hash table or by a slot for each possible key. This file numbers keys
// in order of first appearance, by open addressing with linear probing.
//
//   slot:  | id + 1: u32 | hash: u32 |       0 when empty; a key's home slot is the top bits of its hash
//   keys:  | key 0 | key 1 | …               each some words or a view of text
//
// The hash of a 32-bit key is a permutation, so such keys need be neither kept nor compared.
import { ASSERTING } from '../assertions'
import { Flow } from '../flow'
import { Arena, create } from '../memory/arena'
import { allocateZeroed, free, Region } from '../memory/heap'
import { Scan } from '../tables/scan'
import {
  extend,
  get,
  getMany,
  List,
  newList,
  NO_ROW,
  Optional,
  put,
  putMany,
  Rows,
  Span,
  Storage,
} from '../vectors/span'
import { copyText, equalText, View } from '../vectors/text'
import { GOLDEN, hashText, mix } from './hash'

/** Its `count` is the number of distinct keys. */
@unmanaged
class HashTable extends Rows {
  region: Region
  slots: usize
  bits: u32
  wordCount: u32
  keys: List
  text: Arena
}

const enum KeyKind {
  Narrow,
  Words,
  Text,
}

/** Tables above this size miss the cache. */
const CACHED_BITS: u32 = 16
const SINK = memory.data<u64>([0])

export function newHashTable(region: Region, wordCount: u32, text: Optional<Arena>): HashTable {
  const table = create<HashTable>(region)
  table.region = region
  table.wordCount = wordCount
  table.keys = newList(region, Storage.Record, wordCount * 8)
  table.text = text
  table.bits = bitsFor(0)
  table.slots = allocateZeroed(region, u64(8) << table.bits)
  return table
}

export function keysOf(table: HashTable): usize {
  return table.keys.data
}

/** Small tables are kept sparse, since a collision costs them more than the space does. */
function bitsFor(keys: u32): u32 {
  const slots = max(min<u64>(u64(keys) * 8, u64(1) << CACHED_BITS), (u64(keys) * 3) / 2)
  return u32(64 - clz(slots | 15))
}

function grow(table: HashTable, bits: u32): void {
  const slots = allocateZeroed(table.region, u64(8) << bits)
  const mask: u32 = (1 << bits) - 1
  for (let old: u32 = 0, count: u32 = 1 << table.bits; old < count; old++) {
    const slot = get<u64>(table.slots, old)
    if (slot == 0) continue
    let index = u32(slot >> (64 - bits))
    while (get<u64>(slots, index) != 0) index = (index + 1) & mask
    put<u64>(slots, index, slot)
  }
  free(table.slots)
  table.slots = slots
  table.bits = bits
}

// @inline
function finish(hash: u64): u32 {
  return u32((hash * GOLDEN) >> 32)
}

// @inline
function wordAt(words: usize, word: u32, row: u32): u64 {
  return get<u64>(get<Span>(words, word).data, row)
}

function kindOf(words: usize): KeyKind {
  const storage = get<Span>(words, 0).storage
  return storage == Storage.Int32 ? KeyKind.Narrow : storage == Storage.Text ? KeyKind.Text : KeyKind.Words
}

function hashKeys(kind: KeyKind, count: u32, words: usize, wordCount: u32, hashes: usize): void {
  const first = get<Span>(words, 0).data
  if (kind == KeyKind.Narrow)
    for (let row: u32 = 0; row < count; row += 4) {
      const product = i32x4.mul(getMany<u32>(first, row), i32x4.splat(0x2c1b3c6d))
      putMany<u32>(hashes, row, i32x4.mul(v128.xor(product, i32x4.shr_u(product, 15)), i32x4.splat(0x297a2d39)))
    }
  else if (kind == KeyKind.Words)
    for (let row: u32 = 0; row < count; row++) {
      let hash = mix(0, get<u64>(first, row))
      for (let word: u32 = 1; word < wordCount; word++) hash = mix(hash, wordAt(words, word, row))
      put<u32>(hashes, row, finish(hash))
    }
  else for (let row: u32 = 0; row < count; row++) put<u32>(hashes, row, finish(hashText(get<View>(first, row))))
}

/** WebAssembly has no prefetch, but loads that nothing waits for have the same effect. */
function touchSlots(table: HashTable, count: u32, hashes: usize): void {
  const slots = table.slots
  const shift = 32 - table.bits
  let sum: u64 = 0
  for (let row: u32 = 0; row < count; row++) sum += get<u64>(slots, get<u32>(hashes, row) >> shift)
  store<u64>(SINK, sum)
}

// @inline
function isSameKey(kind: KeyKind, table: HashTable, id: u32, words: usize, row: u32): bool {
  if (kind == KeyKind.Narrow) return true
  if (kind == KeyKind.Text) return equalText(get<View>(table.keys.data, id), wordAt(words, 0, row))
  const wordCount = table.wordCount
  for (let word: u32 = 0; word < wordCount; word++)
    if (get<u64>(table.keys.data, id * wordCount + word) != wordAt(words, word, row)) return false
  return true
}

// @inline
function keepKey(kind: KeyKind, table: HashTable, words: usize, row: u32): void {
  if (kind == KeyKind.Narrow) return
  const key = extend(table.keys, 1)
  if (kind == KeyKind.Text) store<View>(key, copyText(table.text, wordAt(words, 0, row)))
  else for (let word: u32 = 0; word < table.wordCount; word++) put<u64>(key, word, wordAt(words, word, row))
}

/** A row's id, by following the slots from its home. */
// @inline
function probe(kind: KeyKind, inserting: bool, table: HashTable, words: usize, row: u32, hash: u32): u32 {
  if (ASSERTING) assert(u64(table.count) < u64(1) << table.bits, 'the hash table has no empty slot')
  const slots = table.slots
  let index = hash >> (32 - table.bits)
  let slot = get<u64>(slots, index)
  while (slot != 0 && !(u32(slot >> 32) == hash && isSameKey(kind, table, u32(slot) - 1, words, row))) {
    index = (index + 1) & ((1 << table.bits) - 1)
    slot = get<u64>(slots, index)
  }
  if (slot == 0 && inserting) {
    keepKey(kind, table, words, row)
    slot = (u64(hash) << 32) | ++table.count
    put<u64>(slots, index, slot)
  }
  return u32(slot) + NO_ROW
}

/** The rows for which there is a bit in a word. */
const STRETCH: u32 = 64

/** Settles the rows whose home slot gives the answer, and returns a bit for each of the others. */
// @inline
function probeHomes(
  kind: KeyKind,
  inserting: bool,
  table: HashTable,
  words: usize,
  ids: usize,
  start: u32,
  end: u32,
): u64 {
  const slots = table.slots
  const shift = 32 - table.bits
  const keys = table.keys.data
  const wordCount = table.wordCount
  const first = get<Span>(words, 0).data
  const second = get<Span>(words, min<u32>(1, wordCount - 1)).data
  let unsettled: u64 = 0
  for (let row = start; row < end; row++) {
    const hash = get<u32>(ids, row)
    const slot = get<u64>(slots, hash >> shift)
    const id = u32(slot) + NO_ROW
    let isSettled = select<bool>(!inserting, u32(slot >> 32) == hash, slot == 0)
    if (kind == KeyKind.Words) {
      // A row without a likely key reads key 0, which is in the cache, so that no load waits for a branch.
      const key = keys + select<u32>(id, 0, u32(slot != 0) & u32(isSettled)) * wordCount * 8
      let difference = get<u64>(key, 0) ^ get<u64>(first, row)
      if (wordCount > 1) difference |= get<u64>(key, 1) ^ get<u64>(second, row)
      for (let word: u32 = 2; word < wordCount && slot != 0; word++)
        difference |= get<u64>(key, word) ^ wordAt(words, word, row)
      isSettled = bool(u32(isSettled) & (u32(slot == 0) | u32(difference == 0)))
    } else if (kind == KeyKind.Text && slot != 0 && isSettled) isSettled = isSameKey(kind, table, id, words, row)
    put<u32>(ids, row, select<u32>(id, hash, isSettled))
    unsettled |= u64(!isSettled) << (row - start)
  }
  return unsettled
}

/** Replaces each row's hash with its id. Most rows need only the first loop, which makes no call and seldom branches. */
// @inline
function findAs(kind: KeyKind, inserting: bool, table: HashTable, count: u32, words: usize, ids: usize): void {
  for (let start: u32 = 0; start < count; start += STRETCH) {
    let unsettled = probeHomes(kind, inserting, table, words, ids, start, min(start + STRETCH, count))
    for (; unsettled != 0; unsettled &= unsettled - 1) {
      const row = start + u32(ctz(unsettled))
      put<u32>(ids, row, probe(kind, inserting, table, words, row, get<u32>(ids, row)))
    }
  }
}

/** Gives each row the id of its key. A new key gets the next id if `inserting`, and otherwise `NO_ROW`. */
export function findKeys(rows: Rows, table: HashTable, inserting: bool, words: usize, out: Span): void {
  const count = rows.count
  const kind = kindOf(words)
  if (inserting && bitsFor(table.count + count) > table.bits) grow(table, bitsFor(table.count + count))
  hashKeys(kind, count, words, table.wordCount, out.data)
  if (table.bits > CACHED_BITS + 1) touchSlots(table, count, out.data)
  if (kind == KeyKind.Narrow) findAs(KeyKind.Narrow, inserting, table, count, words, out.data)
  else if (kind == KeyKind.Words) findAs(KeyKind.Words, inserting, table, count, words, out.data)
  else findAs(KeyKind.Text, inserting, table, count, words, out.data)
}

/** A dictionary of this many entries, in which nearly every text brought its own, is given up. */
const TRIAL_ENTRIES: u32 = 1 << 18
const NEARLY_UNIQUE: f64 = 0.8

/**
 * `findKeys`, for texts that may not be worth a dictionary. `tried` counts those that have been looked up. Once they turn
 * out to be nearly all distinct, each further one gets a new id unseen, and is counted in `unseen`.
 */
export function codeTexts(rows: Rows, table: HashTable, tried: Rows, unseen: Rows, words: usize, out: Span): void {
  if (table.count < TRIAL_ENTRIES || f64(table.count) < NEARLY_UNIQUE * f64(tried.count)) {
    tried.count += rows.count
    findKeys(rows, table, true, words, out)
    return
  }
  unseen.count += rows.count
  for (let row: u32 = 0, count = rows.count; row < count; row++) {
    keepKey(KeyKind.Text, table, words, row)
    put<u32>(out.data, row, table.count++)
  }
}

export function slotCount(table: HashTable): u32 {
  return 1 << table.bits
}

/**
 * For a batch of our slots, sets the mask, by id, of each key whose hash another table has too. Slots are nearly in order
 * of hash, so both tables are read from front to back, where looking each key up would miss the cache.
 */
export function markSharedHashes(scan: Scan, ours: HashTable, theirs: HashTable, marks: usize): void {
  const slots = theirs.slots
  const shift = 64 - theirs.bits
  const mask: u32 = (1 << theirs.bits) - 1
  for (let place = scan.position, end = place + scan.count; place < end; place++) {
    const our = get<u64>(ours.slots, place)
    if (our == 0) continue
    let index = u32(our >> shift)
    let their = get<u64>(slots, index)
    while (their != 0 && their >> 32 != our >> 32) their = get<u64>(slots, (index = (index + 1) & mask))
    if (their != 0) put<bool>(marks, u32(our) - 1, true)
  }
}

/** Makes all the room that `insertUniqueKeys` will need, since threads cannot grow a table together. */
export function expectKeys(table: HashTable, count: u32, areKept: bool): void {
  grow(table, bitsFor(count))
  if (areKept) extend(table.keys, count)
  table.count = count
}

/**
 * Gives each key its row's position as an id, on any number of threads, and halts them all at a key that has one already.
 * A key is stored before its slot is taken, so whoever sees the slot can compare the key. Text is not copied.
 */
export function insertUniqueKeys(scan: Scan, table: HashTable, words: usize, hashes: Span, clashes: Rows): Flow {
  if (clashes.count != 0) return Flow.Halt
  const kind = kindOf(words)
  const wordCount: u32 = kind == KeyKind.Narrow ? 0 : table.wordCount
  const mask: u32 = (1 << table.bits) - 1
  hashKeys(kind, scan.count, words, wordCount, hashes.data)
  touchSlots(table, scan.count, hashes.data)
  for (let row: u32 = 0, count = scan.count; row < count; row++) {
    const id = scan.position + row
    const hash = get<u32>(hashes.data, row)
    for (let word: u32 = 0; word < wordCount; word++)
      put<u64>(table.keys.data, id * wordCount + word, wordAt(words, word, row))
    for (let index = hash >> (32 - table.bits); ; index = (index + 1) & mask) {
      const slot = atomic.cmpxchg<u64>(table.slots + (usize(index) << 3), 0, (u64(hash) << 32) | (id + 1))
      if (slot == 0) break
      if (u32(slot >> 32) != hash || !isSameKey(kind, table, u32(slot) - 1, words, row)) continue
      clashes.count = 1
      return Flow.Halt
    }
  }
  return Flow.Next
}
