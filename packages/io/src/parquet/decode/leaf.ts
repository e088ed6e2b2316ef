// Reads some rows of one leaf: first the levels of its pages, which say where those rows' values are, and then the values.
import { ensure } from '../../bytes/file-error'
import { Encoding } from '../metadata'
import { countOf, gather, newVector, sliceOf, WRONG_ROWS, type Decoder, type Vector } from './decoder'
import { areAll, readCodes, readLevels, readValues, VALUE_SIZES } from './encodings'
import {
  expand,
  expandAsync,
  isLarge,
  openPage,
  overlapping,
  stretchesOf,
  type Page,
  type StoredPage,
  type Stretch,
} from './pages'
import type { Leaf, Rows, StoredChunk } from './split'

export interface Levels {
  readonly count: number
  readonly repetitions?: Vector
  /** A leaf that is in no list has none if none of its values is missing. */
  readonly definitions?: Vector
}

export interface LeafData<Values = Vector> {
  readonly levels: Levels
  /** The values that are not null, or with `codes`, the entries of their dictionary. */
  readonly values: Values
  readonly codes?: Vector
}

/** The values of a page that are needed. */
interface Portion {
  readonly page: Page
  readonly skip: number
  readonly count: number
}

const BYTE_VALUES = 256

const levelsOf = (decoder: Decoder, leaf: Leaf, pages: readonly Page[]): Levels => {
  const count = pages.reduce((sum, { stored }) => sum + stored.count, 0)
  const read = (which: 'repetitions' | 'definitions', greatest: number): Vector => {
    const levels = newVector(decoder, 1, count)
    let next = 0
    for (const { stored, [which]: runs } of pages)
      readLevels(decoder, runs!, greatest, sliceOf(levels, (next += stored.count) - stored.count, stored.count))
    return levels
  }
  const isFull = ({ definitions, stored }: Page): boolean =>
    !definitions || areAll(decoder, definitions, stored.count, leaf.presentLevel)
  if (leaf.depth === 0 && pages.every(isFull)) return { count }
  const repetitions = leaf.depth > 0 ? read('repetitions', leaf.depth) : undefined
  return { count, repetitions, definitions: read('definitions', leaf.presentLevel) }
}

const entriesOf = (decoder: Decoder, leaf: Leaf, { codec, bytes, size, count }: StoredPage): Vector =>
  readValues(decoder, leaf, Encoding.Plain, expand(decoder, codec, bytes, size), 0, count)

const codesFor = (decoder: Decoder, entries: Vector, portions: readonly Portion[], total: number): Vector => {
  const codes = newVector(decoder, entries.count <= BYTE_VALUES ? 1 : 4, total)
  let next = 0
  for (const { page, skip, count } of portions)
    readCodes(decoder, page.values, skip, entries.count, sliceOf(codes, (next += count) - count, count))
  return codes
}

/** Values stay coded if they all have one dictionary. A writer turns to plain values when its dictionary is full. */
const valuesOf = (decoder: Decoder, leaf: Leaf, portions: readonly Portion[]): Omit<LeafData, 'levels'> => {
  const total = portions.reduce((sum, { count }) => sum + count, 0)
  const dictionaries = new Map<StoredPage | undefined, Vector | undefined>()
  for (const { dictionary } of portions.map(({ page }) => page.stored))
    if (!dictionaries.has(dictionary)) dictionaries.set(dictionary, dictionary && entriesOf(decoder, leaf, dictionary))
  const [only] = dictionaries.values()
  if (only && dictionaries.size === 1) return { values: only, codes: codesFor(decoder, only, portions, total) }

  const spelt = ({ page, skip, count }: Portion): Vector =>
    readValues(decoder, leaf, page.stored.encoding, page.values, skip, count)
  if (portions.length === 1) return { values: spelt(portions[0]!) }
  const values = newVector(decoder, VALUE_SIZES[leaf.physical], total)
  let next = 0
  for (const portion of portions) {
    const [entries, { count }] = [dictionaries.get(portion.page.stored.dictionary), portion]
    const target = sliceOf(values, (next += count) - count, count)
    if (entries) gather(decoder, entries, codesFor(decoder, entries, [portion], count), target)
    else {
      const { address, size } = spelt(portion)
      new Uint8Array(decoder.workspace.buffer).copyWithin(target.address, address, address + size * count)
    }
  }
  return { values }
}

/** Where some rows start and end among the levels of the stretches that hold them. */
const levelRangeOf = (decoder: Decoder, levels: Levels, stretches: readonly Stretch[], rows: Rows): Rows => {
  const { count, repetitions } = levels
  const firstRow = stretches[0]!.start
  const lastRow = stretches.at(-1)!.end
  const levelAt = (row: number): number => {
    if (row === lastRow) return count
    return repetitions
      ? decoder.workspace.kernels.findRowStart(repetitions.address, count, row - firstRow)
      : row - firstRow
  }
  ensure(
    !repetitions || (countOf(decoder, repetitions, 0) === lastRow - firstRow && levelAt(firstRow) === 0),
    WRONG_ROWS,
  )
  return { start: levelAt(rows.start), end: levelAt(rows.end) }
}

const portionsOf = (decoder: Decoder, leaf: Leaf, pages: readonly Page[], levels: Levels, range: Rows): Portion[] => {
  const { definitions } = levels
  const present = (from: number, to: number): number =>
    definitions ? countOf(decoder, sliceOf(definitions, from, to - from), leaf.presentLevel) : to - from
  let next = 0
  const portions = pages.map((page): Portion => {
    const first = next
    next += page.stored.count
    const start = Math.min(Math.max(range.start, first), next)
    const end = Math.min(Math.max(range.end, first), next)
    return { page, skip: present(first, start), count: present(start, end) }
  })
  return portions.filter(({ count }) => count > 0)
}

const dataOf = (decoder: Decoder, leaf: Leaf, stretches: Stretch[], pages: Page[], rows: Rows): LeafData => {
  const all = levelsOf(decoder, leaf, pages)
  const range = levelRangeOf(decoder, all, stretches, rows)
  const count = range.end - range.start
  const within = (levels: Vector | undefined): Vector | undefined => levels && sliceOf(levels, range.start, count)
  const portions = leaf.form === 'levels' ? [] : portionsOf(decoder, leaf, pages, all, range)
  const { values, codes } = valuesOf(decoder, leaf, portions)
  return {
    levels: { count, repetitions: within(all.repetitions), definitions: within(all.definitions) },
    values,
    codes,
  }
}

/** Only the pages that hold the rows are decompressed. */
export const readLeaf = async (
  decoder: Decoder,
  leaf: Leaf,
  chunks: readonly StoredChunk[],
  rows: Rows,
): Promise<LeafData> => {
  const stretches = overlapping(stretchesOf(leaf, chunks), rows)
  const stored = stretches.flatMap(({ pages }) => pages).filter(({ count }) => count > 0)
  const pages: Page[] = []
  for (let index = 0; index < stored.length; index++) {
    const page = stored[index]!
    const large = decoder.memory.pause && isLarge(page) ? await expandAsync(decoder, page) : undefined
    pages.push(openPage(decoder, leaf, page, large))
    await decoder.memory.pause?.()
  }
  return dataOf(decoder, leaf, stretches, pages, rows)
}
