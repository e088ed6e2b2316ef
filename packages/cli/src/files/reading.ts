// Turns flags into a reader's source and options. `writing.ts` does the same for the command's output.
import { isHttp, isS3, shownPath } from '@twinframe/io/bytes/address'
import { DOCUMENT, partitionColumnOf } from '@twinframe/io/bytes/partition-names'
import { inputsOf, type ReaderSource } from '@twinframe/io/bytes/source'
import { formatToRead, type Format } from '@twinframe/io/table/formats'
import { tellingName, type AnyFormatOptions } from '@twinframe/io/datasets/read'
import { READ_RULES, READERS, takes, type ReadOptions } from '@twinframe/io/datasets/readers'
import type { FileUse } from '@twinframe/io/table/clashes'
import { readdirSync, statSync, type Dirent } from 'node:fs'
import { join } from 'node:path'
import type { Context } from '../request/context'
import { CommandError } from '../request/exit-code'
import type { ReaderFlags } from '../request/reader-flags'
import { STANDARD_STREAM } from '../request/request'
import { optionsFrom } from './reader-options'
import { inputTableAt } from './tables'

/** What to hand a reader. */
export interface Reading {
  readonly source: ReaderSource
  readonly options: ReadOptions & AnyFormatOptions
}

const isData = (name: string): boolean => formatToRead(name) !== undefined

const isWorkbook = (name: string): boolean => formatToRead(name) === 'xlsx'

const isZip = (name: string): boolean => /\.zip$/i.test(shownPath(name))

const isPartitionEntry = (entry: Dirent): boolean => !entry.isFile() && partitionColumnOf(entry.name) !== undefined

/** The names that say what format a path has: its own, or those in its folder, or else in its partitions. */
function namesAt(path: string, isPartition = false): string[] {
  const isLocal = path !== STANDARD_STREAM && !isHttp(path) && !isS3(path)
  const isFolder = isLocal && statSync(path, { throwIfNoEntry: false })?.isDirectory()
  if (!isFolder) return [path]
  const entries = readdirSync(path, { withFileTypes: true }).filter(({ name }) => !name.startsWith('.'))
  const partitions = entries.filter(isPartitionEntry)
  const own = entries
    .filter(entry => !isPartitionEntry(entry))
    .map(({ name }) => name)
    .filter(name => !name.startsWith('_'))
  const isLake = partitions.length > 0 || isPartition
  const data = own.filter(name => isData(name) && !(isLake && (DOCUMENT.test(name) || isWorkbook(name))))
  return data.length > 0 ? data : partitions.flatMap(({ name }) => namesAt(join(path, name), true))
}

/** Only the server knows what such an address holds. */
const mayBePrefix = (path: string): boolean => isS3(path) && !isData(path) && !isZip(path)

async function objectsAt(path: string, { watch }: Context): Promise<string[]> {
  // Whether there must be any is the reader's to say.
  const inputs = await inputsOf(
    path,
    { belongs: isData, warn: () => undefined, allowEmpty: true },
    { signal: watch.signal },
  )
  return inputs.map(({ name }) => name)
}

/** As `namesAt`, with the names that only a server or an archive knows. */
async function namesBehind(path: string, context: Context): Promise<string[]> {
  if (isZip(path)) return [(await tellingName(path, { signal: context.watch.signal }))!]
  return mayBePrefix(path) ? objectsAt(path, context) : namesAt(path)
}

/** A folder has the format of its files. What has no name, or a name that says nothing, is taken as CSV. */
function guessFormat(path: string, names: readonly string[] = namesAt(path)): Format {
  // Workbooks and archives beside other files are more often about them, or copies of them.
  const plain = names.filter(name => isData(name) && !isWorkbook(name) && !isZip(name))
  const formats = [
    ...new Set((plain.length > 0 ? plain : names).map(formatToRead).filter(format => format !== undefined)),
  ]
  if (formats.length <= 1) return formats[0] ?? 'csv'
  throw new CommandError('usage', `${path} holds ${formats.join(' and ')} files: choose one with --input-format`)
}

const chosenFormat = (flags: ReaderFlags): Format | undefined =>
  optionsFrom(flags).find(([option]) => option === 'format')?.[1] as Format | undefined

/** The files that `readingOf` would read, without taking standard input. */
export const fileUseOf = (name: string, paths: readonly string[], flags: ReaderFlags): FileUse => {
  if (inputTableAt(paths)) return { name, paths: [], belongs: () => false, rejects: flags.rejects?.at(-1) }
  const [first, chosen] = [paths[0]!, chosenFormat(flags)]
  const reader = READERS[chosen ?? guessFormat(first)]
  return {
    name: shownPath(name),
    paths: paths.map(path => (path === STANDARD_STREAM ? '/dev/stdin' : path)),
    belongs: !chosen && mayBePrefix(first) ? isData : file => takes(reader.family, file),
    rejects: flags.rejects?.at(-1),
  }
}

/** How to read some files. A flag that does not apply to their format is left for the inputs that it does apply to. */
export async function readingOf(paths: readonly string[], flags: ReaderFlags, context: Context): Promise<Reading> {
  const given = optionsFrom(flags)
  const [first, chosen] = [paths[0]!, chosenFormat(flags)]
  const format = chosen ?? guessFormat(first, await namesBehind(first, context))
  const applying = given.filter(([option]) => option in READ_RULES || option in READERS[format].rules)
  return {
    source: paths.map(path => (path === STANDARD_STREAM ? context.takeInput() : path)),
    options: {
      ...Object.fromEntries(applying),
      // Where each file's name says its format, CSV and TSV can be read together.
      ...((chosen || !isData(first)) && { format }),
      ...context.watch,
      onWarning: context.warn,
    },
  }
}
