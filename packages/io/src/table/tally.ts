// Counts the rows that a reader has read, and holds its bad rows to the margin that `maxRejects` allows.
import { describeCount, describeRows } from '@twinframe/core/counts'
import { DataError } from '@twinframe/core/errors'
import { rowsAllowed, type Margin } from '@twinframe/core/jobs/margin'
import type { Warn } from './file'
import type { RejectedRow } from './rejects'

/** More bad rows than `maxRejects` allows. Unlike other trouble, it fails a query that needed only the first rows. */
export class TooManyRejects extends DataError {}

/** One pass over the files. */
export interface TallyPass {
  /** Counts rows, good and bad alike. */
  read(rows: number): void
  reject(rows: readonly RejectedRow[]): void
  /** Is called at the end of the files, which is when a share is known. */
  end(): void
}

export class Tally {
  /** The rows of the pass that got furthest. */
  rowsRead = 0
  rowsRejected = 0

  constructor(
    private readonly description: string,
    private readonly warn: Warn,
    private readonly maxRejects: Margin | undefined,
  ) {}

  begin(): TallyPass {
    const { description, warn, maxRejects } = this
    let [read, rejected] = [0, 0]
    let first: RejectedRow | undefined
    const example = ({ file, line, row, reason }: RejectedRow): string =>
      `The first is at ${line === undefined ? `row ${row}` : `line ${line}`} of ${file}: ${reason}`
    const refuse = (found: string): never => {
      const { file, line, row, column } = first!
      const message = `${description} has ${found}, and the option maxRejects allows ${maxRejects}. ${example(first!)}`
      throw new TooManyRejects(message, { file, line, row, column })
    }
    return {
      read: rows => void (this.rowsRead = Math.max(this.rowsRead, (read += rows))),
      reject: rows => {
        first ??= rows[0]
        this.rowsRejected = Math.max(this.rowsRejected, (rejected += rows.length))
        if (typeof maxRejects === 'number' && rejected > maxRejects)
          refuse(`${describeCount(rejected)} bad in its first ${describeRows(read)}`)
      },
      end: () => {
        if (maxRejects !== undefined && rejected > rowsAllowed(maxRejects, read))
          refuse(`${describeCount(rejected)} bad in its ${describeRows(read)}`)
        if (first && rejected === read)
          warn(
            `EVERY ROW of ${description} was rejected, so it is read as empty, and what is written from it may be empty ` +
              `too. To make this an error, give the option maxRejects. ${example(first)}`,
          )
      },
    }
  }
}
