import { describeOrigin, ResourceError } from '@twinframe/core/errors'
import { DOCUMENT, parsePartitionName, partitionColumnOf } from '@twinframe/io/bytes/partition-names'
import { formatOf } from '@twinframe/io/table/formats'
import type { FileWriteRequest } from '@twinframe/core/engine/engine-files'
import { randomInt } from 'node:crypto'
import type { RelationMessage } from '../connect/protocol'
import { filesRead, filesUnder, findIn, isFolder, literally, nameOf, namesIn, placeOf, type Place } from './file-system'
import { partFileOf } from './part-files'
import type { Inquiry } from './source'

// Spark writes a directory, and replaces one by deleting all that it holds. So that must be only one earlier output,
// and none of what the rows come from. An output looks like this, with any number of levels of partitions:
//
//   _SUCCESS
//   year=2024/part-00000-<job>.c000.snappy.parquet
//   year=2025/part-00000-<job>.c000.snappy.parquet

const refusal = ({ path, origin }: FileWriteRequest, loss: string, advice: string): ResourceError =>
  new ResourceError(
    `${describeOrigin(origin)}: Spark replaces ${path} with a directory of its own files, and would delete ${loss}. ${advice}`,
  )

/** Parquet's summaries are the only names with `_` that Spark lists, apart from partitions. */
const SUMMARIES = ['_metadata', '_common_metadata']

/** The marks that Databricks leaves beside part files. A star at the end stands for any text. */
const COMMIT_MARKS = [...'0123456789'].flatMap(digit => [`_started_${digit}*`, `_committed_${digit}*`])

/** Globs for every name that starts with `start` and is none of some names, since a glob cannot say "but not". */
const namesOtherThan = (names: readonly string[], start: string): string[] => {
  if (names.includes(`${start}*`)) return []
  const longer = names.filter(name => name.startsWith(start) && name !== start)
  const nextLetters = [...new Set(longer.map(name => name[start.length]!))]
  const escaped = (text: string): string => text.replace(/[^\p{L}\p{N}]/gu, '\\$&')
  return [
    ...(names.includes(start) ? [] : [escaped(start)]),
    `${escaped(start)}${nextLetters.length > 0 ? `[^${escaped(nextLetters.join(''))}]` : '?'}*`,
    ...nextLetters.flatMap(letter => namesOtherThan(longer, start + letter)),
  ]
}

/** Every other name that Spark hides, but for Hadoop's checksums, which end in `.crc`. */
const OTHER_HIDDEN_NAMES = ['.*[^c]', '.*[^r]c', '.*[^c]rc', '.*[^.]crc', '.c', '.rc', '.crc', '*._COPYING_']

/** Globs for all that Spark's listing would not show in an output with these partitions, and that is no part of one. */
const hiddenStrangers = (columns: readonly string[]): string[] => {
  const foldersTo = (depth: number): string =>
    columns
      .slice(0, depth)
      .map(column => `${literally(column)}=*/`)
      .join('')
  const ownNamesAt = (depth: number): string[] => [
    ...COMMIT_MARKS,
    ...(depth === 0 ? ['_SUCCESS', '_temporary', ...SUMMARIES] : []),
    ...(depth < columns.length ? [`${columns[depth]}=*`] : []),
  ]
  const levels = Array.from({ length: columns.length + 1 }, (_, depth) => {
    const hidden = [...namesOtherThan(ownNamesAt(depth), '_'), ...OTHER_HIDDEN_NAMES]
    // A folder that holds only hidden names does not show in the listing either.
    const folders =
      depth < columns.length ? namesOtherThan([`${columns[depth]}=*`, '_*', '.*'], '').slice(1) : ['[^._]*']
    return [`${foldersTo(depth)}{${hidden.join(',')}}`, `${foldersTo(depth)}{${folders.join(',')}}/*`]
  })
  // A job that was killed leaves `_temporary`, with a numbered folder for each attempt.
  return [...levels.flat(), '_temporary/*[^0-9]*']
}

/** Something in a folder that is not certainly part of one output of Spark's. */
const strangerIn = async (session: Inquiry, folder: Place, files: readonly Place[]): Promise<string | undefined> => {
  if (files.length === 0 ? !(await isFolder(session, folder)) : files[0]!.path === folder.path) return nameOf(folder)
  const parts = files
    .map(file => ({ file, inside: file.path.slice(folder.path.length + 1) }))
    .filter(({ inside }) => !SUMMARIES.includes(inside))
    .map(({ file, inside }) => {
      const names = inside.split('/')
      return { file, ...partFileOf(names.pop()!), columns: names.map(partitionColumnOf) }
    })
  const [first] = parts
  const odd =
    parts.find(({ job, columns }) => !job || columns.includes(undefined)) ??
    parts.find(({ format, columns }) => format !== first!.format || columns.join('/') !== first!.columns.join('/'))
  if (odd) return nameOf(odd.file)

  const globs = hiddenStrangers((first?.columns ?? []) as string[])
  const hidden = (await Promise.all(globs.map(glob => findIn(session, folder, glob)))).find(Boolean)
  // Several jobs make one output if they were appended to it, and then it has Spark's mark of success.
  const appended = parts.find(({ job }) => job !== first!.job)
  return hidden ?? (appended && !(await findIn(session, folder, '_SUCCESS')) ? nameOf(appended.file) : undefined)
}

/** The part files that a write would delete. Undefined if nothing is at its path. */
export const replacedFiles = async (
  session: Inquiry,
  request: FileWriteRequest,
): Promise<readonly Place[] | undefined> => {
  const files = await filesUnder(session, literally(request.path))
  const stranger = files && (await strangerIn(session, await placeOf(session, request.path), files))
  if (!stranger) return files
  const loss = `${stranger}, which is not part of one earlier output`
  throw refusal(request, loss, 'Choose another path, or remove what is there.')
}

/** Refuses to add to a folder that is partitioned in another way. Says whether it has any file. */
export const requireLayout = async (
  session: Inquiry,
  request: FileWriteRequest,
  columns: readonly string[],
): Promise<boolean> => {
  const files = (await filesUnder(session, literally(request.path))) ?? []
  const depth = namesIn(await placeOf(session, request.path)).length
  const layoutOf = (file: Place): string =>
    JSON.stringify(
      namesIn(file)
        .slice(depth, -1)
        .map(name => parsePartitionName(name)?.column),
    )
  const odd = files.find(
    file =>
      namesIn(file).length === depth ||
      (formatOf(file.path) && !DOCUMENT.test(namesIn(file).at(-1)!) && layoutOf(file) !== JSON.stringify(columns)),
  )
  if (!odd) return files.length > 0
  const problem = `${nameOf(odd)} is no part of a lake partitioned by ${columns.join(' and ') || 'nothing'}`
  throw new ResourceError(`${describeOrigin(request.origin)}: ${problem}. Move that, or choose another folder.`)
}

/** A place inside an output that no reader looks at, and that goes when the output is replaced. */
export const rehearsalPath = (path: string): string => `${path}/_temporary/${randomInt(2 ** 20, 2 ** 31)}`

/** Rows that an executor loses are computed again, so their files are needed until the last is written. */
export const requireUnread = async (
  session: Inquiry,
  replaced: readonly Place[],
  rows: RelationMessage,
  request: FileWriteRequest,
): Promise<void> => {
  const inputs = new Set((await filesRead(session, rows)).map(nameOf))
  const needed = replaced.map(nameOf).find(file => inputs.has(file))
  if (needed) throw refusal(request, `${needed} while it may still need to read it`, 'Choose another path.')
}
