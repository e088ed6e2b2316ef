import { describeValue } from '@twinframe/core/schema/user-value'
import { openOutput, type Output } from '../bytes/output'
import { bytesOf } from '../bytes/sequence'
import { csvLine } from '../csv/writer'
import { formatOf } from '../formats'
import type { Warn } from './file'

/** A row that was set aside. */
export interface RejectedRow {
  readonly file: string
  /** In a text file, the line that the row starts on, from 1. */
  readonly line?: number
  /** The row's position in its file, from 0. */
  readonly row: number
  /** The first column at fault, and its value, unless the row as a whole is. */
  readonly column?: string
  readonly value?: unknown
  /** Everything that is wrong with the row. */
  readonly reason: string
  /** The row as the file has it; for Parquet and Arrow, nothing. */
  readonly text?: string
}

/** A path for a CSV or JSON Lines file of the bad rows, or a function that is called once with each. */
export type Rejects = string | URL | ((row: RejectedRow) => void | Promise<void>)

/** The bad rows of one pass over the files. */
export interface RejectsPass {
  add(rows: readonly RejectedRow[]): Promise<void>
  finish(): Promise<void>
}

const FIELDS = ['file', 'line', 'row', 'column', 'value', 'reason', 'text'] as const

const printable = ({ value, ...row }: RejectedRow): RejectedRow => ({
  ...row,
  value: value === undefined || typeof value === 'string' ? value : describeValue(value),
})

const jsonLine = (row: RejectedRow): string => `${JSON.stringify(printable(row), [...FIELDS])}\n`

const csvRow = (row: RejectedRow): string => {
  const shown = printable(row)
  return csvLine(FIELDS.map(name => shown[name]?.toString() ?? null))
}

/**
 * Counts and reports a dataset's bad rows. Every pass over the files meets the same ones in the same order, so a row
 * is news only if no earlier pass got as far.
 */
export class RejectsLog {
  count = 0

  constructor(
    private readonly rejects: Rejects,
    private readonly description: string,
    private readonly warn: Warn,
  ) {}

  async begin(): Promise<RejectsPass> {
    const { rejects } = this
    return typeof rejects === 'function' ? this.passToFunction(rejects) : this.passToFile(rejects)
  }

  private passToFunction(report: (row: RejectedRow) => void | Promise<void>): RejectsPass {
    let met = 0
    return {
      add: async rows => {
        for (const row of rows) {
          if (++met <= this.count) continue
          this.count = met
          await report(row)
        }
      },
      finish: async () => undefined,
    }
  }

  private async passToFile(path: string | URL): Promise<RejectsPass> {
    const isJson = formatOf(path)?.startsWith('json')
    const output: Output = await openOutput(path)
    let met = 0
    let pending = isJson ? '' : csvLine(FIELDS)
    const write = async (rows: readonly RejectedRow[]): Promise<void> => {
      await output.write(bytesOf(pending + rows.map(isJson ? jsonLine : csvRow).join('')))
      pending = ''
      met += rows.length
    }
    const guarded = (work: Promise<void>): Promise<void> =>
      work.catch(async (error: unknown) => {
        met = -1
        await output.discard()
        throw error
      })
    return {
      add: rows => guarded(write(rows)),
      finish: async () => {
        if (met < this.count) return output.discard()
        this.count = met
        // A file without rows is written too, so that an earlier run's rejects are not taken for this one's.
        await guarded(write([]).then(() => output.commit()))
        if (met > 0) this.warn(`${met} bad ${met === 1 ? 'row' : 'rows'} of ${this.description} went to ${path}.`)
      },
    }
  }
}
