import type { SpillFile } from '../memory/disk'
import type { Owner } from '../memory/owner'

/** A query's writes to disk that are under way. It goes on working meanwhile, as long as they hold little memory. */
export class PendingWrites {
  private readonly writes = new Map<Promise<void>, SpillFile>()
  private bytes = 0
  private failure?: { readonly thrown: unknown }

  constructor(private readonly mostBytes: number) {}

  /** The owner holds the views, and is released when they have been written. */
  async append(file: SpillFile, views: readonly Uint8Array[], owner: Owner): Promise<void> {
    const bytes = views.reduce((sum, view) => sum + view.length, 0)
    const settled: Promise<void> = file
      .append(views)
      .catch((thrown: unknown) => void (this.failure ??= { thrown }))
      .then(() => {
        owner.release()
        this.bytes -= bytes
        this.writes.delete(settled)
      })
    this.writes.set(settled, file)
    this.bytes += bytes
    while (this.bytes > this.mostBytes) await Promise.race(this.writes.keys())
    if (this.failure) throw this.failure.thrown
  }

  /** Waits until a file can be read back, and throws if any write has failed. */
  async finish(file: SpillFile): Promise<void> {
    await Promise.all([...this.writes].map(([write, target]) => target === file && write))
    if (this.failure) throw this.failure.thrown
  }

  /** Waits until the system is done with the query's memory. */
  settle(): Promise<unknown> {
    return Promise.all(this.writes.keys())
  }
}
