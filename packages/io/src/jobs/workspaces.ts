// A run has a hidden folder beside its outputs, as a write to a lake has in the lake (`lakes/attempt.ts`). It stages its
// files there, so the next run can clear away what a killed one left. The folders are also the locks of the commit.
import { isNode } from '@twinframe/core/host'
import { nothing } from '../bytes/file-output'
import { nodeModule, onDisk } from '../bytes/node'
import { Attempt } from '../lakes/attempt'
import type { Destination } from './destinations'

const RENEWAL_MS = 20_000

/** A folder on this machine that stands for a place which has no room for a lock. */
const standInFor = async ({ identity }: Destination): Promise<string> => {
  const [{ tmpdir }, { join }] = await Promise.all([nodeModule('node:os'), nodeModule('node:path')])
  const digest = new Uint8Array(await crypto.subtle.digest('SHA-256', new TextEncoder().encode(identity)))
  return join(tmpdir(), `twinframe-lock-${process.getuid?.() ?? ''}-${Buffer.from(digest).toString('hex', 0, 12)}`)
}

const rootFor = async (destination: Destination): Promise<string | undefined> => {
  const { kind, identity } = destination
  if (!isNode || kind === 'stream' || kind === 'sink') return undefined
  if (kind === 'remote') return standInFor(destination)
  const [{ promises: fs, constants }, { dirname }] = await Promise.all([nodeModule('node:fs'), nodeModule('node:path')])
  // A lake stages inside itself, so the folder around it need not be writable.
  const isClosed = (error: NodeJS.ErrnoException): boolean => kind === 'folder' && error.code !== 'ENOENT'
  return (await fs.access(dirname(identity), constants.W_OK).catch(isClosed))
    ? standInFor(destination)
    : dirname(identity)
}

export class Workspaces {
  /** By their roots, in the order in which every run locks them. */
  private readonly attempts = new Map<string, Attempt>()
  private readonly roots = new Map<Destination, string>()

  /** Makes the folders, and those that the outputs will lie in. */
  async open(destinations: readonly Destination[]): Promise<void> {
    for (const destination of destinations) {
      const root = await rootFor(destination)
      if (root !== undefined) this.roots.set(destination, root)
    }
    for (const [{ description }, root] of [...this.roots].sort(([, a], [, b]) => Number(a > b) - Number(a < b)))
      if (!this.attempts.has(root))
        this.attempts.set(root, await onDisk('write', description, () => Attempt.begin(root)))
  }

  /** Where a local file is staged. */
  folderFor(destination: Destination): string | undefined {
    return destination.kind === 'file' ? this.attempts.get(this.roots.get(destination)!)!.folder : undefined
  }

  /** Does some work while no other run that shares any of the folders does. */
  async exclusively(signal: AbortSignal | undefined, work: () => Promise<void>): Promise<void> {
    const attempts = [...this.attempts.values()]
    const renewal = setInterval(() => attempts.forEach(attempt => void attempt.renew().catch(nothing)), RENEWAL_MS)
    const locked = attempts.reduceRight((inner, attempt) => () => attempt.exclusively(signal, inner), work)
    await locked().finally(() => clearInterval(renewal))
  }

  /** Removes the folders, and any that were made for outputs which never came. One that holds a file's only copy stays. */
  async close(keepsFiles: boolean): Promise<void> {
    for (const attempt of [...this.attempts.values()].reverse()) {
      const left = keepsFiles
        ? await (await nodeModule('node:fs')).promises.readdir(attempt.folder).catch(() => [])
        : []
      await (left.length > 0 ? attempt.abandon() : attempt.discard())
    }
  }
}
