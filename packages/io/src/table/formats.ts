import { SchemaError } from '@twinframe/core/errors'
import { shownPath } from '../bytes/address'
import { archiveNamed } from '../bytes/archives'

export type FileFormat = 'csv' | 'tsv' | 'json' | 'jsonl' | 'parquet' | 'arrow'

const BY_EXTENSION = new Map<string, FileFormat>([
  ['csv', 'csv'],
  ['txt', 'csv'],
  ['psv', 'csv'],
  ['tsv', 'tsv'],
  ['tab', 'tsv'],
  ['json', 'json'],
  ['jsonl', 'jsonl'],
  ['ndjson', 'jsonl'],
  ['parquet', 'parquet'],
  ['pq', 'parquet'],
  ['arrow', 'arrow'],
  ['arrows', 'arrow'],
  ['feather', 'arrow'],
  ['ipc', 'arrow'],
])

/** The format that a file's name stands for, whatever its case and with or without `.gz`. */
export const formatOf = (name: string | URL): FileFormat | undefined =>
  BY_EXTENSION.get(/\.(\w+?)(?:\.gz)?$/.exec(shownPath(name).toLowerCase())?.[1] ?? '')

/** A name as readers take it. They open zstd as they do gzip, but no writer makes it of a whole file. */
export const nameToRead = (name: string | URL): string => shownPath(name).replace(/\.zstd?$/i, '')

export const formatToRead = (name: string | URL): FileFormat | undefined => formatOf(nameToRead(name))

export const namesGzip = (name: string | URL): boolean => /\.gz$/i.test(String(name))

const FORMATS = [...new Set(BY_EXTENSION.values())]

/** The format that was asked for, or else the one that the name stands for. */
export const knownFormat = (
  verb: string,
  asked: FileFormat | undefined,
  path: string | URL | undefined,
): FileFormat => {
  const name = path && shownPath(path)
  const format = asked ?? formatOf(name ?? '')
  if (format && FORMATS.includes(format)) return format
  const archive = asked ? undefined : archiveNamed(String(name))
  if (archive) {
    const message = `the name ${name} stands for ${archive.description}, but whole files are read only in gzip or zstd, and written only in gzip`
    throw new SchemaError(verb, [{ message }])
  }
  const problem = asked
    ? `there is no format ${asked}`
    : `the format of ${name ?? 'the data'} cannot be told from a name`
  throw new SchemaError(verb, [{ message: `${problem}: set the option format to one of ${FORMATS.join(', ')}` }])
}
