// Each write to a lake has a hidden folder in the lake's root, where it stages its files. The folder's name says which
// process owns it, so that a later write can tell what a killed one left from what a running one needs.
//
// The same folders make the lock that a write holds while it changes partitions. A write puts a flag in its own folder
// and then looks at the others. If a living one has a flag too, it takes its own down and tries again. Of two writes at
// least one sees the other's flag, and a dead one's flag is simply passed over, so no lock ever has to be broken.
import { nothing } from '../bytes/file-output'
import { nodeModule } from '../bytes/node'
import { undoAppend } from './changes'

const FLAG = 'lock'
const NAME = /^\.twinframe-(\w+)-(\d+)-(\w+)-\d+\.tmp$/

/** How long a write may give no sign of life, where its process cannot be seen to have ended. */
const PATIENCE_MS = { locked: 2 * 60_000, staging: 24 * 3_600_000 }
const RETRY_MS = 100

/** Tells this module from its copies in other threads, and from an earlier process with the same id. */
let instance: string | undefined
let count = 0
const running = new Set<string>()

/** Process ids mean the same wherever this does. */
const machineName = async (): Promise<string> => {
  const [fs, os] = await Promise.all([nodeModule('node:fs'), nodeModule('node:os')])
  const namespace = await fs.promises.readlink('/proc/self/ns/pid').catch(() => '')
  return `${os.hostname().slice(0, 64)}_${namespace.replace(/\D/g, '')}`.replace(/\W/g, '_')
}

const hasEnded = (pid: number): boolean => {
  try {
    return !process.kill(pid, 0)
  } catch (error) {
    return (error as NodeJS.ErrnoException).code === 'ESRCH'
  }
}

const newName = (machine: string): string =>
  `.twinframe-${machine}-${process.pid}-${(instance ??= crypto.randomUUID().slice(0, 8))}-${count++}.tmp`

const ifAbsent = (error: NodeJS.ErrnoException): undefined => {
  if (error.code !== 'ENOENT') throw error
}

export class Attempt {
  readonly folder: string

  private constructor(
    readonly root: string,
    private readonly name: string,
    private readonly machine: string,
    /** The outermost of the folders that had to be made for it. */
    private readonly made: string,
  ) {
    this.folder = `${root}/${name}`
  }

  /** Makes the folder, and the lake's own if need be. `root` is absolute. */
  static async begin(root: string): Promise<Attempt> {
    const [{ promises: fs }, machine] = await Promise.all([nodeModule('node:fs'), machineName()])
    const name = newName(machine)
    running.add(name)
    try {
      return new Attempt(root, name, machine, (await fs.mkdir(`${root}/${name}`, { recursive: true })) ?? root)
    } catch (error) {
      running.delete(name)
      throw error
    }
  }

  /** Does some work while no other write does, once all that dead ones left has been cleared away. */
  async exclusively<T>(signal: AbortSignal | undefined, work: () => Promise<T>): Promise<T> {
    const [{ promises: fs }, timers] = await Promise.all([nodeModule('node:fs'), nodeModule('node:timers')])
    const flag = `${this.folder}/${FLAG}`
    try {
      for (;;) {
        signal?.throwIfAborted()
        await fs.writeFile(flag, '')
        const others = await this.others()
        if (!others.some(({ state }) => state === 'locked')) {
          for (const { name, state } of others) if (state === 'dead') await this.clearAway(name)
          return await work()
        }
        await fs.unlink(flag)
        await new Promise(resolve => timers.setTimeout(resolve, Math.random() * RETRY_MS))
      }
    } finally {
      await fs.unlink(flag).catch(nothing)
    }
  }

  /** Shows that the holder of the lock is alive. It fails if the holder stalled for so long that it was taken for dead. */
  async renew(): Promise<void> {
    const now = new Date()
    ;(await nodeModule('node:fs')).utimesSync(`${this.folder}/${FLAG}`, now, now)
  }

  /** Removes the folder. It never fails, since the next write removes whatever is left. */
  async end(): Promise<void> {
    await (await nodeModule('node:fs')).promises.rm(this.folder, { recursive: true, force: true }).catch(nothing)
    this.abandon()
  }

  /** Leaves the folder to the next write, as a kill would. */
  abandon(): void {
    running.delete(this.name)
  }

  /** Ends it, and removes the folders that were made for it, unless something else has been put there. */
  async discard(): Promise<void> {
    const [{ promises: fs }, { dirname, resolve }] = await Promise.all([nodeModule('node:fs'), nodeModule('node:path')])
    await this.end()
    for (let folder = this.root; folder.startsWith(resolve(this.made)); folder = dirname(folder))
      if (await fs.rmdir(folder).catch(() => 'stays')) return
  }

  private async others(): Promise<{ readonly name: string; readonly state: 'staging' | 'locked' | 'dead' }[]> {
    const { promises: fs } = await nodeModule('node:fs')
    const ageOf = async (path: string): Promise<number | undefined> => {
      const stats = await fs.stat(`${this.root}/${path}`).catch(ifAbsent)
      return stats && Date.now() - stats.mtimeMs
    }
    const stateOf = async (name: string): Promise<'staging' | 'locked' | 'dead'> => {
      const [, machine, pid, owner] = NAME.exec(name)!
      const isOurs = owner === instance
      if (isOurs ? !running.has(name) : machine === this.machine && hasEnded(Number(pid))) return 'dead'
      const flagAge = await ageOf(`${name}/${FLAG}`)
      const [state, age] =
        flagAge === undefined ? (['staging', await ageOf(name)] as const) : (['locked', flagAge] as const)
      return !isOurs && (age ?? 0) > PATIENCE_MS[state] ? 'dead' : state
    }
    const names = (await fs.readdir(this.root)).filter(name => NAME.test(name) && name !== this.name)
    return Promise.all(names.map(async name => ({ name, state: await stateOf(name) })))
  }

  /** The folder is renamed first, so that an owner who was only slow can do nothing more. */
  private async clearAway(name: string): Promise<void> {
    const { promises: fs } = await nodeModule('node:fs')
    const taken = `${this.root}/${newName(this.machine)}`
    await fs.rename(`${this.root}/${name}`, taken).catch(ifAbsent)
    await undoAppend(this.root, taken)
    await fs.rm(taken, { recursive: true, force: true })
  }
}
