// Cuts a file into splits of about a batch each, and fetches their bytes. Row groups and pages that no filter needs are
// left out, small row groups are put together, and large ones are divided.
import { decoding, ensure } from '../bytes/file-error'
import { REMOTE_READS, type Input } from '../bytes/input'
import { BATCH_ROWS } from '../bytes/limits'
import { fetchRanges, type Fetched } from '../bytes/ranges'
import { readAhead } from '../bytes/read-ahead'
import { portableCodec, type CodecName, type PortableCodec } from '../codecs/load'
import { overlapping, stretchesOf, type Stretch } from './decode/pages'
import { leavesIn, type Filter, type Leaf, type Rows, type Shape, type Split, type StoredChunk } from './decode/split'
import { Codec, COLUMN } from './metadata'
import type { Pruner } from './pruning'
import { readFirstRows, readIndex, type IndexedChunk, type RowGroup } from './row-groups'

/** Row groups below both of these are put together until they are not. */
const SMALL = { rows: 2 ** 14, bytes: 2 ** 21 }
/** A row group is divided into parts below both of these, once decompressed, if its pages allow. */
const LARGE = { rows: BATCH_ROWS, bytes: 2 ** 24 }
/** Each part decompresses the pages that it shares with others, and the dictionaries. This much more is accepted. */
const MOST_OVERHEAD = 1.5
/**
 * How much is fetched before the decoders ask for it. A busy calling thread starts reads only between its own jobs, so
 * one local read at a time would leave the workers short.
 */
const AHEAD = {
  remote: { items: REMOTE_READS, bytes: 2 ** 26 },
  shared: { items: 3, bytes: 2 ** 23 },
  alone: { items: 1 },
}

const CODEC_NAMES = new Map<Codec, CodecName>([
  [Codec.Snappy, 'snappy'],
  [Codec.Gzip, 'gzip'],
  [Codec.Brotli, 'brotli'],
  [Codec.Zstd, 'zstd'],
  [Codec.Lz4, 'lz4'],
])

export interface Scan {
  readonly input: Input
  readonly columns: readonly Shape[]
  readonly pruners: readonly Pruner[]
  /** Rows from this one on are not needed. */
  readonly end: number
  /** Whether other threads will read the splits. */
  readonly isShared: boolean
}

/** The last split of each run, with the way to free the run's bytes. */
const releases = new WeakMap<Split, () => void>()

/** Says that a split, and all before it, have been decoded. */
export const releaseSplit = (split: Split): void => releases.get(split)?.()

/** A row group, with the chunks that are needed of it by the leaves' indexes. */
interface Needed {
  readonly group: RowGroup
  readonly chunks: ReadonlyMap<number, IndexedChunk>
}

const sumOf = <T>(items: Iterable<T>, measure: (item: T) => number): number =>
  [...items].reduce((sum, item) => sum + measure(item), 0)

const rowsOf = (groups: readonly Needed[]): number => sumOf(groups, ({ group }) => group.rows)

const sizeOf = (groups: readonly Needed[]): number =>
  sumOf(groups, ({ chunks }) => sumOf(chunks.values(), ({ metadata }) => metadata.number(COLUMN.size) ?? 0))

/** The row groups that are needed, in the runs in which they are fetched. */
function* runsOf(
  { input, pruners, end }: Scan,
  groups: readonly RowGroup[],
  leaves: readonly Leaf[],
): Generator<Needed[]> {
  let [run, rows, size] = [[] as Needed[], 0, 0]
  for (const group of groups) {
    if (group.firstRow >= end) break
    const needed = decoding(input.name, 'Parquet', (): Needed | undefined => {
      if (!pruners.every(pruner => pruner.mayNeed(group.chunkOf(pruner.filter.leaf.index), group.rows)))
        return undefined
      return { group, chunks: new Map(leaves.map(({ index }) => [index, group.chunkOf(index)])) }
    })
    const ownSize = needed ? sizeOf([needed]) : 0
    if (!needed || Math.max(rows, group.rows) >= SMALL.rows || Math.max(size, ownSize) >= SMALL.bytes) {
      if (run.length > 0) yield run
      ;[run, rows, size] = [[], 0, 0]
    }
    if (!needed) continue
    run.push(needed)
    ;[rows, size] = [rows + group.rows, size + ownSize]
  }
  if (run.length > 0) yield run
}

const intersect = (some: readonly Rows[], others: readonly Rows[]): Rows[] =>
  some.flatMap(one =>
    others
      .map(other => ({ start: Math.max(one.start, other.start), end: Math.min(one.end, other.end) }))
      .filter(({ start, end }) => start < end),
  )

/** Joins ranges with small gaps between them, since each costs a split. */
const bridged = (ranges: readonly Rows[]): Rows[] =>
  ranges.reduce<Rows[]>((all, range) => {
    const isNear = all.length > 0 && range.start - all.at(-1)!.end < SMALL.rows
    all.push(isNear ? { start: all.pop()!.start, end: range.end } : range)
    return all
  }, [])

/** The rows of a run that may be needed, by the index of its pages. */
const rangesOf = async ({ input, pruners, end }: Scan, run: readonly Needed[]): Promise<Rows[]> => {
  const { group, chunks } = run[0]!
  let ranges: Rows[] = [{ start: 0, end: Math.min(rowsOf(run), end - group.firstRow) }]
  for (const pruner of run.length === 1 ? pruners : []) {
    const chunk = chunks.get(pruner.filter.leaf.index)!
    const index = await readIndex(input, chunk.columnIndex)
    const firstRows = index && (await readFirstRows(input, chunk, group.rows))
    if (firstRows) ranges = intersect(ranges, bridged(pruner.pagesNeeded(index, firstRows, group.rows)))
  }
  return ranges
}

const divide = ({ start, end }: Rows, count: number): Rows[] => {
  const size = Math.ceil((end - start) / count)
  return Array.from({ length: Math.ceil((end - start) / size) }, (_, part) => ({
    start: start + part * size,
    end: Math.min(start + (part + 1) * size, end),
  }))
}

/** About the bytes that decoding some rows has to go through. */
const costOf = (leaves: readonly Stretch[][], rows: Rows): number =>
  sumOf(leaves, stretches => {
    const pages = overlapping(stretches, rows).flatMap(({ pages }) => pages)
    const dictionaries = new Set(pages.map(({ dictionary }) => dictionary))
    return sumOf([...pages, ...dictionaries], page => page?.size ?? 0) + 4 * (rows.end - rows.start)
  })

const partsOf = (range: Rows, bytesPerRow: number, stretches: () => Stretch[][]): Rows[] => {
  const rows = range.end - range.start
  const wanted = Math.min(
    rows,
    Math.ceil(Math.max(rows / LARGE.rows, Math.min(rows * bytesPerRow, 2 ** 32) / LARGE.bytes)),
  )
  const leaves = wanted > 1 ? stretches() : []
  for (let count = wanted; count > 1; count = Math.ceil(count / 2)) {
    const parts = divide(range, count)
    if (sumOf(parts, part => costOf(leaves, part)) <= MOST_OVERHEAD * costOf(leaves, range)) return parts
  }
  return [range]
}

const codecsOf = async (chunks: ReadonlyMap<number, readonly StoredChunk[]>): Promise<Map<Codec, PortableCodec>> => {
  const codecs = new Map<Codec, PortableCodec>()
  for (const { codec } of [...chunks.values()].flat())
    if (CODEC_NAMES.has(codec) && !codecs.has(codec)) codecs.set(codec, await portableCodec(CODEC_NAMES.get(codec)!))
  return codecs
}

const codecOf = ({ metadata }: IndexedChunk): Codec => {
  const codec = metadata.count(COLUMN.codec)
  ensure(codec in Codec, 'its compression is not known')
  return codec
}

const storedRangesOf = (run: readonly Needed[]): IndexedChunk[] => run.flatMap(({ chunks }) => [...chunks.values()])

/** A run with its bytes, and the rows of it that may be needed. */
interface FetchedRun {
  readonly run: readonly Needed[]
  readonly ranges: readonly Rows[]
  readonly fetched: Fetched
  /** For each leaf in a list, the first row of each of its pages, if the run is one row group whose index says. */
  readonly firstRows: readonly (number[] | undefined)[]
}

const firstRowsOf = async (input: Input, { group, chunks }: Needed, leaves: readonly Leaf[]) => {
  const all: (number[] | undefined)[] = []
  for (const { index, depth } of leaves)
    if (depth > 0) all[index] = await readFirstRows(input, chunks.get(index)!, group.rows)
  return all
}

const fetchRun = async (
  scan: Scan,
  run: readonly Needed[],
  leaves: readonly Leaf[],
): Promise<FetchedRun | undefined> => {
  const ranges = await rangesOf(scan, run)
  if (ranges.length === 0) return undefined
  const fetched = await fetchRanges(scan.input, storedRangesOf(run), scan.isShared)
  const isIndexed = run.length === 1 && leaves.some(({ depth }) => depth > 0)
  return { run, ranges, fetched, firstRows: isIndexed ? await firstRowsOf(scan.input, run[0]!, leaves) : [] }
}

/** For each leaf's index, its chunk in each row group. The bytes lie in the order of the groups, and then of the leaves. */
const chunksOf = ({ run, fetched, firstRows }: FetchedRun, leaves: readonly Leaf[]): Map<number, StoredChunk[]> => {
  const chunks = new Map<number, StoredChunk[]>()
  leaves.forEach(({ index }, place) => {
    const stored = run.map(({ group, chunks: own }, at) => ({
      bytes: fetched.parts[at * leaves.length + place]!,
      codec: codecOf(own.get(index)!),
      rows: group.rows,
      firstRows: firstRows[index],
    }))
    chunks.set(index, stored)
  })
  return chunks
}

/** The filters that the statistics do not show every row of a run to pass. */
const filtersOf = (pruners: readonly Pruner[], run: readonly Needed[]): Filter[] =>
  pruners
    .filter(pruner =>
      run.some(({ group, chunks }) => pruner.mayReject(chunks.get(pruner.filter.leaf.index)!, group.rows)),
    )
    .map(({ filter }) => filter)

const cutRun = async (scan: Scan, fetchedRun: FetchedRun, leaves: readonly Leaf[]): Promise<Split[]> => {
  const { input, columns, pruners } = scan
  const { run, ranges, fetched } = fetchedRun
  const chunks = decoding(input.name, 'Parquet', () => chunksOf(fetchedRun, leaves))
  const codecs = await codecsOf(chunks)
  const filters = filtersOf(pruners, run)
  let known: Stretch[][] | undefined
  const stretches = (): Stretch[][] => (known ??= leaves.map(leaf => stretchesOf(leaf, chunks.get(leaf.index)!)))
  const parts = decoding(input.name, 'Parquet', () =>
    ranges.flatMap(range => partsOf(range, sizeOf(run) / rowsOf(run), stretches)),
  )
  const { firstRow } = run[0]!.group
  const splits = parts.map(({ start, end }) => ({ start, end, firstRow, columns, filters, chunks, codecs }))
  releases.set(splits.at(-1)!, fetched.release)
  return splits
}

export async function* splitsOf(scan: Scan, groups: readonly RowGroup[]): AsyncGenerator<Split> {
  const leaves = scan.columns.flatMap(leavesIn)
  const window = {
    ...AHEAD[scan.input.remote ? 'remote' : scan.isShared ? 'shared' : 'alone'],
    sizeOf: (run: Needed[]) => sumOf(storedRangesOf(run), ({ size }) => size),
  }
  for await (const run of readAhead(runsOf(scan, groups, leaves), window, run => fetchRun(scan, run, leaves)))
    if (run) yield* await cutRun(scan, run, leaves)
}
