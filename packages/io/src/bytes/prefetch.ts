// Opening a remote file, or reading a small one, is mostly waiting. So while one is in use, the next few are fetched.
import { onAbort } from './abort'
import { REMOTE_READS, type Input } from './input'
import { readAhead } from './read-ahead'

/** Fetches what a reader will ask for first. */
export type Prefetch = (signal: AbortSignal) => Promise<unknown>

/** A remote input keeps the blocks at its ends, so to read a byte of each is to fetch them. */
export const prefetchOf = ({ remote, size }: Input, hasFooter: boolean): Prefetch | undefined =>
  remote && (signal => Promise.all((hasFooter ? [0, size - 1] : [0]).map(at => remote.until(signal).read(at, 1))))

/** Each file with its index, once it has been prefetched. */
export async function* prefetched<File extends { readonly prefetch?: Prefetch }>(
  files: readonly File[],
  signal: AbortSignal | undefined,
): AsyncGenerator<[number, File]> {
  const stopper = new AbortController()
  const unwatch = onAbort(signal, () => stopper.abort(signal!.reason))
  try {
    yield* readAhead(files.entries(), { items: REMOTE_READS }, async entry => {
      signal?.throwIfAborted()
      await entry[1].prefetch?.(stopper.signal)
      return entry
    })
  } finally {
    unwatch()
    stopper.abort()
  }
}
