// Walks folders for the paths that match a glob. picomatch does the matching. The libraries that also walk import Node's
// modules in ways that fail in a bundle, so that part is here.
import picomatch from 'picomatch'
import type { Dirent } from 'node:fs'
import { nodeModule } from './node'

export type FoundEntry = Pick<Dirent, 'name' | 'isDirectory' | 'isSymbolicLink'>

/** A test of whole paths, in forward slashes. As in a shell, no wildcard matches a name that starts with a dot. */
export const matcherOf = (pattern: string): ((path: string) => boolean) =>
  picomatch(pattern, { posix: true, nonegate: true, windows: false })

/** A test of whether a folder, given as the names on the way to it, can hold a match. It errs toward yes. */
const leadsToMatch = (pattern: string): ((names: readonly string[]) => boolean) => {
  // Once `**` or a choice such as `{a,b/c}` has come, a name's depth no longer says which part it must match.
  const loose = pattern.search(/\*\*|\{[^}]*[/{]/)
  const parts = (loose < 0 ? pattern : pattern.slice(0, loose)).split('/').slice(0, -1).map(matcherOf)
  const namesHidden = /(^|[/{,])\\?\./.test(pattern)
  return names => {
    const [part, name] = [parts[names.length - 1], names.at(-1)!]
    return part ? part(name) : loose >= 0 && (namesHidden || !name.startsWith('.'))
  }
}

/**
 * The paths from `base`, in forward slashes, that match a pattern. Links are followed, but not round a loop, and a link to a
 * folder is no match itself. `moreIn` may add entries to those that a folder has.
 */
export async function globOnDisk(
  base: string,
  given: string,
  onlyFiles: boolean,
  moreIn?: (folder: string) => Promise<FoundEntry[]>,
): Promise<string[]> {
  const [{ promises: fs }, { join, posix }] = await Promise.all([nodeModule('node:fs'), nodeModule('node:path')])
  const pattern = posix.normalize(given)
  const [matches, leadsOn] = [matcherOf(pattern), leadsToMatch(pattern)]
  const found: string[] = []

  /** `above` has the real path of each folder on the way here, this one last. */
  const walk = async (names: readonly string[], above: readonly string[]): Promise<void> => {
    const folder = above.at(-1)!
    const entries: FoundEntry[] = await fs.readdir(folder, { withFileTypes: true }).catch(() => [])
    const visit = async (entry: FoundEntry): Promise<void> => {
      const [way, place, isLink] = [[...names, entry.name], join(folder, entry.name), entry.isSymbolicLink()]
      const isFolder = (isLink ? await fs.stat(place).catch(() => undefined) : entry)?.isDirectory()
      if (isFolder === undefined) return
      if (!(isFolder && (onlyFiles || isLink)) && matches(way.join('/'))) found.push(way.join('/'))
      if (!isFolder || !leadsOn(way)) return
      const real = isLink ? await fs.realpath(place) : place
      if (!above.includes(real)) await walk(way, [...above, real])
    }
    await Promise.all([...entries, ...((await moreIn?.(folder)) ?? [])].map(visit))
  }

  const root = await fs.realpath(base || '.').catch(() => undefined)
  if (root) await walk([], [root])
  return found.sort()
}
