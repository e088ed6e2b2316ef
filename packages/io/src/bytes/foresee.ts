import { isHttp, isS3 } from './address'
import type { Walk } from './glob'
import { nodeModule } from './node'
import { filesAt, splitGlob, WILDCARD, type Selection } from './paths'
import type { Place } from './place'

const no = (): boolean => false

/** What a glob would match, if each folder also held the files that `futureIn` names for it. */
const futureMatches = async (pattern: string, futureIn: (folder: string) => Promise<string[]>): Promise<string[]> => {
  if (!WILDCARD.test(pattern)) return []
  const [{ globOnDisk }, { resolve }] = await Promise.all([import('./glob'), nodeModule('node:path')])
  const moreIn: Walk['moreIn'] = async folder =>
    (await futureIn(folder)).map(name => ({ name, isDirectory: no, isSymbolicLink: no }))
  const matches = splitGlob(pattern).map(async ([base, rest]) =>
    (await globOnDisk(base, rest, true, { moreIn })).map(match => resolve(base, match)),
  )
  return (await Promise.all(matches)).flat()
}

/** The files that a reader would find at a path, a folder or a glob, once there is a file at each of `places`. */
export const foreseenFiles = async (
  path: string,
  belongs: Selection['belongs'],
  places: readonly Place[],
): Promise<string[]> => {
  if (isHttp(path)) return []
  if (isS3(path)) {
    const objects = places.map(place => place.path).filter(isS3)
    return (await import('./remote')).objectsTaken(path, belongs, objects).catch(() => [])
  }
  const [{ promises: fs }, paths] = await Promise.all([nodeModule('node:fs'), nodeModule('node:path')])
  // The reader itself reports whatever is wrong with its files.
  const files = await filesAt(path, { belongs, warn: () => undefined }).catch((): string[] => [])
  const future = places.filter(({ stats }) => !stats).map(place => paths.parse(place.path))
  if (files[0] === path || future.length === 0) return files

  const futureIn = async (folder: string): Promise<string[]> => {
    const real = await fs.realpath(folder).catch(() => undefined)
    return future.filter(({ dir }) => dir === real).map(({ base }) => base)
  }
  const isFolder = (await fs.stat(path).catch(() => undefined))?.isDirectory()
  const matches = new Set(isFolder ? [] : await futureMatches(path.replaceAll(paths.sep, '/'), futureIn))
  // A file that no glob matched was read as part of its folder, which would give any other file that belongs.
  const unmatched = files.filter(file => !matches.has(paths.resolve(file)))
  for (const folder of new Set([path, ...unmatched.map(file => paths.dirname(file))]))
    for (const name of await futureIn(folder))
      if (!/^[._]/.test(name) && belongs(name)) files.push(paths.join(folder, name))
  return [...files, ...[...matches].filter(match => future.some(({ base }) => base === paths.basename(match)))]
}
