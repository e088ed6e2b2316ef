import type { ColumnData } from '@twinframe/core/engine/batch'
import type { ArrowField } from '../arrow/array'
import { BatchDecoder, splitMessages } from '../arrow/messages'
import { typedBatch } from '../arrow/table-file'
import { ensure } from '../file-error'
import { needsLibrary } from './decompress'
import { decodeFlat, flatColumnOf } from './flat-column'
import { type Chunk, COLUMN, fileOf, MAGIC, rowGroupAt, type TopColumn } from './metadata'
import { type Decoder, openPages, storedPagesOf } from './pages'
import type { Struct } from './thrift'

/** A column of one row group, which has been read from the file. */
export interface StoredColumn {
  /** Whether the decoder must have parquet-wasm. */
  readonly needsLibrary: boolean
  readonly decode: (decoder: Decoder, onCut: () => void) => ColumnData
}

export type ColumnReader = (rows: number, chunks: readonly Chunk[], contents: readonly Uint8Array[]) => StoredColumn

/** Decodes any column, by handing parquet-wasm a file of that column alone. */
const libraryReader =
  (root: Struct, column: TopColumn, field: ArrowField): ColumnReader =>
  (rows, chunks, contents) => ({
    needsLibrary: true,
    decode: ({ library }, onCut) => {
      const file = fileOf(root, [column], [rowGroupAt(MAGIC.length, rows, chunks)], contents)
      const [, records, ...more] = splitMessages(library!.readParquet(file, { batchSize: rows }).intoIPCStream())
      const batch = records && new BatchDecoder([field.type]).decode(records.message, records.body)
      ensure(batch?.length === rows && more.length === 0, 'a column has the wrong number of rows')
      return typedBatch(batch, [field]).column(0, onCut)
    },
  })

export const columnReader = (root: Struct, column: TopColumn, field: ArrowField): ColumnReader => {
  const [flat, general] = [flatColumnOf(column, field), libraryReader(root, column, field)]
  if (!flat) return general
  return (rows, chunks, contents) => {
    const pages = storedPagesOf(contents[0]!, flat.optional)
    if (!pages) return general(rows, chunks, contents)
    const codec = chunks[0]!.metadata.count(COLUMN.codec)
    return {
      needsLibrary: needsLibrary(codec),
      decode: (decoder, onCut) => decodeFlat(decoder, flat, openPages(decoder, codec, pages), rows, onCut),
    }
  }
}
