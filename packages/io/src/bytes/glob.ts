// Walks folders for the paths that match a glob. picomatch does the matching. The libraries that also walk import Node's
// modules in ways that fail in a bundle, so that part is here.
import { ResourceError } from '@twinframe/core/errors'
import picomatch from 'picomatch'
import type { Dirent } from 'node:fs'
import { nodeModule } from './node'

export type FoundEntry = Pick<Dirent, 'name' | 'isDirectory' | 'isSymbolicLink'>

/** Characters that picomatch would take for a regular expression's, or for quotes. In a shell's glob they are plain. */
const PLAIN = /(?<!\\)[()|+"]/g
const MAX_RANGE = 100_000

/** A regular expression for a shell's `{1..12}`, `{01..31}`, `{0..20..5}` or `{a..f}`. */
const rangeOf = (ends: readonly string[]): string => {
  const [from = '', to = '', by = '1'] = ends
  const refusal = (problem: string): Error => new ResourceError(`Cannot read the glob {${ends.join('..')}}: ${problem}`)
  const areLetters = /^([a-z] [a-z]|[A-Z] [A-Z])$/.test(`${from} ${to}`)
  if (ends.length > 3 || !/^[1-9]\d*$/.test(by) || !(areLetters || /^\d{1,15} \d{1,15}$/.test(`${from} ${to}`)))
    throw refusal('a range goes from one whole number or letter to another')
  const [first, last] = [from, to].map(end => (areLetters ? end.charCodeAt(0) : Number(end))) as [number, number]
  const length = Math.floor(Math.abs(last - first) / Number(by)) + 1
  if (length > MAX_RANGE) throw refusal(`a range may have up to ${MAX_RANGE} values`)
  const width = [from, to].some(end => /^0\d/.test(end)) ? Math.max(from.length, to.length) : 0
  const spell = (value: number): string =>
    areLetters ? String.fromCharCode(value) : String(value).padStart(width, '0')
  const step = Math.sign(last - first) * Number(by)
  return `(?:${Array.from({ length }, (_, index) => spell(first + index * step)).join('|')})`
}

/** A test of whole paths, in forward slashes. As in a shell, no wildcard matches a name that starts with a dot. */
export const matcherOf = (pattern: string): ((path: string) => boolean) =>
  picomatch(pattern.replace(PLAIN, '\\$&'), {
    posix: true,
    nonegate: true,
    windows: false,
    // The last argument is picomatch's options.
    expandRange: (...ends: unknown[]) => rangeOf(ends.slice(0, -1) as string[]),
  })

export interface Walk {
  /** Entries to add to those that a folder has. */
  readonly moreIn?: (folder: string) => Promise<FoundEntry[]>
  /** Told of each folder that is there but cannot be listed, which is then passed over. */
  readonly onUnlisted?: (folder: string, error: NodeJS.ErrnoException) => void
  /** Told of the first two matches that links make one and the same. */
  readonly onRepeated?: (path: string, other: string) => void
}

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
 * folder is no match itself.
 */
export async function globOnDisk(
  base: string,
  given: string,
  onlyFiles: boolean,
  { moreIn, onUnlisted, onRepeated }: Walk = {},
): Promise<string[]> {
  const [{ promises: fs }, { join, posix }] = await Promise.all([nodeModule('node:fs'), nodeModule('node:path')])
  const pattern = posix.normalize(given)
  const [matches, leadsOn] = [matcherOf(pattern), leadsToMatch(pattern)]
  /** The real path of each match. */
  const found = new Map<string, string>()
  const passOver = (folder: string, error: NodeJS.ErrnoException): undefined => {
    if (error.code !== 'ENOENT' && error.code !== 'ENOTDIR') onUnlisted?.(folder, error)
  }

  /** `above` has the real path of each folder on the way here, this one last. */
  const walk = async (names: readonly string[], above: readonly string[]): Promise<void> => {
    const folder = above.at(-1)!
    const entries = await fs.readdir(folder, { withFileTypes: true }).catch(error => passOver(folder, error) ?? [])
    const visit = async (entry: FoundEntry): Promise<void> => {
      const [way, place, isLink] = [[...names, entry.name], join(folder, entry.name), entry.isSymbolicLink()]
      const isFolder = (isLink ? await fs.stat(place).catch(() => undefined) : entry)?.isDirectory()
      if (isFolder === undefined) return
      const real = isLink ? await fs.realpath(place) : place
      if (!(isFolder && (onlyFiles || isLink)) && matches(way.join('/'))) found.set(way.join('/'), real)
      if (isFolder && leadsOn(way) && !above.includes(real)) await walk(way, [...above, real])
    }
    await Promise.all([...entries, ...((await moreIn?.(folder)) ?? [])].map(visit))
  }

  const root = await fs.realpath(base || '.').catch(error => passOver(base, error))
  if (root) await walk([], [root])
  const paths = [...found.keys()].sort()
  const firstTo = new Map(paths.toReversed().map(path => [found.get(path), path]))
  const repeat = paths.find(path => firstTo.get(found.get(path)) !== path)
  if (repeat) onRepeated?.(firstTo.get(found.get(repeat))!, repeat)
  return paths
}
