// A chunk is a series of pages, each after its header. The first may hold a dictionary.
//
//   first version:   | compressed: | size: u32 | repetition levels | size: u32 | definition levels | values |
//   second version:  | repetition levels | definition levels | compressed: values |
import { ensure } from '../../bytes/file-error'
import { Codec, Encoding, PAGE, PAGE_HEADER, PAGE_HEADER_V2 } from '../metadata'
import { ThriftReader, type Struct } from '../thrift'
import { ENDS_TOO_SOON, MAX_COLUMN_BYTES, TOO_LARGE, WRONG_ROWS, type Decoder } from './decoder'
import type { Leaf, Rows, StoredChunk } from './split'

const INDEX_PAGE = 1

export interface StoredPage {
  /** The part of its header that is for its kind of page. */
  readonly header: Struct
  readonly isSecondVersion: boolean
  readonly codec: Codec
  readonly bytes: Uint8Array
  /** Its size once it is decompressed. */
  readonly size: number
  /** Its levels, or its entries. */
  readonly count: number
  readonly encoding: Encoding
  /** The page whose entries its values are codes for. */
  readonly dictionary?: StoredPage
}

/** Pages that hold some whole rows. */
export interface Stretch extends Rows {
  readonly pages: readonly StoredPage[]
}

const dataPagesOf = ({ bytes: chunk, codec }: StoredChunk): StoredPage[] => {
  const pages: StoredPage[] = []
  let entries: StoredPage | undefined
  let total = 0
  for (const reader = new ThriftReader(chunk); reader.at < chunk.length;) {
    const outer = reader.struct()
    const bytes = chunk.subarray(reader.at, (reader.at += outer.count(PAGE.storedSize)))
    ensure(reader.at <= chunk.length, 'a page is longer than its column')
    if (outer.number(PAGE.kind) === INDEX_PAGE) continue
    const listing = outer.struct(PAGE.dictionary)
    const second = outer.struct(PAGE.dataV2)
    const header = listing ?? second ?? outer.struct(PAGE.data)
    ensure(header, 'a page is of an unknown kind')
    const isSecondVersion = header === second
    const encoding = header.count(isSecondVersion ? PAGE_HEADER_V2.encoding : PAGE_HEADER.encoding)
    const isCoded = !listing && (encoding === Encoding.PlainDictionary || encoding === Encoding.RunsDictionary)
    const size = codec === Codec.None ? bytes.length : outer.count(PAGE.size)
    const count = header.count(PAGE_HEADER.values)
    ensure((total += size) <= MAX_COLUMN_BYTES, TOO_LARGE)
    const dictionary = isCoded ? entries : undefined
    const page = { header, isSecondVersion, codec, bytes, size, count, encoding, dictionary }
    if (listing) entries = page
    else pages.push(page)
  }
  return pages
}

/** A leaf's pages in several chunks, in the smallest stretches whose rows are known. */
export const stretchesOf = (leaf: Leaf, chunks: readonly StoredChunk[]): Stretch[] => {
  const stretches: Stretch[] = []
  let row = 0
  const add = (rows: number, pages: StoredPage[]): unknown => stretches.push({ start: row, end: (row += rows), pages })
  for (const chunk of chunks) {
    const [pages, end, { firstRows, rows }] = [dataPagesOf(chunk), row + chunk.rows, chunk]
    if (leaf.depth === 0) for (const page of pages) add(page.count, [page])
    else if (firstRows?.length !== pages.length) add(rows, pages)
    else pages.forEach((page, index) => add((firstRows[index + 1] ?? rows) - firstRows[index]!, [page]))
    ensure(row === end, WRONG_ROWS)
  }
  return stretches
}

export const overlapping = (stretches: readonly Stretch[], { start, end }: Rows): Stretch[] =>
  stretches.filter(stretch => stretch.start < end && stretch.end > start)

/** The bytes of the workspace from `at` up to `end`. */
export interface Section {
  readonly at: number
  readonly end: number
}

export interface StoredLevels extends Section {
  readonly encoding: Encoding
}

export interface Page {
  readonly stored: StoredPage
  readonly repetitions?: StoredLevels
  readonly definitions?: StoredLevels
  readonly values: Section
}

/** The bits that levels up to `greatest` are packed in. */
export const widthOfLevels = (greatest: number): number => 32 - Math.clz32(greatest)

/** Cells have 31 bits for an address. */
const LAST_ADDRESS = 2 ** 31 - 1

export const sectionFor = ({ workspace }: Decoder, size: number): Section => {
  const at = workspace.allocate(size)
  ensure(at + size <= LAST_ADDRESS, TOO_LARGE)
  return { at, end: at + size }
}

export const expand = (decoder: Decoder, codec: Codec, bytes: Uint8Array, size: number): Section => {
  const { workspace, decompressors } = decoder
  if (codec === Codec.None) {
    const at = workspace.addressOf(bytes)
    ensure(at + bytes.length <= LAST_ADDRESS, TOO_LARGE)
    return { at, end: at + bytes.length }
  }
  const section = sectionFor(decoder, size)
  if (size > 0) decompressors.get(codec)!.decompress(workspace, bytes, section.at, size)
  return section
}

/** A block that is larger than this once it is decompressed would hold the event loop for too long. */
const LARGE_PAGE_BYTES = 2 ** 21

export const isLarge = ({ size }: StoredPage): boolean => size > LARGE_PAGE_BYTES

/** The part of a data page that is compressed as one block. */
const blockOf = (stored: StoredPage): Pick<StoredPage, 'codec' | 'bytes' | 'size'> => {
  if (!stored.isSecondVersion) return stored
  const { header, bytes, size } = stored
  const start = header.count(PAGE_HEADER_V2.repetitionsSize) + header.count(PAGE_HEADER_V2.definitionsSize)
  ensure(start <= bytes.length && start <= size, ENDS_TOO_SOON)
  const codec = header.isFalse(PAGE_HEADER_V2.compressed) ? Codec.None : stored.codec
  return { codec, bytes: bytes.subarray(start), size: size - start }
}

const expandBlock = (decoder: Decoder, stored: StoredPage): Section => {
  const { codec, bytes, size } = blockOf(stored)
  return expand(decoder, codec, bytes, size)
}

/** Decompresses a data page's block while the event loop runs, if its codec can. */
export const expandAsync = async (decoder: Decoder, stored: StoredPage): Promise<Section | undefined> => {
  const { codec, bytes, size } = blockOf(stored)
  const decompressor = decoder.decompressors.get(codec)
  if (!decompressor?.decompressAsync || size === 0) return undefined
  const section = sectionFor(decoder, size)
  await decompressor.decompressAsync(decoder.workspace, bytes, section.at, size)
  return section
}

const openFirstVersion = (decoder: Decoder, leaf: Leaf, stored: StoredPage, contents: Section): Page => {
  let { at } = contents
  const levels = (greatest: number, field: number): StoredLevels | undefined => {
    if (greatest === 0) return undefined
    const encoding = stored.header.count(field)
    const size =
      encoding === Encoding.BitPacked
        ? Math.ceil((stored.count * widthOfLevels(greatest)) / 8)
        : new DataView(decoder.workspace.buffer).getUint32((at += 4) - 4, true)
    ensure(at + size <= contents.end, ENDS_TOO_SOON)
    return { encoding, at, end: (at += size) }
  }
  const repetitions = levels(leaf.depth, PAGE_HEADER.repetitionEncoding)
  const definitions = levels(leaf.presentLevel, PAGE_HEADER.definitionEncoding)
  return { stored, repetitions, definitions, values: { at, end: contents.end } }
}

const openSecondVersion = (decoder: Decoder, leaf: Leaf, stored: StoredPage, values: Section): Page => {
  const { header, bytes } = stored
  const middle = header.count(PAGE_HEADER_V2.repetitionsSize)
  const end = middle + header.count(PAGE_HEADER_V2.definitionsSize)
  const levels = (greatest: number, runs: Uint8Array): StoredLevels | undefined =>
    greatest === 0 ? undefined : { ...expand(decoder, Codec.None, runs, runs.length), encoding: Encoding.Runs }
  return {
    stored,
    repetitions: levels(leaf.depth, bytes.subarray(0, middle)),
    definitions: levels(leaf.presentLevel, bytes.subarray(middle, end)),
    values,
  }
}

/** Decompresses a data page into the workspace, unless its block is there already. */
export const openPage = (
  decoder: Decoder,
  leaf: Leaf,
  stored: StoredPage,
  block = expandBlock(decoder, stored),
): Page => (stored.isSecondVersion ? openSecondVersion : openFirstVersion)(decoder, leaf, stored, block)
