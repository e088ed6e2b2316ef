// What `analyze` measures. A query that is not analysed has no profile, and its programs have no steps for one.
import { describeOrigin } from '@twinframe/core/errors'
import type { Address } from '../generated/kernels'
import { describeBytes } from '../memory/sizes'
import type { Operator, Query } from './query'
import type { VectorBatch } from './vector-batch'

interface Cost {
  /** The time that threads spent working for the operator, added up. */
  milliseconds: number
  readonly threads: Set<number>
  /** A 64-bit count of the rows that it gave, which all lanes add to. */
  rows?: Address
  /** The algorithm that ran, where the plan left a choice. */
  choice?: string
  /** The rows of a file that its reader passed over. */
  skipped?: number
}

/** A worker is known by the number of its lane, which is never this. */
const OWN_THREAD = 0

/** On the query's own thread, a stopwatch runs for one operator or another. Workers time their steps themselves. */
export class Profile {
  private readonly costs = new Map<Operator, Cost>()
  private readonly streams = new Set<() => unknown>()
  private running?: { readonly operator: Operator; readonly since: number }

  enter(operator: Operator | undefined): void {
    const now = performance.now()
    if (this.running) this.charge(this.running.operator, OWN_THREAD, now - this.running.since)
    this.running = operator && { operator, since: now }
  }

  /** Stops the stopwatch while the thread waits for workers, or lets other work have the event loop. */
  async idle(waiting: Promise<unknown>): Promise<void> {
    const operator = this.running?.operator
    this.enter(undefined)
    await waiting
    this.enter(operator)
  }

  charge(operator: Operator, thread: number, milliseconds: number): void {
    const cost = this.costOf(operator)
    cost.milliseconds += milliseconds
    if (milliseconds > 0) cost.threads.add(thread)
  }

  /** Charges the making of a stream's pieces, such as the decoding of a file, to the first operator that gives them. */
  chargePieces<Piece>(
    query: Query,
    operator: Operator,
    pieces: () => AsyncIterable<Piece>,
  ): () => AsyncIterable<Piece> {
    if (this.streams.has(pieces)) return pieces
    async function* charged(): AsyncGenerator<Piece> {
      query.enter(operator)
      for await (const piece of pieces()) {
        yield piece
        query.enter(operator)
      }
    }
    this.streams.add(charged)
    return charged
  }

  /** Adds a step that counts a batch's rows as given by the current operator. */
  countRows({ program, rows }: VectorBatch): void {
    const { operator, region } = program.query
    program.call(
      'tallyRows',
      rows,
      (this.costOf(operator).rows ??= region.allocate(BigInt64Array.BYTES_PER_ELEMENT, 0)),
    )
  }

  noteChoice(operator: Operator, algorithm: string): void {
    this.costOf(operator).choice = algorithm
  }

  /** The calls that made an operator, and what it took. */
  describe({ heap, reservations, spilled }: Query, operator: Operator): string {
    const { rows, milliseconds, threads, choice, skipped } = this.costOf(operator)
    const figures = [
      ...(choice ? [`ran as ${choice}`] : []),
      `${rows === undefined ? 0 : heap.view(BigInt64Array, rows, 1)[0]} rows`,
      ...(skipped ? [`${skipped} skipped`] : []),
      `${milliseconds.toFixed(1)} ms${threads.size > 1 ? ` over ${threads.size} threads` : ''}`,
      describeBytes(reservations.get(operator)?.peak ?? 0),
      ...(spilled.has(operator) ? [`${describeBytes(spilled.get(operator)!)} spilled`] : []),
    ]
    const calls = new Set((operator.origins ?? [operator.origin]).map(describeOrigin))
    return `-- ${[...calls].join(', ')} [${figures.join(', ')}]`
  }

  noteSkipped(operator: Operator, rows: number): void {
    const cost = this.costOf(operator)
    cost.skipped = (cost.skipped ?? 0) + rows
  }

  private costOf(operator: Operator): Cost {
    if (!this.costs.has(operator)) this.costs.set(operator, { milliseconds: 0, threads: new Set() })
    return this.costs.get(operator)!
  }
}
