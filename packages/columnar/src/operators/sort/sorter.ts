// A radix sort from the most significant end. All threads split a large bucket together, again and again if the keys are
// skewed, until every bucket fits one thread's cache.
import { Storage } from '../../generated/kernels'
import type { Address } from '../../memory/heap'
import type { Region } from '../../memory/region'
import { newId } from '../../plan/column'
import { borrowing, type Pipeline, pipelineOver, withStage } from '../../program/pipeline'
import type { Query } from '../../program/query'
import { drain } from '../../program/run'
import type { Scope } from '../../program/scope'
import { materialise } from '../../tables/materialise'
import { flatColumn, flatTable, sliced, type Table } from '../../tables/table'
import { INT32, INT64 } from '../../vectors/bounds'
import { widthOf } from '../../vectors/vector'
import { bitLength } from './levels'
import type { Normalised } from './normalise'
import { placesOf, type Sorted } from './sort-rows'

/** Places whose rows tie on everything before an offset in a level. */
interface Bucket {
  readonly start: number
  readonly end: number
  readonly level: number
  readonly offset: number
}

const [WORD, ROW] = [newId(), newId()]
const WORDS = { storage: Storage.Int64, bounds: INT64 }
const ROWS = { storage: Storage.Int32, bounds: INT32 }

const BUCKET_FIELDS = 4
const TEXT_STEP = 7
/** A split aims at buckets of this many bits' worth of rows, but writes to no more places at once than the cache can serve. */
const BUCKET_BITS = 12
const DIGIT_BITS = { fewest: 4, most: 10 }
const SMALLEST_SPLIT = 32
const MORSELS_PER_THREAD = 8

export class Sorter {
  /** What is at each place so far. */
  private readonly entries: Table
  private readonly sorting: Address
  private readonly small: Bucket[] = []
  /** Each with its entries, in a form that splitting it does not write over. */
  private readonly large: [Bucket, () => Promise<Pipeline>][] = []

  constructor(
    private readonly query: Query,
    private readonly keys: Normalised,
    private readonly result: Sorted,
    private readonly region: Region,
  ) {
    const { rows, positions, marks } = result
    const words = region.allocate(rows * widthOf(Storage.Int64))
    this.entries = flatTable(rows, [
      [WORD, flatColumn(WORDS, words)],
      [ROW, flatColumn(ROWS, positions)],
    ])
    this.sorting = query.heap.kernels.newSorting(region.address, keys.order, words, positions, marks)
  }

  async sort(): Promise<void> {
    const { query, keys, result, region, small, sorting } = this
    const { kernels } = query.heap
    await this.begin({ start: 0, end: result.rows, level: 0, offset: 0 }, keys.levels[0]?.storage === Storage.Int64)
    for (let next = this.large.pop(); next; next = this.large.pop()) await this.split(next[0], await next[1]())

    const buckets = region.words(small.flatMap(({ start, end, level, offset }) => [start, end, level, offset]))
    const sortBuckets = ({ program }: Scope): unknown => {
      const pending = program.region.list(Storage.Record, BUCKET_FIELDS * widthOf(Storage.Int32))
      return program.call(
        'sortBucket',
        program.scan,
        buckets,
        sorting,
        kernels.newScratch(program.region.address),
        pending,
      )
    }
    await drain(query, pipelineOver(flatTable(small.length, [])), sortBuckets, { morselSize: 1 })
    if (result.marks) kernels.markSeams(buckets, small.length, sorting)
  }

  private isSmall({ start, end, level }: Bucket): boolean {
    return (
      end - start <= Math.max(this.query.settings.parallelRows, SMALLEST_SPLIT) || level === this.keys.levels.length
    )
  }

  /** The first words are read where they lie, if they are not text. */
  private async begin(all: Bucket, hasWords: boolean): Promise<void> {
    const table = flatTable(all.end, hasWords ? [[WORD, this.keys.levels[0]!]] : [])
    const numbered = withStage(pipelineOver(table), scope => {
      scope.define(ROW, { ...ROWS, values: placesOf(scope) })
      return scope
    })
    if (hasWords && !this.isSmall(all)) return this.split(all, numbered)
    await this.store(all, numbered, ROW)
    await this.load(all)
  }

  private async store({ start, end }: Bucket, pipeline: Pipeline, id: number): Promise<void> {
    const target = sliced(this.entries, start, end).columns.get(id)!.values[0]!
    await drain(this.query, pipeline, scope =>
      scope.program.call('storeInPlace', scope.program.scan, scope.get(id).values, target),
    )
  }

  /** Takes on a bucket whose rows are in place, and whose words are not. */
  private async load(bucket: Bucket): Promise<void> {
    const { start, end, level, offset } = bucket
    const withWords = withStage(pipelineOver(sliced(this.entries, start, end)), scope => {
      const rows = scope.get(ROW).values
      const values = scope.produce(Storage.Int64, 'levelWords', scope.rows, this.keys.order, level, offset, rows)
      scope.define(WORD, { ...WORDS, values })
      return scope
    })
    if (level < this.keys.levels.length && this.isSmall(bucket)) await this.store(bucket, withWords, WORD)
    this.add(bucket, () => withWords)
  }

  private add(bucket: Bucket, entries: () => Pipeline): void {
    const copy = async (): Promise<Pipeline> =>
      pipelineOver(await materialise(this.query, entries(), [WORD, ROW], { owned: true }))
    if (this.isSmall(bucket)) this.small.push(bucket)
    else this.large.push([bucket, copy])
  }

  /** The same places, to be sorted by what follows a word on which all their rows tie. */
  private after(bucket: Bucket, word: bigint): Bucket {
    const { storage, descending } = this.keys.levels[bucket.level]!
    const goesOn = storage === Storage.Text && BigInt.asUintN(8, descending ? ~word : word) > TEXT_STEP
    return goesOn ? { ...bucket, offset: bucket.offset + TEXT_STEP } : { ...bucket, level: bucket.level + 1, offset: 0 }
  }

  private async extremesOf(entries: Pipeline, region: Region): Promise<[least: bigint, greatest: bigint]> {
    const lanes = await drain(this.query, entries, scope => {
      const address = region.allocate(2 * widthOf(Storage.Int64))
      const extremes = region.heap.view(BigUint64Array, address, 2)
      extremes.set([-1n, 0n])
      scope.program.call('measureWords', scope.rows, scope.get(WORD).values, address)
      return extremes
    })
    return [
      lanes.map(([least]) => least!).reduce((a, b) => (a < b ? a : b)),
      lanes.map(([, greatest]) => greatest!).reduce((a, b) => (a > b ? a : b)),
    ]
  }

  private async split(bucket: Bucket, source: Pipeline): Promise<void> {
    const { query } = this
    const [entries, region, rows] = [borrowing(source), query.createRegion(), bucket.end - bucket.start]
    const [least, greatest] = await this.extremesOf(entries, region)
    if (least === greatest) {
      await this.store(bucket, entries, ROW)
      query.release([region, ...source.regions])
      return this.load(this.after(bucket, least))
    }
    const bits = Math.min(Math.max(bitLength(rows) - BUCKET_BITS, DIGIT_BITS.fewest), DIGIT_BITS.most)
    const shift = Math.max(bitLength(greatest - least) - bits, 0)
    const digits = Number((greatest - least) >> BigInt(shift)) + 1

    const morselSize = Math.ceil(rows / (MORSELS_PER_THREAD * query.settings.threads))
    const morsels = Math.ceil(rows / morselSize)
    const counts = region.allocate(morsels * digits * widthOf(Storage.Int32), 0)
    const digit = [least, shift, digits, counts] as const
    const count = (scope: Scope): unknown =>
      scope.program.call('countMorselDigits', scope.program.scan, scope.get(WORD).values, ...digit)
    await drain(query, entries, count, { morselSize })
    query.heap.kernels.startMorselDigits(counts, morsels, digits, bucket.start)
    const starts = [...query.heap.view(Uint32Array, counts, digits), bucket.end]
    const place = (scope: Scope): unknown => {
      const [words, positions] = [scope.get(WORD).values, scope.get(ROW).values]
      return scope.program.call('placeMorsel', scope.program.scan, words, positions, ...digit, this.sorting)
    }
    await drain(query, entries, place, { morselSize })
    query.release([region, ...source.regions])

    for (let index = 0; index < digits; index++) {
      const part = { ...bucket, start: starts[index]!, end: starts[index + 1]! }
      if (part.start < part.end) this.add(part, () => pipelineOver(sliced(this.entries, part.start, part.end)))
    }
  }
}
