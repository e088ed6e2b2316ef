// Where rows go that do not fit in memory. A spill file loses its name as soon as it is open, so no other process can
// find it, and the system takes its space back however this one ends.
import { describeOrigin, type Origin, PipelineError, ResourceError } from '@twinframe/core/errors'
import type { FileSystem } from '../threads/platform'
import { describeBytes } from './sizes'

const PRIVATE_FILE = 0o600
const PRIVATE_FOLDER = 0o700

/** Below this, to wait for the system's threads takes longer than the work. */
const SMALL_TRANSFER = 2 ** 16

const FULL = ['ENOSPC', 'EDQUOT', 'EFBIG']

const sizeOf = (views: readonly Uint8Array[]): number => views.reduce((total, view) => total + view.length, 0)

/** What is left of some buffers once so many bytes are done with. */
function after(views: readonly Uint8Array[], done: number): Uint8Array[] {
  return views.flatMap(view => {
    const skipped = Math.min(done, view.length)
    done -= skipped
    return skipped < view.length ? [view.subarray(skipped)] : []
  })
}

/** An engine's room on disk, which all its queries and cached datasets share. */
export class Disk {
  /** The bytes in its files. */
  used = 0
  readonly files = new Set<SpillFile>()

  constructor(
    readonly system: FileSystem,
    readonly directory: string,
    readonly limit: number,
  ) {}

  /** Makes the folder and tries it, so that a wrong one is found at the start and not hours into a query. */
  check(): void {
    try {
      this.system.fs.closeSync(this.open())
    } catch (cause) {
      throw new PipelineError(`columnarEngine: cannot spill to ${this.directory}: ${(cause as Error).message}`, {
        cause,
      })
    }
  }

  /** Gives the descriptor of a new file without a name. */
  open(): number {
    const { fs, uniqueName } = this.system
    fs.mkdirSync(this.directory, { recursive: true, mode: PRIVATE_FOLDER })
    const path = `${this.directory}/twinframe-${uniqueName()}.spill`
    const descriptor = fs.openSync(path, 'wx+', PRIVATE_FILE)
    try {
      fs.unlinkSync(path)
    } catch (thrown) {
      fs.closeSync(descriptor)
      throw thrown
    }
    return descriptor
  }

  close(): void {
    for (const file of this.files) file.close()
  }
}

/** A file that is only ever appended to. It is closed when the last of its users releases it. */
export class SpillFile {
  /** Where the next bytes that are appended will start. */
  size = 0
  private descriptor?: number
  private users = 0
  private transfers = 0
  private isClosed = false

  /** `origin` is the step that errors name. */
  constructor(
    private readonly disk: Disk,
    private readonly origin: Origin,
  ) {}

  /** Gives the way to release it. */
  retain(): () => void {
    this.users++
    return () => void (--this.users === 0 && this.close())
  }

  /** It throws at once if they would pass the limit. */
  append(views: readonly Uint8Array[]): Promise<void> {
    const [{ disk }, offset, bytes] = [this, this.size, sizeOf(views)]
    if (this.isClosed) throw this.failure('the engine has been closed.')
    if (disk.used + bytes > disk.limit)
      throw this.failure(
        `it needs more than the spill limit of ${describeBytes(disk.limit)}. Raise spill.limit, or filter rows or ` +
          'drop columns before this step.',
      )
    this.size += bytes
    disk.used += bytes
    disk.files.add(this)
    return this.transfer('writev', views, offset)
  }

  /** Fills the buffers, one after another. */
  read(views: readonly Uint8Array[], offset: number): Promise<void> {
    return this.transfer('readv', views, offset)
  }

  damaged(): ResourceError {
    return this.failure('what was read back is not what was written. Check the disk, or give another spill.directory.')
  }

  /** The descriptor stays open while a transfer is under way, since its number could at once be another file's. */
  close(): void {
    this.isClosed = true
    if (this.disk.files.delete(this)) this.disk.used -= this.size
    if (this.transfers > 0 || this.descriptor === undefined) return
    // Giving back the space of a large file takes a while, and nothing need wait for it.
    this.disk.system.fs.close(this.descriptor, () => {})
    this.descriptor = undefined
  }

  private async transfer(call: 'readv' | 'writev', views: readonly Uint8Array[], offset: number): Promise<void> {
    const { fs } = this.disk.system
    if (this.isClosed) throw this.failure('the engine has been closed.')
    this.transfers++
    try {
      for (let rest = after(views, 0); rest.length > 0;) {
        const descriptor = (this.descriptor ??= this.disk.open())
        const done =
          sizeOf(rest) < SMALL_TRANSFER
            ? fs[`${call}Sync`](descriptor, rest, offset)
            : await new Promise<number>((resolve, reject) =>
                fs[call](descriptor, rest, offset, (error, bytes) => (error ? reject(error) : resolve(bytes))),
              )
        if (done === 0) throw this.damaged()
        offset += done
        rest = after(rest, done)
      }
    } catch (cause) {
      if (cause instanceof ResourceError) throw cause
      const { code = '', message } = cause as NodeJS.ErrnoException
      const problem = FULL.includes(code)
        ? `there is no more room (${code}), with ${describeBytes(this.disk.used)} spilled`
        : message
      throw this.failure(`${problem}. Make room there, or give another spill.directory.`, cause)
    } finally {
      this.transfers--
      if (this.isClosed) this.close()
    }
  }

  private failure(problem: string, cause?: unknown): ResourceError {
    const message = `${describeOrigin(this.origin)}: spilling to ${this.disk.directory} failed, as ${problem}`
    return new ResourceError(message, { cause })
  }
}
