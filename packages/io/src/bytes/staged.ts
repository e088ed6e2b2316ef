// Every write has two phases. Staging does all the work that is slow or likely to fail, where no reader can see it.
// Committing then puts the result in place. A job with several outputs stages them all before it commits any.

/**
 * A write that is complete, but that no reader sees yet. Its owner calls exactly one of the two methods. A function that
 * fails while staging tidies up after itself, since it has no `Staged` to give.
 *
 * A stream cannot hold bytes back, so its reader has them already, and both methods only let go of it.
 */
export interface Staged {
  /** Puts the result in place. If that fails, it tidies up as `abort` does, before it rejects. */
  commit(): Promise<void>
  /** Drops the result and leaves the target as it was. It never fails, since another error is usually on its way. */
  abort(): Promise<void>
}
