// This folder moves rows between memory and the disk. This file is where an operator finds out that it must: it takes its
// input in portions, each as much as there is room for. Nearly always the first is the whole, and nothing is spilled.
//
//   input → bounded.ts → portion 1 → take → does not fit ┐
//                        portion 2 → take ───────────────┼→ write.ts → disk → read.ts
//                        …                               ┘
import type { Owned } from '../../memory/owner'
import { Lookahead } from '../../runtime/lookahead'
import type { Pipeline } from '../../runtime/pipeline'
import type { Query } from '../../runtime/query'
import { freeBytes } from '../../runtime/workspace'
import type { ColumnId } from '../../storage/column-id'
import type { Table } from '../../storage/table'
import { bounded, surelyFits } from './bounded'

/** How an operator takes rows in. */
export interface Intake<Taken> {
  /** The columns that it reads. */
  readonly ids: readonly ColumnId[]
  /** The most memory that it will come to need, as a multiple of what it holds once the rows have gone by. */
  readonly growth: number
  /** Runs a pipeline to its end, releases it, and gives what it has kept. */
  readonly take: (rows: Owned<Pipeline>) => Promise<Taken>
}

interface Portion<Taken> {
  readonly taken: Taken
  readonly isLast: boolean
}

/** There is always at least one. Each should be let go before the next is asked for. The input is released. */
export async function* portionsOf<Taken>(
  query: Query,
  input: Owned<Pipeline>,
  { ids, growth, take }: Intake<Taken>,
): AsyncGenerator<Portion<Taken>> {
  const { operator } = query
  if (!query.machine.disk || surelyFits(query, input, ids, freeBytes(query) / growth))
    return yield { taken: await take(input), isLast: true }
  const { reservation } = query
  const stream = bounded(query, input, ids)
  const upstream = new Lookahead(stream.pieces!())
  async function* untilFull(): AsyncGenerator<Owned<Table>> {
    const before = reservation.size
    do {
      const next = await upstream.next()
      if (next.done) return
      yield next.value
    } while ((reservation.size - before) * (growth - 1) < freeBytes(query))
  }
  try {
    for (let isLast = false; !isLast;) {
      query.enter(operator)
      const taken = await take({ ...stream, pieces: untilFull, owner: query.createOwner() })
      isLast = await upstream.isAtEnd()
      if (isLast) stream.owner.release()
      query.enter(operator)
      yield { taken, isLast }
    }
  } finally {
    await upstream.return()
  }
}

/** What an operator makes of its input, if that is one portion and if it is several. */
interface Outcomes<Taken, Result> {
  readonly inMemory: (whole: Taken) => Result | Promise<Result>
  readonly onDisk: (portions: AsyncIterable<Taken>) => Promise<Result>
}

export async function hold<Taken, Result>(
  query: Query,
  input: Owned<Pipeline>,
  holder: Intake<Taken> & Outcomes<Taken, Result>,
): Promise<Result> {
  const portions = portionsOf(query, input, holder)
  try {
    const first = (await portions.next()).value as Portion<Taken>
    if (first.isLast) return await holder.inMemory(first.taken)
    async function* all(): AsyncGenerator<Taken> {
      yield first.taken
      for await (const { taken } of portions) yield taken
    }
    return await holder.onDisk(all())
  } finally {
    await portions.return(undefined)
  }
}
