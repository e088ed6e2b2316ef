import type { Owner } from '../memory/owner'

/** A query's writes to disk that are under way. It goes on working meanwhile, as long as they hold little memory. */
export class PendingWrites {
  private readonly writes = new Set<Promise<void>>()
  private bytes = 0
  private failure?: { readonly thrown: unknown }

  constructor(private readonly mostBytes: number) {}

  /** The owner holds what is being written, and is released when it has been. */
  async add(write: Promise<void>, bytes: number, owner: Owner): Promise<void> {
    const settled = write
      .catch((thrown: unknown) => void (this.failure ??= { thrown }))
      .then(() => {
        owner.release()
        this.bytes -= bytes
        this.writes.delete(settled)
      })
    this.writes.add(settled)
    this.bytes += bytes
    while (this.bytes > this.mostBytes) await Promise.race(this.writes)
    if (this.failure) throw this.failure.thrown
  }

  /** Waits for all that have begun, and throws if any has failed. Nothing may be read back before that. */
  async finish(): Promise<void> {
    await this.settle()
    if (this.failure) throw this.failure.thrown
  }

  /** Waits until the system is done with the query's memory. */
  settle(): Promise<unknown> | undefined {
    return this.writes.size > 0 ? Promise.all(this.writes) : undefined
  }
}
