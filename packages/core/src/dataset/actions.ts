import type { URIS } from 'fp-ts/HKT'
import { left, right } from 'fp-ts/lib/Either.js'
import type { TaskEither } from 'fp-ts/lib/TaskEither.js'
import { abortable } from '../engine/abortable'
import type { Batch } from '../engine/batch'
import { toValues, valueReader } from '../engine/column-data'
import type { ComputationEngine, RunOptions } from '../engine/computation-engine'
import type { Disposes } from '../engine/disposable'
import { claimHeap } from '../memory/heap'
import { claimingDecoder, shallowBytes } from '../memory/heap-size'
import { concatAll, tabulate } from '../memory/large-arrays'
import { explainLimit } from '../memory/limits'
import { type Origin, PipelineError } from '../errors'
import { partsOf } from '../functions/coercion'
import { printableLines } from '../printable'
import { describeCause } from '../schema/misfit'
import type { Schema } from '../schema/schema'
import { originOf, readable, RELATION, type Relation } from './relation'
import { disposableStream } from './stream'
import { formatTable, type TableOptions } from './table'
import { toColumns, type ColumnsOf } from './to-columns'
import { countRows, reduce } from './verbs/aggregate'
import { limit } from './verbs/order'

/** What `show` takes. */
export interface ShowOptions extends RunOptions, TableOptions {
  /** The most rows to show; 20 unless given. */
  readonly rows?: number
  /** Where the table goes, if not to `console.log`. */
  readonly print?: (table: string) => void
}

/** What is claimed for the objects that describe a batch. Its buffers are outside the heap. */
const BATCH_BYTES = 4096

/** About what laying out a short cell of a table takes. */
const CELL_BYTES = 88

const allBatches = async <F extends URIS>(rows: Relation<F>, options: RunOptions): Promise<Batch[]> => {
  const batches: Batch[] = []
  for await (const batch of rows.engine.batches(readable(rows), options)) {
    claimHeap(BATCH_BYTES)
    batches.push(batch)
  }
  return batches
}

/** Makes users' values of an action's result. If JavaScript has no room for them, the error names the action. */
const withinLimits = <T>(origin: Origin, make: () => T): T => {
  try {
    return make()
  } catch (thrown) {
    throw explainLimit(thrown, origin)
  }
}

async function* batchesOfRows<F extends URIS, A>(rows: Relation<F>, options: RunOptions): AsyncGenerator<A[]> {
  const [origin, decode, bytesEach] = [originOf('stream'), claimingDecoder(rows.schema), shallowBytes(rows.schema)]
  for await (const { data, length } of abortable(rows.engine.batches(readable(rows), options), options.signal)) {
    const read = valueReader(data, rows.schema)
    if (length > 0) yield withinLimits(origin, () => tabulate(length, row => decode(read(row)) as A, bytesEach))
  }
}

/** The half of `Dataset` that runs a pipeline. Each action runs it afresh, unless it reads a cached dataset. */
// eslint-disable-next-line @typescript-eslint/no-unsafe-declaration-merging -- see the interface below
export class Actions<F extends URIS, A> {
  readonly [RELATION]: Relation<F>

  constructor(relation: Relation<F>) {
    this[RELATION] = relation
  }

  /** The engine that the dataset belongs to. */
  get engine(): ComputationEngine<F> {
    return this[RELATION].engine
  }

  /** The type of the rows. It is known without reading any. */
  get schema(): Schema {
    return this[RELATION].schema
  }

  /** All the rows. */
  async collect(options: RunOptions = {}): Promise<A[]> {
    return this.engine.collect(readable(this[RELATION]), options) as Promise<A[]>
  }

  /** `collect` as an fp-ts task. A failure that is not a `PipelineError`, such as an abort, is the `cause` of one. */
  attempt(options: RunOptions = {}): TaskEither<PipelineError, A[]> {
    return () =>
      this.collect(options).then(right, (cause: unknown) =>
        left(cause instanceof PipelineError ? cause : new PipelineError(describeCause(cause), { cause })),
      )
  }

  /** How many rows there are. */
  async count(options: RunOptions = {}): Promise<number> {
    const origin = originOf('count')
    const counted = reduce(this[RELATION], [], [countRows(origin)], origin)
    const [row] = (await this.engine.collect(readable(counted), options)) as [[number]]
    return row[0]
  }

  /** The rows as an array for each field, with no object made for any row. Numbers come in typed arrays. */
  async toColumns(options: RunOptions = {}): Promise<ColumnsOf<A>> {
    const origin = originOf('toColumns')
    const batches = await allBatches(this[RELATION], options)
    return withinLimits(origin, () => toColumns(batches, this.schema) as ColumnsOf<A>)
  }

  /**
   * The rows, a batch at a time. Leaving the loop or an `await using` block, or aborting the signal, stops the query
   * and frees what it holds.
   *
   * @example for await (const rows of orders.stream()) await send(rows)
   */
  stream(options: RunOptions = {}): AsyncGenerator<A[], void, undefined> & Disposes {
    return disposableStream(signal => batchesOfRows<F, A>(this[RELATION], { ...options, signal }), options.signal)
  }

  /** Prints the first rows as a table. */
  async show(rowsOrOptions: number | ShowOptions = {}): Promise<void> {
    const given: ShowOptions = typeof rowsOrOptions === 'number' ? { rows: rowsOrOptions } : rowsOrOptions
    const { rows: most = 20, width, print = console.log, ...options } = given
    const origin = originOf('show')
    // One row more than is shown tells whether there are others.
    const batches = await allBatches(limit(this[RELATION], most >= 0 ? most + 1 : most, origin), options)
    const rows = withinLimits(origin, () =>
      concatAll(batches.map(({ data, length }) => toValues(data, this.schema, length))),
    )
    const table = withinLimits(origin, () => {
      claimHeap(rows.length * CELL_BYTES * (1 + partsOf(this.schema).length))
      return formatTable(this.schema, rows.slice(0, most), { width })
    })
    print(rows.length > most ? `${table}\nOnly the first ${most === 1 ? 'row is' : `${most} rows are`} shown.` : table)
  }

  /** The engine's plan, without reading any data. With `analyze`, runs it and adds what each operator took. */
  explain(options?: { readonly analyze?: false }): string
  explain(options: RunOptions & { readonly analyze: true }): Promise<string>
  explain({ analyze, ...options }: RunOptions & { readonly analyze?: boolean } = {}): string | Promise<string> {
    return analyze ? this.analyze(options) : printableLines(this.engine.explain(readable(this[RELATION])))
  }

  private async analyze(options: RunOptions): Promise<string> {
    if (this.engine.analyze) return printableLines(await this.engine.analyze(readable(this[RELATION]), options))
    throw new PipelineError(`The ${this.engine.name} engine cannot analyze a query. Call explain() for its plan.`)
  }
}

// Every dataset has this type, though only `cache()` adds the method, so that one variable can hold either kind.
// eslint-disable-next-line @typescript-eslint/no-empty-object-type, @typescript-eslint/no-unused-vars -- merged with the class
export interface Actions<F extends URIS, A> extends Disposes {}
