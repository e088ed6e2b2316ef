// Writes bytes to a local path. A regular file is written under another name and takes its place at the commit. A pipe,
// a device or an open descriptor cannot be replaced, so it gets the bytes as they come.
import { ResourceError } from '@twinframe/core/errors'
import { describeCause } from '@twinframe/core/schema/misfit'
import type { BigIntStats } from 'node:fs'
import type { FileHandle } from 'node:fs/promises'
import { ahead } from './input'
import { nodeModule, onDisk, temporaryName } from './node'
import { placeOf, type Place } from './place'

export interface Output {
  /** Whether `commit` makes a new file or takes the place of an old one. Otherwise, bytes are gone once written. */
  readonly effect: 'create' | 'replace' | 'stream'
  /** The bytes may be overwritten once this has settled. */
  write(bytes: Uint8Array): Promise<void>
  /** Stores what was written, still out of sight, so that `commit` has little left that can fail. No write follows. */
  seal?(): Promise<void>
  /** Puts everything that was written in place, whether or not it has been sealed. */
  commit(): Promise<void>
  /** Leaves a path as it was. It never fails, since it is called when another error is on its way. */
  discard(): Promise<void>
}

export const nothing = async (): Promise<void> => undefined

const FULL_PIPE_MILLISECONDS = 5

/** Writes where the descriptor stands and leaves it open, so that `>>` appends and the next writer goes on from here. */
const descriptorOutput = async (descriptor: number): Promise<Output> => {
  const fs = await nodeModule('node:fs')
  const writeSome = (bytes: Uint8Array): Promise<number> =>
    new Promise((resolve, reject) =>
      fs.write(descriptor, bytes, (error, count) => {
        if (error?.code === 'EAGAIN') setTimeout(resolve, FULL_PIPE_MILLISECONDS, 0)
        else if (error) reject(error)
        else resolve(count)
      }),
    )
  const write = async (bytes: Uint8Array): Promise<void> => {
    for (let done = 0; done < bytes.length;) done += await writeSome(bytes.subarray(done))
  }
  return { effect: 'stream', write, commit: nothing, discard: nothing }
}

/** `writeFile` would wait for a turn of the event loop after every half megabyte. */
const writeWhole = async (file: FileHandle, bytes: Uint8Array): Promise<void> => {
  for (let done = 0; done < bytes.length;) done += (await file.write(bytes.subarray(done))).bytesWritten
}

const directOutput = async (name: string, flags: 'a' | 'w'): Promise<Output> => {
  const file = await (await nodeModule('node:fs')).promises.open(name, flags)
  const close = (): Promise<void> => file.close()
  return {
    effect: 'stream',
    write: bytes => writeWhole(file, bytes),
    commit: close,
    discard: () => close().catch(nothing),
  }
}

/** Gives a file the owner, group and mode of an old one, and says whether the system allowed that. */
const inherit = async (file: FileHandle, old: BigIntStats): Promise<boolean> => {
  const { uid, gid } = await file.stat({ bigint: true })
  try {
    if (uid !== old.uid || gid !== old.gid) await file.chown(Number(old.uid), Number(old.gid))
  } catch {
    return false
  }
  // A change of owner clears the set-user and set-group bits, so the mode comes second.
  await file.chmod(Number(old.mode))
  return true
}

const copyInto = async (target: FileHandle, source: FileHandle): Promise<void> => {
  for await (const chunk of source.createReadStream({ start: 0, autoClose: false })) await target.writeFile(chunk)
  await target.truncate((await source.stat()).size)
  await target.sync()
}

const SYNC_BYTES = 2 ** 24

/** Writes to a file, and has the disk store it meanwhile, so that the last sync has little left to wait for. */
const syncingWriter = (file: FileHandle): Pick<Output, 'write'> & { sync(): Promise<void> } => {
  let [unsynced, isSyncing] = [0, false]
  let syncing: Promise<unknown> | undefined
  return {
    async write(bytes) {
      await writeWhole(file, bytes)
      unsynced += bytes.length
      if (unsynced < SYNC_BYTES || isSyncing) return
      // The system reports a failure to store only once, so each result counts.
      await syncing
      ;[unsynced, isSyncing] = [0, true]
      syncing = ahead(file.datasync().finally(() => (isSyncing = false)))
    },
    async sync() {
      await syncing
      await file.sync()
    },
  }
}

/**
 * Writes beside the file and renames at the end, so that the path always holds a whole file, old or new. Only root can
 * give a file away, so one that belongs to someone else is kept, and the finished bytes are copied into it.
 */
const replacingOutput = async (name: string, { path, stats: old }: Place, scratch?: string): Promise<Output> => {
  const [{ promises: fs, constants }, { dirname, join }] = await Promise.all([
    nodeModule('node:fs'),
    nodeModule('node:path'),
  ])
  if (old) {
    // A rename needs no permission on the file, and `access` refuses root nothing.
    if ((old.mode & 0o222n) === 0n)
      throw new ResourceError(`Cannot write ${name}: it is read-only. Make it writable, or choose another path.`)
    await fs.access(path, constants.W_OK)
  }
  const temporary = join(scratch ?? dirname(path), temporaryName())
  const file = await fs.open(temporary, 'wx+', old && 0o600)
  const { write, sync } = syncingWriter(file)
  let isOnlyWholeCopy = false

  const discard = async (): Promise<void> => {
    await file.close().catch(nothing)
    if (!isOnlyWholeCopy) await fs.rm(temporary, { force: true }).catch(nothing)
  }
  const overwrite = async (): Promise<void> => {
    const target = await fs.open(path, constants.O_WRONLY)
    try {
      await copyInto(target, file).finally(() => target.close())
    } catch (cause) {
      isOnlyWholeCopy = true
      const advice = `It may be partly written. The new file is whole in ${temporary}.`
      throw new ResourceError(`Cannot write ${name}: ${describeCause(cause)}. ${advice}`, { cause })
    }
    await discard()
  }
  /** Gives the step that will put the stored bytes in place. */
  const store = async (): Promise<() => Promise<void>> => {
    const canRename = !old || (await inherit(file, old))
    await sync()
    if (!canRename) return overwrite
    await file.close()
    return () => fs.rename(temporary, path)
  }
  let stored: ReturnType<typeof store> | undefined
  const seal = async (): Promise<void> => void (await (stored ??= store()))
  const commit = async (): Promise<void> => (await (stored ??= store()))()
  return { effect: old ? 'replace' : 'create', write, seal, commit, discard }
}

const outputAt = async (name: string, scratch?: string): Promise<Output> => {
  const place = await placeOf(name)
  const { stats, descriptor } = place
  // To open a descriptor's file anew would empty it, and a socket cannot be opened at all.
  if (typeof descriptor === 'number' && (stats?.isFile() || stats?.isSocket())) return descriptorOutput(descriptor)
  if (descriptor !== undefined && stats?.isFile()) return directOutput(name, 'a')
  // Renaming would replace a pipe or a device, rather than write to it.
  return stats && !stats.isFile() ? directOutput(name, 'w') : replacingOutput(name, place, scratch)
}

/** The output for a local path, whose failures name that path. */
export const fileOutput = async (name: string, scratch?: string): Promise<Output> => {
  const output = await onDisk('write', name, () => outputAt(name, scratch))
  return {
    ...output,
    write: bytes => onDisk('write', name, () => output.write(bytes)),
    seal: () => onDisk('write', name, output.seal ?? nothing),
    commit: () => onDisk('write', name, output.commit),
  }
}
