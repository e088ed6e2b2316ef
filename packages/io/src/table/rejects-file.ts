import { PipelineError } from '@twinframe/core/errors'
import { printableLines } from '@twinframe/core/printable'
import { describeValue } from '@twinframe/core/schema/user-value'
import type { RemoteOptions } from '../bytes/address'
import type { Output } from '../bytes/file-output'
import { discardingOnFailure, openOutput } from '../bytes/output'
import { findPlace } from '../bytes/place'
import { bytesOf } from '../bytes/sequence'
import type { Staged } from '../bytes/staged'
import { csvLine } from '../text/quoting'
import { formatOf } from './formats'
import type { Warn } from './file'
import type { RejectedRow, RejectsLog, RejectsPass } from './rejects'
import { TooManyRejects } from './tally'
import { noteRejects, replacingRejects } from './unread-rejects'

const FIELDS = ['file', 'line', 'row', 'column', 'value', 'reason', 'text'] as const

const withTextValue = ({ value, ...row }: RejectedRow): RejectedRow => ({
  ...row,
  value: value === undefined || typeof value === 'string' ? value : describeValue(value),
})

const jsonLine = (row: RejectedRow): string => `${JSON.stringify(withTextValue(row), [...FIELDS])}\n`

const csvRow = (row: RejectedRow): string => {
  const shown = withTextValue(row)
  return csvLine(FIELDS.map(name => shown[name]?.toString() ?? null))
}

/** What a pass wrote. It is whole if the pass reached the end of the input. */
interface Draft {
  readonly output: Output
  readonly rows: number
  readonly isWhole: boolean
}

const improves = (draft: Draft, other: Draft | undefined): boolean =>
  !other || draft.isWhole || (!other.isWhole && draft.rows > other.rows)

/**
 * A file of bad rows. An old one is replaced only by a whole one.
 *
 * A scan that is stopped cannot tell a `limit` from a failure further on, and one that ends does not know whether the
 * query will. So a caller that does know, such as a writer, holds the file until it has the outcome.
 */
export class RejectsFile implements RejectsLog {
  count = 0
  private holds = 0
  private draft?: Draft
  private published?: Draft
  /** A function, so that a dataset that is logged shows no credentials. */
  private readonly open: () => Promise<Output>

  constructor(
    private readonly path: string | URL,
    private readonly description: string,
    private readonly warn: Warn,
    /** A new pass over the files. */
    private readonly scan: (signal: AbortSignal | undefined) => AsyncIterable<unknown>,
    remote: RemoteOptions,
  ) {
    this.open = () => openOutput(path, remote)
  }

  get isWritten(): boolean {
    return this.published !== undefined
  }

  async begin(): Promise<RejectsPass> {
    const isJson = formatOf(this.path)?.startsWith('json')
    // Bad rows that go to a terminal, as with `/dev/stderr`, are there to be looked at.
    const isOnScreen = (await findPlace(this.path))?.stats?.isCharacterDevice()
    const output = await this.open()
    let header = isJson ? '' : csvLine(FIELDS)
    let rows = 0
    const add = async (more: readonly RejectedRow[]): Promise<void> => {
      const text = header + more.map(isJson ? jsonLine : csvRow).join('')
      await output.write(bytesOf(isOnScreen ? printableLines(text) : text))
      header = ''
      rows += more.length
      this.count = Math.max(this.count, rows)
    }
    return {
      add,
      finish: async ending => {
        const draft = { output, rows, isWhole: ending === 'whole' }
        if (ending === 'failed' || !improves(draft, this.draft ?? this.published)) return output.discard()
        // A file without rows is written too, so that an earlier run's rejects are not taken for this one's.
        await discardingOnFailure(output, add([]))
        await this.take(draft)?.output.discard()
        if (this.holds === 0 || output.effect === 'stream') await this.publish()
      },
    }
  }

  /** Keeps the path as it is until `release`. */
  hold(): void {
    this.holds++
  }

  /** Stores all the bad rows of a successful query, so that little can fail once its output has been committed. */
  async complete(signal: AbortSignal | undefined): Promise<void> {
    if (this.draft && !this.draft.isWhole) await this.findRest(signal)
    await this.draft?.output.seal?.()
  }

  /** Finds the bad rows that lie beyond where the query stopped. */
  private async findRest(signal: AbortSignal | undefined): Promise<void> {
    try {
      for await (const batch of this.scan(signal)) void batch
    } catch (thrown) {
      signal?.throwIfAborted()
      // Trouble with a part that the query did not need is no failure of the query's.
      if (!(thrown instanceof PipelineError) || thrown instanceof TooManyRejects) throw thrown
      this.warn(thrown.message)
    }
  }

  async release(succeeded: boolean): Promise<void> {
    this.holds--
    if (succeeded) await this.publish()
    else if (this.holds === 0) await this.take()?.output.discard()
  }

  private take(next?: Draft): Draft | undefined {
    const { draft } = this
    this.draft = next
    return draft
  }

  private async publish(): Promise<void> {
    const draft = this.take()
    if (!draft) return
    const { output, rows, isWhole } = draft
    const { path, description, warn } = this
    const subject = `${rows} bad ${rows === 1 ? 'row' : 'rows'} of ${description}`
    const stopped = 'The query stopped before the end of the input'
    if (!isWhole && output.effect === 'replace' && !this.published) {
      await output.discard()
      if (rows > 0) warn(`${stopped}, so ${path} is left as it was, without the ${subject} that it met.`)
      return
    }
    await replacingRejects(path, description, () => discardingOnFailure(output, output.commit()))
    this.published = draft
    if (rows === 0) return
    await noteRejects(path, { description, subject, warn })
    warn(`${subject} went to ${path}.${isWhole ? '' : ` ${stopped}, so there may be more.`}`)
  }
}

/** Does some work, and publishes the rejects `files` only if it succeeds. The caller has held each. */
export const settling = async (files: readonly RejectsFile[], work: () => Promise<void>): Promise<void> => {
  let released = 0
  try {
    await work()
    while (released < files.length) await files[released++]!.release(true)
  } finally {
    for (const file of files.slice(released)) await file.release(false)
  }
}

/** Stages a write, and keeps the paths of the rejects `files` as they are until it has been committed. */
export const stagedWithRejects = async (
  files: readonly RejectsFile[],
  stage: () => Promise<Staged>,
): Promise<Staged> => {
  const drop = async (): Promise<void> => {
    for (const file of files) await file.release(false)
  }
  for (const file of files) file.hold()
  try {
    const staged = await stage()
    return { commit: () => settling(files, () => staged.commit()), abort: () => staged.abort().then(drop) }
  } catch (error) {
    await drop()
    throw error
  }
}
