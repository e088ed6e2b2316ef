import { PipelineError } from '@twinframe/core/errors'
import { describeValue } from '@twinframe/core/schema/user-value'
import { isPath, localPath, nodeModule, onDisk, temporaryName } from './node'

/** The part of Node's `Writable` that writers use. */
export interface NodeWritable {
  write(chunk: Uint8Array, done: (error?: Error | null) => void): unknown
}

/** Where a writer puts its bytes. A path is replaced atomically; a stream is left open. */
export type FileTarget = string | URL | WritableStream<Uint8Array> | NodeWritable

export interface Output {
  write(bytes: Uint8Array): Promise<void>
  /** Puts everything that was written in place. */
  commit(): Promise<void>
  /** Leaves a path as it was. It never fails, since it is called when another error is on its way. */
  discard(): Promise<void>
}

const nothing = async (): Promise<void> => undefined

/** Writes beside the file and renames at the end, so that the path always holds a whole file, old or new. */
const fileOutput = async (name: string): Promise<Output> => {
  const [{ promises: fs }, { dirname, join }] = await Promise.all([nodeModule('node:fs'), nodeModule('node:path')])
  const writing = <T>(calls: () => Promise<T>): Promise<T> => onDisk('write', name, calls)
  const existing = await fs.stat(name).catch(() => undefined)

  if (existing && !existing.isFile()) {
    // Renaming would replace a pipe or a device, rather than write to it.
    const device = await writing(() => fs.open(name, 'w'))
    const close = (): Promise<void> => device.close()
    return { write: bytes => writing(() => device.writeFile(bytes)), commit: close, discard: close }
  }

  const path = existing ? await writing(() => fs.realpath(name)) : name
  const temporary = join(dirname(path), temporaryName())
  const file = await writing(() => fs.open(temporary, 'wx', existing?.mode))
  return {
    write: bytes => writing(() => file.writeFile(bytes)),
    commit: () =>
      writing(async () => {
        if (existing) await file.chmod(existing.mode)
        await file.sync()
        await file.close()
        await fs.rename(temporary, path)
      }),
    discard: async () => {
      await file.close().catch(nothing)
      await fs.rm(temporary, { force: true }).catch(nothing)
    },
  }
}

const webOutput = (stream: WritableStream<Uint8Array>): Output => {
  const writer = stream.getWriter()
  const release = async (): Promise<void> => writer.releaseLock()
  return { write: bytes => writer.write(bytes), commit: release, discard: release }
}

const nodeOutput = (stream: NodeWritable): Output => ({
  write: bytes => new Promise((resolve, reject) => stream.write(bytes, error => (error ? reject(error) : resolve()))),
  commit: nothing,
  discard: nothing,
})

export const openOutput = async (target: FileTarget): Promise<Output> => {
  if (isPath(target)) return fileOutput(await localPath(target))
  if ('getWriter' in Object(target)) return webOutput(target as WritableStream<Uint8Array>)
  if ('write' in Object(target)) return nodeOutput(target as NodeWritable)
  throw new PipelineError(`Cannot write to ${describeValue(target)}: give a path or a stream`)
}

export const writeAll = async (target: FileTarget, chunks: AsyncIterable<Uint8Array>): Promise<void> => {
  const output = await openOutput(target)
  try {
    for await (const chunk of chunks) await output.write(chunk)
    await output.commit()
  } catch (error) {
    await output.discard()
    throw error
  }
}
