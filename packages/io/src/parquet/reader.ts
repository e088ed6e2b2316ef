import type { ArrowField } from '../arrow/array'
import { FORMS_KEY } from '../arrow/forms'
import { BatchDecoder, schemaOfMessage, splitMessages } from '../arrow/messages'
import { typedBatch, type TypedBatch, type TypedSource } from '../arrow/table-file'
import { UUID_EXTENSION } from '../arrow/types'
import { ahead, chunksOf, isGzipped, type Input } from '../bytes/input'
import { Recycler } from '../bytes/recycler'
import { startsWith, textOf, viewOf } from '../bytes/sequence'
import { spool } from '../bytes/spool'
import { decoding, ensure, fileError } from '../file-error'
import { LIMITS, TOO_MANY_COLUMNS } from '../limits'
import { Workspace } from '../workspace'
import { decodeFlat, flatColumnOf } from './flat-column'
import { loadLibrary, type Library } from './library'
import { chunkOf, ELEMENT, FILE, fileOf, KEY_VALUE, LOGICAL_TYPE, MAGIC, ROW_GROUP, rowGroupAt } from './metadata'
import { topColumnsOf, type Chunk, type TopColumn } from './metadata'
import { type Decoder, pagesOf } from './pages'
import { ThriftReader, type Struct } from './thrift'

const TAIL_BYTES = 8
const MAX_FOOTER_BYTES = 2 ** 28
const MAX_GROUP_ROWS = 2 ** 27
/** Each read holds a file descriptor. */
const COLUMNS_AT_ONCE = 16

export const readFooter = async (input: Input): Promise<Struct> => {
  const tail = await input.read(Math.max(0, input.size - TAIL_BYTES), TAIL_BYTES)
  if (textOf(tail.subarray(4)) === 'PARE') throw fileError(input.name, 'it is encrypted')
  if (!startsWith(tail.subarray(4), MAGIC)) throw fileError(input.name, 'it is cut short, or is not Parquet')
  const size = viewOf(tail).getUint32(0, true)
  const start = input.size - TAIL_BYTES - size
  if (start < MAGIC.length || size > MAX_FOOTER_BYTES)
    throw fileError(input.name, 'it is damaged: its footer has no start')
  const bytes = await input.read(start, size)
  return decoding(input.name, 'Parquet', () => new ThriftReader(bytes).struct())
}

interface RowGroup {
  readonly rows: number
  /** A column's chunks, whose metadata is read and checked only now. */
  readonly chunksOf: (column: TopColumn) => Chunk[]
}

/** A chunk, as the file stores it. */
interface StoredChunk extends Chunk {
  readonly bytes: Uint8Array
}

interface ParquetFile {
  readonly library: Library
  readonly root: Struct
  readonly columns: readonly TopColumn[]
  readonly fields: readonly ArrowField[]
}

const rowGroupsOf = (footer: Struct, columns: readonly TopColumn[], fileSize: number): RowGroup[] => {
  const leaves = columns.reduce((sum, column) => sum + column.leaves.length, 0)
  const groups = footer.structs(FILE.rowGroups).map((group): RowGroup => {
    const rows = group.count(ROW_GROUP.rows)
    ensure(rows <= MAX_GROUP_ROWS, `a row group has more rows than the limit of ${MAX_GROUP_ROWS}`)
    const all = group.structs(ROW_GROUP.chunks)
    ensure(all.length === leaves, 'a row group does not have the columns of the schema')
    const chunkAt = (leaf: number): Chunk => {
      const chunk = chunkOf(all[leaf]!)
      ensure(chunk.start + chunk.size <= fileSize, 'a column lies outside the file')
      return chunk
    }
    return { rows, chunksOf: column => column.leaves.map(chunkAt) }
  })
  ensure(groups.reduce((sum, { rows }) => sum + rows, 0) >= footer.count(FILE.rows), 'a row group is missing')
  return groups.filter(({ rows }) => rows > 0)
}

const fieldsOf = (library: Library, root: Struct, columns: readonly TopColumn[]): ArrowField[] => {
  const stream = library.readSchema(fileOf(root, columns, [], [])).intoIPCStream()
  return schemaOfMessage(splitMessages(stream)[0]!.message).fields.map((field, position) => {
    const isUuid = columns[position]!.elements[0]!.struct(ELEMENT.logicalType)?.struct(LOGICAL_TYPE.uuid)
    return isUuid ? { ...field, metadata: new Map([UUID_EXTENSION]) } : field
  })
}

/** Decodes any column, by handing parquet-wasm a file of that column alone. */
const decodeWithLibrary = (
  file: ParquetFile,
  position: number,
  rows: number,
  chunks: readonly StoredChunk[],
): TypedBatch => {
  const [column, field] = [file.columns[position]!, file.fields[position]!]
  const [rowGroup, contents] = [rowGroupAt(MAGIC.length, rows, chunks), chunks.map(({ bytes }) => bytes)]
  const table = file.library.readParquet(fileOf(file.root, [column], [rowGroup], contents), { batchSize: rows })
  const [, records, ...more] = splitMessages(table.intoIPCStream())
  const batch = records && new BatchDecoder([field.type]).decode(records.message, records.body)
  ensure(batch?.length === rows && more.length === 0, 'a column has the wrong number of rows')
  return typedBatch(batch, [field])
}

const batchOf = (
  file: ParquetFile,
  rows: number,
  contents: ReadonlyMap<number, StoredChunk[]>,
  decoder: Decoder,
): TypedBatch => ({
  length: rows,
  column: (position, onCut) => {
    const [column, own] = [file.columns[position]!, contents.get(position)!]
    const flat = flatColumnOf(column, file.fields[position]!)
    const pages = flat && pagesOf(decoder, own[0]!, own[0]!.bytes, flat.optional)
    if (flat && pages) return decodeFlat(decoder, flat, pages, rows, onCut)
    return decodeWithLibrary(file, position, rows, own).column(0, onCut)
  },
})

export const openParquet = async (given: Input): Promise<TypedSource> => {
  const { name } = given
  const input = (await isGzipped(given)) ? await spool(name, chunksOf(given)) : given
  const [footer, library] = await Promise.all([readFooter(input), loadLibrary()])
  const columns = decoding(name, 'Parquet', () => topColumnsOf(footer))
  if (columns.length > LIMITS.columns) throw fileError(name, TOO_MANY_COLUMNS)
  const root = footer.structs(FILE.schema)[0]!
  const groups = decoding(name, 'Parquet', () => rowGroupsOf(footer, columns, input.size))
  const file = { library, root, columns, fields: decoding(name, 'Parquet', () => fieldsOf(library, root, columns)) }

  const fetch = async (
    group: RowGroup,
    positions: readonly number[],
    recycler: Recycler,
  ): Promise<Map<number, StoredChunk[]>> => {
    const contents = new Map<number, StoredChunk[]>()
    const read = async (position: number): Promise<unknown> => {
      const own = decoding(name, 'Parquet', () => group.chunksOf(columns[position]!))
      const stored = own.map(async chunk => ({ ...chunk, bytes: await input.read(chunk.start, chunk.size, recycler) }))
      return contents.set(position, await Promise.all(stored))
    }
    for (let done = 0; done < positions.length; done += COLUMNS_AT_ONCE)
      await Promise.all(positions.slice(done, done + COLUMNS_AT_ONCE).map(read))
    return contents
  }

  return {
    name,
    format: 'Parquet',
    fields: file.fields,
    forms: footer
      .structs(FILE.keyValues)
      .find(entry => entry.text(KEY_VALUE.key) === FORMS_KEY)
      ?.text(KEY_VALUE.value),
    rows: groups.reduce((sum, { rows }) => sum + rows, 0),
    batches: async function* (positions, { onProgress, borrows }) {
      const recycler = (): Recycler => (borrows ? Recycler.spare() : new Recycler())
      const decoder = { library, workspace: await Workspace.acquire(), recycler: recycler() }
      // One row group is read while the one before it is decoded, so their stored bytes take turns.
      const stored = [recycler(), recycler()]
      const fetchAt = (index: number) => fetch(groups[index]!, positions, stored[index % 2]!)
      try {
        let next: ReturnType<typeof fetch> | undefined
        for (const [index, group] of groups.entries()) {
          const contents = await (next ?? fetchAt(index))
          next = groups[index + 1] && ahead(fetchAt(index + 1))
          onProgress?.((index + 1) / groups.length)
          yield batchOf(file, group.rows, contents, decoder)
          if (borrows) for (const used of [decoder.recycler, stored[index % 2]!]) used.recycle()
        }
        // Not in `finally`: after an early end, a read may still be writing to one of them.
        if (borrows) for (const used of [...stored, decoder.recycler]) used.release()
      } finally {
        decoder.workspace.release()
      }
    },
  }
}
