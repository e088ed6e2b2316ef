import { ResourceError } from '@twinframe/core/errors'
import { archiveNamed } from '@twinframe/io/bytes/archives'
import { OBSOLETE_LIST } from '@twinframe/io/bytes/obsolete-files'
import { BARE_PART, DOCUMENT, partitionColumnOf } from '@twinframe/io/bytes/partition-names'
import { WORKING_FOLDER } from '@twinframe/io/bytes/paths'
import { formatOf } from '@twinframe/io/table/formats'
import type { FileReadRequest } from '@twinframe/core/engine/engine-files'
import { takes } from '@twinframe/io/datasets/readers'
import type { Warn } from '@twinframe/io/table/file'
import { fileFieldsOf } from '@twinframe/io/table/layout'
import { looseName } from '@twinframe/io/table/names'
import { filePathOf, type FilePath, type LakeOptions } from '@twinframe/io/table/partitions'
import { randomUUID } from 'node:crypto'
import { posix } from 'node:path'
import type { DataSource } from '../connect/protocol'
import { alias, filesUnder, findIn, isFolder, literally, nameOf, namesIn, placeOf, type Place } from './file-system'
import { hadoopGlobs, isGlob, startOf } from './globs'
import { refuseLakeTables } from './lake-tables'
import type { Inquiry } from './source'

// Which files a path stands for. Left to itself, Spark takes `report[1].csv` for a glob, reads every file of a folder
// whatever its format, takes `**` for `*`, follows a wildcard into `_temporary`, and never reads `_orders.csv`.

/** What Spark's reader is given, and the files that this stands for. */
export interface Selection extends Pick<DataSource, 'paths' | 'options'> {
  readonly files: readonly Place[]
}

interface Context extends Pick<FileReadRequest, 'format' | 'schema'>, LakeOptions {
  readonly session: Inquiry
  readonly warn: Warn
}

/** Names that are plainly not more of a folder's data, so that leaving them out needs no warning. */
const NOT_DATA = /(\.(bak|old|orig|tmp|md)|~)$/i

/** Spark unpacks several compressions that the local readers do not. */
const unpacked = (name: string): string => (archiveNamed(name) ? name.replace(/\.\w+$/, '') : name)

export const formatOfFile = ({ path }: Place): ReturnType<typeof formatOf> => formatOf(unpacked(path))

const belongs = ({ format }: Context, name: string): boolean =>
  takes(format, unpacked(name)) || BARE_PART.test(unpacked(name).replace(/\.gz$/, ''))

const listing = async ({ session }: Context, glob: string): Promise<Place[] | undefined> =>
  (await filesUnder(session, glob))?.filter(({ path }) => !/\/_(common_)?metadata[^/]*$/.test(path))

const byName = (files: readonly Place[], options = {}): Selection => ({
  files,
  paths: files.map(file => literally(nameOf(file))),
  options,
})

/** The files that a folder at some depth stands for, among all that are under it. */
const filesIn = (context: Context, folder: string, depth: number, all: readonly Place[]): Place[] => {
  const foldersOf = (file: Place): string[] => namesIn(file).slice(depth, -1)
  const isLake = all.some(file => foldersOf(file).some(partitionColumnOf))
  const reached = all
    .filter(file => foldersOf(file).every(name => partitionColumnOf(name) || belongs(context, name)))
    .filter(({ path }) => !(isLake && DOCUMENT.test(posix.basename(path))))
  const named = reached.filter(({ path }) => belongs(context, posix.basename(path)))
  const others = reached.filter(({ path }) => !belongs(context, posix.basename(path)) && !NOT_DATA.test(path))
  // Where no name is that of the format, the user's choice of a reader decides.
  if (named.length === 0) return others
  const unknown = others.find(file => !formatOfFile(file))
  if (unknown) {
    context.warn(
      `${nameOf(unknown)} is left out, since its name is not that of a ${context.format} file. To read it, list it too.`,
    )
  }
  const outside = named.find(file => !foldersOf(file).some(partitionColumnOf))
  if (!outside || !named.some(file => foldersOf(file).some(partitionColumnOf))) return named
  throw new ResourceError(
    `Cannot read ${folder}: it has Hive partitions, and Spark would leave out ${nameOf(outside)}, which is in none. ` +
      'Move that file, or read it by itself',
  )
}

/** Whether Spark, given the folders at a depth, would read these files and no others. */
const isAllOf = (files: readonly Place[], listed: readonly Place[], depth: number): boolean =>
  files.length === listed.length && files.every(file => namesIn(file).slice(depth, -1).every(partitionColumnOf))

const atPath = async (context: Context, path: string, listed: readonly Place[]): Promise<Selection> => {
  const place = await placeOf(context.session, path)
  const asGiven = { paths: [literally(path)], options: {} }
  if (listed[0]?.path === place.path) return { ...asGiven, files: listed }
  if (listed.length === 0 && !(await isFolder(context.session, place))) {
    // Spark hides a file by its name alone, so it is given another, which keeps the extension that tells its compression.
    const { view, options } = alias(place, `/${randomUUID()}/file${posix.basename(place.path).replace(/[^\w.]/g, '-')}`)
    return byName([view], options)
  }
  const depth = namesIn(place).length
  const files = filesIn(context, path, depth, listed)
  if (context.format === 'parquet') await refuseLakeTables(context.session, files.length > 0 ? files : listed)
  // A folder is left to Spark where it can be, so that each action finds the files that have been added since.
  if (isAllOf(files, listed, depth)) return { ...asGiven, files }
  const isPartitioned = files.some(file => namesIn(file).slice(depth, -1).some(partitionColumnOf))
  return byName(files, isPartitioned ? { basePath: nameOf(place) } : {})
}

interface Matches {
  /** How many names the glob has. */
  readonly depth: number
  /** All that Spark sees under what it matches. */
  readonly listed: readonly Place[]
  readonly files: readonly Place[]
  /** Each folder's path, and all the files under it. */
  readonly folders: readonly [string, Place[]][]
}

/** For a glob without `**`. */
const matchesOf = async (context: Context, glob: Place, spelt: ReadonlySet<string>): Promise<Matches> => {
  const depth = namesIn(glob).length
  const listed = (await listing(context, nameOf(glob))) ?? []
  const isSkipped = (name: string): boolean => !spelt.has(name) && (name.startsWith('.') || WORKING_FOLDER.test(name))
  const matches = new Map<string, Place[]>()
  for (const file of listed) {
    const names = namesIn(file).slice(0, depth)
    if (names.some(isSkipped)) continue
    const match = `/${names.join('/')}`
    if (!matches.get(match)?.push(file)) matches.set(match, [file])
  }
  const isFile = ([match, [first]]: [string, Place[]]): boolean => first!.path === match
  const folders = [...matches].filter(match => !isFile(match))
  return { depth, listed, files: [...matches].filter(isFile).map(([, [file]]) => file!), folders }
}

/** Spark's listing cannot show a file such as `_a.csv` that `*.csv` matches. */
const warnOfHiddenMatch = async (context: Context, pattern: string, glob: Place): Promise<void> => {
  if (!/\/[*_][^/]*\.[^/]+$/.test(glob.path)) return
  const start = startOf(glob)
  const inside = glob.path.slice(start.path.length + 1).replace(/(^|\/)(\*[^/]*)$/, '$1_$2')
  const hidden = await findIn(context.session, start, inside)
  if (hidden)
    context.warn(`${pattern} matches ${hidden}, which Spark leaves out because of its name. To read it, list it too.`)
}

/** Spark makes columns of the partitions under its option `basePath`, which must be the same for every file. */
const partitionOptions = ({ schema }: Context, start: Place, files: readonly Place[]): Record<string, string> => {
  const [columns = [], ...others] = files.map(file =>
    namesIn(file).slice(namesIn(start).length, -1).map(partitionColumnOf),
  )
  if (columns.includes(undefined) || others.some(other => other.join('/') !== columns.join('/'))) return {}
  const fields = schema && fileFieldsOf(schema).map(({ name }) => looseName(name))
  return columns.some(column => !fields || fields.includes(looseName(column!))) ? { basePath: nameOf(start) } : {}
}

const matching = async (context: Context, pattern: string): Promise<Selection> => {
  const { session, warn } = context
  const whole = await placeOf(session, pattern)
  const spelt = new Set(whole.path.split(/[/{},]/))
  const globs = await hadoopGlobs(session, whole)
  const chosen = new Map<string, Place>()
  let isAsSparkReads = globs.length === 1 && globs[0]!.path === whole.path
  for (const glob of globs) {
    const { depth, listed, files, folders } = await matchesOf(context, glob, spelt)
    const doubtful =
      files.length > 0 && !pattern.endsWith('**') && folders.find(([folder]) => !belongs(context, folder))
    const inFolders = pattern.endsWith('**')
      ? []
      : folders.flatMap(([folder, all]) => filesIn(context, folder, depth, all))
    if (doubtful && inFolders.some(({ path }) => path.startsWith(`${doubtful[0]}/`))) {
      warn(
        `${pattern} matches the folder ${doubtful[0]} as well as files, and both are read. Narrow the glob if it is not data.`,
      )
    }
    for (const file of [...files, ...inFolders]) chosen.set(file.path, file)
    isAsSparkReads &&= isAllOf([...files, ...inFolders], listed, depth)
    await warnOfHiddenMatch(context, pattern, glob)
  }
  const files = [...chosen.values()]
  const hidden = files
    .flatMap(namesIn)
    .find(name => name.startsWith('_') && !spelt.has(name) && !partitionColumnOf(name))
  if (context.format === 'parquet') await refuseLakeTables(session, files)
  if (hidden) warn(`${pattern} reads files in ${hidden}, which its name marks as hidden. Narrow the glob if it is.`)
  const options = partitionOptions(context, startOf(whole), files)
  return isAsSparkReads && files.length > 0 ? { files, paths: [pattern], options } : byName(files, options)
}

const selectionAt = async (context: Context, path: string): Promise<Selection> => {
  const listed = await listing(context, literally(path))
  if (!listed && !isGlob(path) && context.allowEmpty) return byName([])
  if (!listed && !isGlob(path))
    throw new ResourceError(
      `Cannot read ${path}: for Spark, the path does not exist: ${nameOf(await placeOf(context.session, path))}`,
    )
  const selection = await (listed ? atPath(context, path, listed) : matching(context, path))
  if (selection.files.length === 0 && context.allowEmpty) return byName([])
  if (selection.paths.length === 0) throw new ResourceError(`Cannot read ${path}: no files match`)
  return selection
}

/** The name that a local writer gives to a partition's files. */
const LOCAL_PART = /\/part-(0|[1-9]\d*)\.[^/]+$/

/** Spark cannot follow the list by which a local writer hides the files that it is replacing. */
const refuseHalfWritten = async ({ session }: Context, path: string, files: readonly Place[]): Promise<void> => {
  if (!files.some(({ path }) => LOCAL_PART.test(path))) return
  const place = await placeOf(session, path)
  const start = files.some(file => file.path.startsWith(`${place.path}/`)) ? place : startOf(place)
  const depths = new Set(files.map(file => namesIn(file).length - namesIn(start).length - 1))
  for (const depth of depths) {
    const list = depth >= 0 && (await findIn(session, start, '*/'.repeat(depth) + OBSOLETE_LIST))
    if (list) {
      const problem = `a write to ${posix.dirname(list)} is under way, or was cut short`
      throw new ResourceError(`Cannot read ${path}: ${problem}. Wait for it, or run it again`)
    }
  }
}

/** Unlike the local readers, Spark gives the partitions that a glob leads into without being asked. */
const filePathsOf = async (context: Context, path: string, { files, options }: Selection): Promise<FilePath[]> => {
  if (!files.some(file => file.path.includes('='))) return files.map(({ path }) => ({ name: path, partitions: [] }))
  const whole = await placeOf(context.session, path)
  const spelt = path.split('/')
  // The folders above a relative path give nothing.
  const isAbove = (name: string, depth: number): boolean => namesIn(whole)[depth] === name && !spelt.includes(name)
  const source = options.basePath && isGlob(path) ? startOf(whole).path : path
  return files.map(file => {
    const names = namesIn(file).filter((name, depth) => !isAbove(name, depth))
    return filePathOf(names.join('/'), source, context)
  })
}

export const selectFiles = async (
  session: Inquiry,
  request: FileReadRequest,
  warn: Warn,
): Promise<Selection & { readonly filePaths: readonly FilePath[] }> => {
  const { allowEmpty, partitionColumns } = { ...request.options } as LakeOptions
  const context = { ...request, allowEmpty, partitionColumns, session, warn }
  const [selections, filePaths] = [[] as Selection[], [] as FilePath[][]]
  for (const path of request.paths) {
    const selection = await selectionAt(context, path)
    await refuseHalfWritten(context, path, selection.files)
    selections.push(selection)
    filePaths.push(
      await filePathsOf(context, path, request.paths.length > 1 ? { ...selection, options: {} } : selection),
    )
  }
  const options: Record<string, string> = Object.assign({}, ...selections.map(({ options }) => options))
  // Spark takes one base for all of a reader's paths.
  if (selections.length > 1) delete options.basePath
  return {
    files: selections.flatMap(({ files }) => files),
    paths: selections.flatMap(({ paths }) => paths),
    options,
    filePaths: filePaths.flat(),
  }
}
