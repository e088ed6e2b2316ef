import type { RejectedRow, RejectsLog, RejectsPass } from '@twinframe/io/table/rejects'
import { createHash } from 'node:crypto'

/**
 * Calls a function with each bad row, unless an earlier pass met it too. Unlike a file, a table may change between two
 * passes, so a row is known by what it holds, and not by how many came before it.
 */
export class RejectsByContent implements RejectsLog {
  count = 0
  /** How many rows with each digest have been reported. */
  private readonly reported = new Map<string, number>()

  constructor(private readonly report: (row: RejectedRow) => void | Promise<void>) {}

  async begin(): Promise<RejectsPass> {
    const { report, reported } = this
    const met = new Map<string, number>()
    return {
      add: async rows => {
        for (const row of rows) {
          const digest = createHash('sha256').update(`${row.text}\n${row.reason}`).digest('binary')
          const times = (met.get(digest) ?? 0) + 1
          met.set(digest, times)
          if (times <= (reported.get(digest) ?? 0)) continue
          reported.set(digest, times)
          this.count++
          await report(row)
        }
      },
      finish: async () => undefined,
    }
  }
}
