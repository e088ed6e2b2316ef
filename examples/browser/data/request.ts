import { formatOf, type CsvOptions, type ExcelOptions, type FileFormat, type JsonOptions } from 'twinframe/io'
import type { ColumnType } from './column-types'

export type Format = FileFormat | 'xlsx'

/** What the user has said about how a file is written. The reader finds the rest. */
export type Options = CsvOptions & JsonOptions & ExcelOptions & { readonly format?: Format }

/** A file, and all that the user has said about it. */
export interface Request {
  readonly file: File
  readonly options: Options
  /** The types that the user has chosen, by the names of their columns. */
  readonly types: ReadonlyMap<string, ColumnType>
}

/** The format that a file will be read in, if its options or its name say. That of `orders.zip` lies inside it. */
export function formatFor({ file, options }: Request): Format | undefined {
  const name = file.name.replace(/\.(gz|zstd?|zip)$/i, '')
  return options.format ?? (/\.xls[xm]$/i.test(name) ? 'xlsx' : formatOf(name))
}

/** The request with an option set, or with `undefined` unset. */
export function withOption(request: Request, name: keyof Options, value: unknown): Request {
  // Another format has other options, and another sheet has other columns.
  const startsOver = name === 'format' || name === 'sheet'
  const kept = startsOver ? { format: request.options.format } : request.options
  const entries = Object.entries({ ...kept, [name]: value }).filter(([, given]) => given !== undefined)
  return { ...request, options: Object.fromEntries(entries), types: startsOver ? new Map() : request.types }
}

export const withType = (request: Request, column: string, type: ColumnType): Request => ({
  ...request,
  types: new Map(request.types).set(column, type),
})
