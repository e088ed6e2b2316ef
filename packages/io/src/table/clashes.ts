import { foreseenFiles } from '../bytes/foresee'
import { findPlace, isSameFile, liesInside, type Place } from '../bytes/place'

/** The files that one reader uses. */
export interface FileUse {
  /** What a message calls the input. */
  readonly name: string
  /** Files, folders or globs. */
  readonly paths: readonly string[]
  /** Whether the reader takes a file of this name from a folder. */
  readonly belongs: (name: string) => boolean
  /** The codec that decides which rows are bad. */
  readonly codec?: unknown
  readonly rejects?: string | URL
  /** True once the bad rows are in their file, which another reader may then be there to read. */
  readonly hasRejected?: boolean
}

/** A path or a stream that no rejects file may be or lie inside, and what it is for. */
export type Reserved = readonly [target: unknown, role: string]

/** Two writers may share a descriptor, as with `2>&1`, since neither replaces its file. */
const collide = (a: Place, b: Place | undefined): boolean =>
  isSameFile(a, b) && (a.descriptor === undefined || b?.descriptor === undefined)

const haveSameRejects = (a: FileUse, b: FileUse): boolean =>
  a === b || (a.codec === b.codec && a.paths.length > 0 && a.paths.join('\0') === b.paths.join('\0'))

const clash = ({ rejects }: FileUse, problem: string): string =>
  `the rejects file ${rejects} ${problem}. Give the bad rows a path of their own.`

/** Says what is wrong, if a rejects file is an input, would become part of one, or is needed for something else. */
export const findClash = async (
  uses: readonly FileUse[],
  reserved: readonly Reserved[] = [],
): Promise<string | undefined> => {
  // This comes first, since a lake's folder may not be there yet, and then its rejects file has no place.
  for (const use of uses.filter(({ rejects }) => rejects !== undefined))
    for (const [target, role] of reserved)
      if (await liesInside(use.rejects, target)) return clash(use, `would lie inside the folder of ${role}`)

  const placed = await Promise.all(uses.map(async use => ({ use, place: await findPlace(use.rejects) })))
  const writers = placed.flatMap(({ use, place }) => (place ? [{ use, place }] : []))
  if (writers.length === 0) return undefined

  for (const [target, role] of reserved) {
    const taken = await findPlace(target)
    const writer = writers.find(({ place }) => collide(place, taken))
    if (writer) return clash(writer.use, `is also ${role}`)
  }
  for (const { use, place } of writers) {
    const other = writers.find(other => collide(place, other.place) && !haveSameRejects(use, other.use))
    if (other) return clash(use, `is also the rejects file of ${other.use.name}`)
  }
  const pending = writers.filter(({ use }) => !use.hasRejected)
  const places = pending.map(({ place }) => place)
  for (const { paths, belongs } of pending.length > 0 ? uses : []) {
    for (const path of paths) {
      const files = await foreseenFiles(path, belongs, places)
      const read = await Promise.all(files.map(findPlace))
      const writer = pending.find(({ place }) => read.some(each => isSameFile(place, each)))
      if (writer) return clash(writer.use, `${files[0] === path ? 'is' : 'would be read as part of'} the input ${path}`)
    }
  }
  return undefined
}
