import type { Batch } from '@twinframe/core/engine/batch'
import type { FileHandle } from 'node:fs/promises'
import { nothing } from '../bytes/file-output'
import { nodeModule, onDisk } from '../bytes/node'

const FLUSH_BYTES = 2 ** 22

/** A scratch file of batches, which are all written before any is read. It is made when the first is flushed. */
export class Spill {
  private file: FileHandle | undefined
  private pending: Uint8Array[] = []
  private flushed = 0
  /** Where each batch starts, and then where the last ends. */
  private readonly offsets = [0]

  /** `name` is what messages call the output. */
  constructor(
    private readonly path: string,
    private readonly name: string,
  ) {}

  /** Gives the batch's number. */
  async add(batch: Batch): Promise<number> {
    const bytes = (await nodeModule('node:v8')).serialize(batch)
    this.pending.push(bytes)
    this.offsets.push(this.size + bytes.length)
    if (this.size - this.flushed >= FLUSH_BYTES) await this.flush()
    return this.offsets.length - 2
  }

  async flush(): Promise<void> {
    if (this.pending.length === 0) return
    await onDisk('write', this.name, async () => {
      this.file ??= await (await nodeModule('node:fs')).promises.open(this.path, 'wx+')
      await this.file.writeFile(Buffer.concat(this.pending))
    })
    ;[this.pending, this.flushed] = [[], this.size]
  }

  async get(number: number): Promise<Batch> {
    const [fs, { deserialize }] = await Promise.all([nodeModule('node:fs'), nodeModule('node:v8')])
    const start = this.offsets[number]!
    const bytes = Buffer.allocUnsafeSlow(this.offsets[number + 1]! - start)
    return onDisk('write', this.name, async () => {
      // The batches are many and small, so that waking another thread for each would take longer than the reads.
      if (fs.readSync(this.file!.fd, bytes, 0, bytes.length, start) < bytes.length)
        throw new Error('its scratch file has been cut short')
      return deserialize(bytes) as Batch
    })
  }

  /** Removes the file. It never fails. */
  async close(): Promise<void> {
    if (!this.file) return
    await this.file.close().catch(nothing)
    await (await nodeModule('node:fs')).promises.unlink(this.path).catch(nothing)
  }

  private get size(): number {
    return this.offsets.at(-1)!
  }
}
