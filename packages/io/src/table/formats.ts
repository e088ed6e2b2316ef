import { SchemaError } from '@twinframe/core/errors'
import { shownPath } from '../bytes/address'
import { archiveNamed } from '../bytes/archives'

/** The formats that `formatOf` knows by name. */
export type FileFormat = 'csv' | 'tsv' | 'json' | 'jsonl' | 'parquet' | 'arrow'

/** `FileFormat` stays as it was released, since programs may switch over what `formatOf` gives. */
export type Format = FileFormat | 'xlsx'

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

/** As `formatOf`, with workbooks. The kinds that cannot be read or written count too, so that they are refused by name. */
export const formatNamed = (name: string | URL): Format | undefined =>
  /\.xls[xmb]?(\.gz)?$/i.test(shownPath(name)) ? 'xlsx' : formatOf(name)

/** A name as readers take it. They open zstd and zip as they do gzip, but no writer makes those of a whole file. */
export const nameToRead = (name: string | URL): string => shownPath(name).replace(/\.zstd?$|(?<=\.\w+)\.zip$/i, '')

export const formatToRead = (name: string | URL): Format | undefined => formatNamed(nameToRead(name))

export const namesGzip = (name: string | URL): boolean => /\.gz$/i.test(String(name))

const FORMATS: readonly Format[] = [...new Set(BY_EXTENSION.values()), 'xlsx']

/** The format that was asked for, or else the one that the name stands for. */
export const knownFormat = (verb: string, asked: Format | undefined, path: string | URL | undefined): Format => {
  const name = path && shownPath(path)
  const format = asked ?? formatNamed(name ?? '')
  if (format && FORMATS.includes(format)) return format
  const archive = asked ? undefined : archiveNamed(String(name))
  if (archive) {
    const message = `the name ${name} stands for ${archive.description}, but whole files are read only in gzip, zstd or zip, and written only in gzip`
    throw new SchemaError(verb, [{ message }])
  }
  const problem = asked
    ? `there is no format ${asked}`
    : `the format of ${name ?? 'the data'} cannot be told from a name`
  throw new SchemaError(verb, [{ message: `${problem}: set the option format to one of ${FORMATS.join(', ')}` }])
}
