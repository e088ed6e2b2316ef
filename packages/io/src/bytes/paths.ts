// Which files a path, a folder or a glob stands for.
import { ResourceError } from '@twinframe/core/errors'
import { archiveNamed } from './archives'
import { checkLakeTables, refuseLakeTable } from './lake-tables'
import { localPath, nodeModule } from './node'
import { localStore, type Store } from './store'

export interface Selection {
  /** Whether a name is that of a file in the format being read. */
  readonly belongs: (name: string) => boolean
  readonly warn: (message: string) => void
}

const naturalOrder = new Intl.Collator('en', { numeric: true }).compare

export const WILDCARD = /[*?[{]/

/** Spark and Hadoop leave these beside the data. */
const MARKER = /^_(SUCCESS|(common_)?metadata|(started|committed)_\w+)$/

/** Folders of unfinished output, or of a tool's own records. */
export const WORKING_FOLDER =
  /^_(temporary|te?mp([._-].*)?|(impala_insert_)?staging|delta_log|change_data|spark_metadata|_MACOSX)$/

/** The column that a Hive partition's folder, such as `year=2024`, gives a value to. */
export const partitionColumnOf = (folder: string): string | undefined => /^([^=]+)=/.exec(folder)?.[1]

/** The folder that a path in forward slashes lies in. */
const parentOf = (path: string): string => path.replace(/\/?[^/]+\/?$/, '')

/** A folder's own files. One of them may be a folder in turn, as Spark writes `orders.parquet`. */
const filesIn = async (folder: string, selection: Selection, store: Store): Promise<string[]> => {
  const { belongs, warn } = selection
  const entries = await store.entries(folder)
  const visible = entries.filter(({ name }) => !/^[._]/.test(name))
  const files: string[][] = []
  for (const entry of visible.filter(({ name }) => belongs(name))) {
    const path = store.join(folder, entry.name)
    files.push(!entry.isFile() && (await store.isFolder(path)) ? await filesIn(path, selection, store) : [path])
  }

  const packed = visible.find(
    ({ name }) => archiveNamed(name) && !belongs(name) && belongs(name.replace(/\.\w+$/, '')),
  )?.name
  const partition = visible.find(entry => entry.isDirectory() && partitionColumnOf(entry.name))?.name
  const omissions = [
    packed && `${packed} is ${archiveNamed(packed)!.description}, which must be unpacked first`,
    partition &&
      `${partition} is a Hive partition, and those are not read. A glob with ** reads their files, ` +
        `but not the column ${partitionColumnOf(partition)}`,
  ].filter(omission => omission !== undefined)
  if (files.length === 0) await refuseLakeTable(folder, store)
  for (const omission of omissions) {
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

/** What a glob matches, without what only a wildcard would lead into. */
const matchesOf = async (pattern: string, warn: Selection['warn'], store: Store): Promise<Matches> => {
  const { glob, join, sep } = store
  const whole = pattern.replaceAll(sep, '/').replace(/\/$/, '')
  const base = whole.slice(0, whole.lastIndexOf('/', whole.search(/[*?[{\\]/)) + 1)
  // Round brackets are common in folders' names, and rare as patterns.
  const rest = whole.slice(base.length).replace(/[()]/g, '\\$&')
  const spelt = rest.split(/[/{},]/)
  const wantsUnderscores = spelt.slice(0, -1).some(part => part.startsWith('_') && WILDCARD.test(part))
  const hiddenIn = (folder: string): string[] =>
    folder.split('/').filter(name => /^_[^=]*$/.test(name) && !wantsUnderscores && !spelt.includes(name))

  const files: string[] = []
  const covered = new Set<string>([''])
  for (const file of await glob(base, rest, true)) {
    const [name, hidden] = [file.split('/').at(-1)!, hiddenIn(parentOf(file))]
    if ((MARKER.test(name) && !spelt.includes(name)) || hidden.some(folder => WORKING_FOLDER.test(folder))) continue
    if (hidden[0])
      warn(`${pattern} reads files in ${hidden[0]}, which Spark would take as hidden. If it is, narrow the glob.`)
    for (let folder = parentOf(file); !covered.has(folder); folder = parentOf(folder)) covered.add(folder)
    files.push(join(base, file))
  }
  // Folders are found by their entries, since a link to a folder is never a match itself.
  const parents = new Set((await glob(base, `${rest}/*`, false)).map(parentOf))
  const folders = [...parents].filter(folder => !covered.has(folder) && hiddenIn(folder).length === 0)
  return { files, folders: folders.map(folder => join(base, folder)) }
}

const holdsData = async (folder: string, belongs: Selection['belongs'], store: Store): Promise<boolean> => {
  const entries = await store.entries(folder).catch(() => [])
  return entries.some(({ name }) => belongs(name) || partitionColumnOf(name))
}

const filesMatching = async (pattern: string, selection: Selection, store: Store): Promise<string[]> => {
  const { belongs, warn } = selection
  const { files, folders } = await matchesOf(pattern, warn, store)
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
  const files = [...new Set(listed)].sort(naturalOrder)
  if (files.length === 0) throw new ResourceError(`Cannot read ${path}: no files match`)
  await checkLakeTables(files, selection.warn, store)
  return files
}

/** The file at a local path, or the files of a local folder or glob. */
export const filesAt = async (given: string | URL, selection: Selection): Promise<string[]> => {
  const [path, fs] = await Promise.all([localPath(given), nodeModule('node:fs')])
  const found = await fs.promises.stat(path).catch(() => undefined)
  if (found ? !found.isDirectory() : !WILDCARD.test(path)) return [path]
  return filesInStore(path, found !== undefined, selection, await localStore())
}
