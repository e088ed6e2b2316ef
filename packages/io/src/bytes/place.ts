import type { BigIntStats } from 'node:fs'
import { isS3 } from './address'
import { isPath, localPath, nodeModule, remotePath } from './node'

/** Where a path leads, whether or not there is a file yet. */
export interface Place {
  /** The absolute path, with every symbolic link followed, a dangling one included; or an `s3://` address. */
  readonly path: string
  /** What is there now. */
  readonly stats: BigIntStats | undefined
  /** For `/dev/stdout` and its like, which name a file that is open already: in this process, or in another. */
  readonly descriptor?: number | 'foreign'
}

const DESCRIPTOR = /^\/(?:dev|proc\/(\d+)(?:\/task\/\d+)?)\/fd\/(\d+)$/

/** Fails as the system would if the path's folder is not there, or its links go round in a circle. */
export const placeOf = async (name: string): Promise<Place> => {
  const [{ promises: fs }, paths] = await Promise.all([nodeModule('node:fs'), nodeModule('node:path')])
  const stats = await fs.stat(name, { bigint: true }).catch((error: NodeJS.ErrnoException) => {
    if (error.code !== 'ENOENT' || name === '' || name.endsWith(paths.sep)) throw error
    return undefined
  })
  // Links are followed one at a time, since `realpath` fails at a dangling one and sees through a descriptor.
  for (let next = name; ;) {
    const folder = await fs.realpath(paths.dirname(next))
    const path = paths.join(folder, paths.basename(next))
    const [, owner, number] = DESCRIPTOR.exec(path) ?? []
    if (number) return { path, stats, descriptor: !owner || Number(owner) === process.pid ? Number(number) : 'foreign' }
    const link = await fs.readlink(path).catch(() => undefined)
    if (link === undefined) return { path, stats }
    // `join` would cancel a `..` against the name before it, which may be a link itself.
    next = paths.isAbsolute(link) ? link : `${folder}${paths.sep}${link}`
  }
}

/** The path of a source or a target, or of the file behind one of Node's streams. */
export const pathOf = async (subject: unknown): Promise<string | undefined> => {
  if (isPath(subject) && isS3(subject)) return remotePath(subject)
  if (isPath(subject)) return localPath(subject).catch(() => undefined)
  const { path, fd } = Object(subject) as { path?: unknown; fd?: unknown }
  if (typeof path === 'string') return path
  return typeof fd === 'number' ? `/dev/fd/${fd}` : undefined
}

/** Where a source or a target leads. One that leads nowhere is left for its reader or writer to report. */
export const findPlace = async (subject: unknown): Promise<Place | undefined> => {
  const path = await pathOf(subject)
  if (path === undefined) return undefined
  return isS3(path) ? { path, stats: undefined } : placeOf(path).catch(() => undefined)
}

/** Where a path leads, even if its folder has yet to be made. */
export const canonicalPath = async (name: string): Promise<string> => {
  const { basename, dirname, join, resolve } = await nodeModule('node:path')
  const [place, whole] = [await findPlace(name), resolve(name)]
  if (place || dirname(whole) === whole) return place?.path ?? whole
  return (await findPlace(whole))?.path ?? join(await canonicalPath(dirname(whole)), basename(whole))
}

/** Whether a source or a target lies at any depth inside a folder. Neither need be there yet. */
export const liesInside = async (subject: unknown, folder: unknown): Promise<boolean> => {
  const [inner, outer] = await Promise.all([pathOf(subject), pathOf(folder)])
  if (!inner || !outer) return false
  if (isS3(inner) || isS3(outer)) return inner.startsWith(outer.replace(/\/*$/, '/'))
  const { join, sep } = await nodeModule('node:path')
  return spelling({ path: await canonicalPath(inner) }).startsWith(
    spelling({ path: join(await canonicalPath(outer), sep) }),
  )
}

/** On macOS and Windows, names that differ only in case are usually one file. */
const spelling = ({ path }: Pick<Place, 'path'>): string =>
  !isS3(path) && (process.platform === 'darwin' || process.platform === 'win32') ? path.normalize().toLowerCase() : path

/** Whether two places are one regular file, or will be. Devices and pipes can be shared, and so never are. */
export const isSameFile = (a: Place | undefined, b: Place | undefined): boolean => {
  if (!a || !b) return false
  if (!a.stats || !b.stats) return !a.stats && !b.stats && spelling(a) === spelling(b)
  // Some network file systems number no file.
  const isSame = a.stats.ino === 0n ? a.path === b.path : a.stats.dev === b.stats.dev && a.stats.ino === b.stats.ino
  return isSame && a.stats.isFile()
}
