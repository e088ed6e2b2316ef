// Queries that run at once share one memory. One that is unlikely to fit beside those under way waits for them to end.
import type { Query } from './query'

/** A query that needs no more than this share of the memory never waits. */
const SMALL_SHARE = 1 / 32

/**
 * A query that does nothing for this long is not waited for. It may be a stream whose reader is itself waiting for the
 * new query, or be reading rows that the new query makes.
 */
const PATIENCE_MILLISECONDS = 500

export class Admission {
  /** About the bytes that each query under way will need. They are worked out only when queries meet. */
  private readonly running = new Map<Query, () => number>()
  private readonly waiting = new Set<() => void>()

  async admit(query: Query, estimate: () => number): Promise<void> {
    let known: number | undefined
    const need = (): number => (known ??= Math.min(estimate(), query.settings.memoryLimit))
    const stalled = new Set<Query>()
    while (!this.hasRoom(query, need, stalled)) {
      const before = [...this.running.keys()].map(other => [other, other.activity] as const)
      const hasTimedOut = await this.wait(query)
      query.options.signal?.throwIfAborted()
      if (hasTimedOut) for (const [other, activity] of before) if (other.activity === activity) stalled.add(other)
    }
    this.running.set(query, need)
  }

  leave(query: Query): void {
    if (this.running.delete(query)) for (const wake of [...this.waiting]) wake()
  }

  private hasRoom({ settings }: Query, need: () => number, stalled: ReadonlySet<Query>): boolean {
    const others = [...this.running].filter(([other]) => !stalled.has(other))
    if (others.length === 0 || need() <= SMALL_SHARE * settings.memoryLimit) return true
    return others.reduce((total, [, theirs]) => total + theirs(), need()) <= settings.memoryLimit
  }

  /** Until another query ends, this one is cancelled, or patience runs out, which gives true. */
  private wait({ machine, options: { signal } }: Query): Promise<boolean> {
    return new Promise(resolve => {
      const finish = (hasTimedOut: boolean): void => {
        cancelTimer()
        this.waiting.delete(wake)
        signal?.removeEventListener('abort', wake)
        resolve(hasTimedOut)
      }
      const wake = (): void => finish(false)
      const cancelTimer = machine.platform.after(PATIENCE_MILLISECONDS, () => finish(true))
      this.waiting.add(wake)
      signal?.addEventListener('abort', wake)
    })
  }
}
