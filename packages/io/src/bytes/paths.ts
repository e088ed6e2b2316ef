// Which files a path, a folder or a glob stands for.
import { ResourceError } from '@twinframe/core/errors'
import { archiveNamed } from './archives'
import type { Walk } from './glob'
import { checkLakeTables, refuseLakeTable } from './lake-tables'
import { localPath, nodeModule } from './node'
import { BARE_PART, DOCUMENT, partitionColumnOf } from './partition-names'
import { localStore, type Entry, type Store } from './store'

export interface Selection {
  /** Whether a name is that of a file in the format being read. */
  readonly belongs: (name: string) => boolean
  readonly warn: (message: string) => void
  /** Whether a path may stand for no file at all. */
  readonly allowEmpty?: boolean
  /** Whether the partitions in a folder were asked for, so that files beside them may not take their place. */
  readonly partitionColumns?: boolean
}

export const WILDCARD = /[*?[{]/

/** Spark and Hadoop leave these beside the data, and Excel keeps a lock beside each open workbook. */
const MARKER = /^(_(SUCCESS|(common_)?metadata|(started|committed)_\w+)|~\$.*\.[xX][lL][sS]\w?)$/

/** Folders of unfinished output, or of a tool's own records. */
export const WORKING_FOLDER =
  /^_(temporary|te?mp([._-].*)?|(impala_insert_)?staging|delta_log|change_data|spark_metadata|_MACOSX)$/

/** The folder that a path in forward slashes lies in. */
const parentOf = (path: string): string => path.replace(/\/?[^/]+\/?$/, '')

/** The names of the partitions among a folder's entries. */
export const partitionsIn = async (folder: string, entries: readonly Entry[], store: Store): Promise<string[]> => {
  const partitions: string[] = []
  for (const entry of entries.filter(({ name }) => partitionColumnOf(name) && !name.startsWith('.')))
    if (entry.isDirectory() || (!entry.isFile() && (await store.isFolder(store.join(folder, entry.name)))))
      partitions.push(entry.name)
  return partitions
}

/** Whether a reader takes a name in a partition, or beside one, for more of the lake's rows. */
export const isLakeFile = (name: string, belongs: Selection['belongs']): boolean =>
  !/^[._]/.test(name) && !DOCUMENT.test(name) && (belongs(name) || BARE_PART.test(name))

/**
 * A folder's own files, or if it has none, those of its partitions. One of its files may be a folder in turn, as Spark
 * writes `orders.parquet`.
 */
const filesIn = async (folder: string, selection: Selection, store: Store, isPartition = false): Promise<string[]> => {
  const { belongs, warn } = selection
  const entries = await store.entries(folder)
  const visible = entries.filter(({ name }) => !/^[._]/.test(name))
  const partitions = new Set(await partitionsIn(folder, entries, store))
  const [partition] = partitions
  const isLake = isPartition || partition !== undefined
  const own = visible.filter(({ name }) =>
    isLake ? isLakeFile(name, belongs) && !partitions.has(name) && (isPartition || belongs(name)) : belongs(name),
  )
  if (own.length === 0 && !isPartition) await refuseLakeTable(folder, store)
  if (own[0] && partition) {
    const problem = `${partition} is a Hive partition, but ${own[0].name} lies beside it, in none`
    if (isPartition || selection.partitionColumns)
      throw new ResourceError(`Cannot read ${folder}: ${problem}. Move that file, or read it by itself`)
    warn(`Some of ${folder} is left out: ${problem}. To read the partitions, move that file.`)
  }

  const files: string[][] = []
  for (const entry of own) {
    const path = store.join(folder, entry.name)
    files.push(!entry.isFile() && (await store.isFolder(path)) ? await filesIn(path, selection, store) : [path])
  }
  for (const name of own.length === 0 ? partitions : [])
    files.push(await filesIn(store.join(folder, name), selection, store, true))

  const packed = visible.find(
    ({ name }) => archiveNamed(name) && !belongs(name) && belongs(name.replace(/\.\w+$/, '')),
  )?.name
  if (packed) {
    const omission = `${packed} is ${archiveNamed(packed)!.description}, which must be unpacked first`
    if (files.length === 0) throw new ResourceError(`Cannot read ${folder}: ${omission}`)
    warn(`Some of ${folder} is left out: ${omission}.`)
  }
  return files.flat()
}

interface Matches {
  readonly files: readonly string[]
  /** The folders that match, unless a file within them does. */
  readonly folders: readonly string[]
}

type SplitGlob = [base: string, rest: string]

/** The globs that a glob's first choice of paths stands for. Undefined if its choices are all within one name. */
const pathsChosen = (pattern: string): string[] | undefined => {
  // For each brace that is open, where it and its commas are.
  const open: number[][] = []
  for (const { 0: mark, index } of pattern.matchAll(/(?<!\\)[{,}]/g)) {
    if (mark === '{') open.push([])
    open.at(-1)?.push(index)
    const marks = (mark === '}' && open.pop()) || []
    const paths = marks.slice(1).map((end, at) => pattern.slice(marks[at]! + 1, end))
    if (paths.length > 1 && paths.some(path => /\/|^\.$|^[^{]*\.\./.test(path)))
      return paths.map(path => pattern.slice(0, marks[0]) + path + pattern.slice(index + 1))
  }
  return undefined
}

/**
 * A glob in forward slashes, as the folder before its first wildcard and the pattern from there. A choice of paths, such as
 * `{../a,/b}`, may lead out of that folder, so each path gives a glob of its own.
 */
export const splitGlob = (pattern: string): SplitGlob[] => {
  const chosen = pathsChosen(pattern)
  if (chosen) return chosen.flatMap(splitGlob)
  const whole = pattern.replace(/\/$/, '')
  const base = whole.slice(0, whole.lastIndexOf('/', whole.search(/[*?[{\\]|$/)) + 1)
  return [[base, whole.slice(base.length)]]
}

/** What one part of the glob `pattern` matches, without what only a wildcard would lead into. */
const matchesOf = async (
  pattern: string,
  [base, rest]: SplitGlob,
  warn: Selection['warn'],
  store: Store,
): Promise<Matches> => {
  const { glob, join } = store
  // A disk's `lost+found` is no reason to fail, but any other error may hide some of the data.
  const onUnlisted: Walk['onUnlisted'] = (folder, cause) => {
    if (cause.code !== 'EACCES' && cause.code !== 'EPERM')
      throw new ResourceError(`Cannot read ${pattern}: ${cause.message}`, { cause })
    warn(`${pattern} leads into ${folder}, which you may not read. Any files there are left out.`)
  }
  const spelt = rest.split(/[/{},]/)
  const wantsUnderscores = spelt.slice(0, -1).some(part => part.startsWith('_') && WILDCARD.test(part))
  const hiddenIn = (folder: string): string[] =>
    folder.split('/').filter(name => /^_[^=]*$/.test(name) && !wantsUnderscores && !spelt.includes(name))

  const onRepeated = (path: string, other: string): void =>
    warn(
      `${pattern} reads one file twice, through a link: as ${path} and as ${other}. To read it once, narrow the glob.`,
    )

  const files: string[] = []
  const covered = new Set<string>([''])
  for (const file of await glob(base, rest, true, { onUnlisted, onRepeated })) {
    const [name, hidden] = [file.split('/').at(-1)!, hiddenIn(parentOf(file))]
    if ((MARKER.test(name) && !spelt.includes(name)) || hidden.some(folder => WORKING_FOLDER.test(folder))) continue
    if (hidden[0])
      warn(`${pattern} reads files in ${hidden[0]}, which Spark would take as hidden. If it is, narrow the glob.`)
    for (let folder = parentOf(file); !covered.has(folder); folder = parentOf(folder)) covered.add(folder)
    files.push(join(base, file))
  }
  // Folders are found by their entries, since a link to a folder is never a match itself.
  const parents = new Set((await glob(base, `${rest}/*`, false, { onUnlisted })).map(parentOf))
  const folders = [...parents].filter(folder => !covered.has(folder) && hiddenIn(folder).length === 0)
  return { files, folders: folders.map(folder => join(base, folder)) }
}

const holdsData = async (folder: string, belongs: Selection['belongs'], store: Store): Promise<boolean> => {
  const entries = await store.entries(folder).catch(() => [])
  return entries.some(({ name }) => belongs(name) || partitionColumnOf(name))
}

const filesMatching = async (pattern: string, selection: Selection, store: Store): Promise<string[]> => {
  const { belongs, warn } = selection
  const matches: Matches[] = []
  for (const part of splitGlob(pattern.replaceAll(store.sep, '/')))
    matches.push(await matchesOf(pattern, part, warn, store))
  const [files, folders] = [matches.flatMap(({ files }) => files), matches.flatMap(({ folders }) => folders)]
  const all = [files]
  for (const folder of folders) {
    // Beside files, a folder with no extension may as well be `old` or `backup` as more of the data.
    if (files.length === 0 || belongs(folder)) all.push(await filesIn(folder, selection, store))
    else if (await holdsData(folder, belongs, store))
      warn(`${pattern} matches the folder ${folder} as well as files. It is left out: to read it, list it too.`)
  }
  return all.flat()
}

/** The files of a folder that belong, or else those that a glob matches; in order of name. */
export const filesInStore = async (
  path: string,
  isFolder: boolean,
  selection: Selection,
  store: Store,
): Promise<string[]> => {
  const listed = await (isFolder ? filesIn : filesMatching)(path, selection, store)
  const naturalOrder = new Intl.Collator('en', { numeric: true }).compare
  const files = [...new Set((await store.current?.(listed)) ?? listed)].sort(naturalOrder)
  if (files.length === 0 && !selection.allowEmpty) throw new ResourceError(`Cannot read ${path}: no files match`)
  await checkLakeTables(files, selection.warn, store)
  return files
}

/** The file at a local path, or the files of a local folder or glob. */
export const filesAt = async (given: string | URL, selection: Selection): Promise<string[]> => {
  const [path, fs] = await Promise.all([localPath(given), nodeModule('node:fs')])
  let isAbsent = false
  const found = await fs.promises.stat(path).catch(({ code }) => void (isAbsent = code === 'ENOENT'))
  if (found ? !found.isDirectory() : !WILDCARD.test(path)) return isAbsent && selection.allowEmpty ? [] : [path]
  return filesInStore(path, found !== undefined, selection, await localStore())
}
