// A file's row groups, and the index of their pages.
import { ensure } from '../bytes/file-error'
import type { Input, Range } from '../bytes/input'
import { chunkOf, FILE, indexesOf, ROW_GROUP, type Chunk } from './metadata'
import { ThriftReader, type Struct } from './thrift'

const MAX_GROUP_ROWS = 2 ** 27
const OFFSET_INDEX = { pages: 1 } as const
const PAGE_LOCATION = { firstRow: 3 } as const

export interface RowGroup {
  /** Its place in the file. */
  readonly firstRow: number
  readonly rows: number
  /** A leaf's chunk, whose metadata is read and checked only now. */
  readonly chunkOf: (leaf: number) => IndexedChunk
}

export type IndexedChunk = Chunk & ReturnType<typeof indexesOf>

/** Those that have rows. */
export const rowGroupsOf = (footer: Struct, leaves: number, fileSize: number): RowGroup[] => {
  ensure(footer.members[FILE.rowGroups], 'its footer has no list of row groups')
  let total = 0
  const groups = footer.structs(FILE.rowGroups).map((group): RowGroup => {
    const rows = group.count(ROW_GROUP.rows)
    ensure(rows <= MAX_GROUP_ROWS, `a row group has more rows than the limit of ${MAX_GROUP_ROWS}`)
    const all = group.someStructs(ROW_GROUP.chunks)
    ensure(all.length === leaves, 'a row group does not have the columns of the schema')
    const chunkAt = (leaf: number): IndexedChunk => {
      const listed = all.at(leaf)
      const { metadata, start, size } = chunkOf(listed)
      ensure(start + size <= fileSize, 'a column lies outside the file')
      const { offsetIndex, columnIndex } = indexesOf(listed)
      return { metadata, start, size, offsetIndex, columnIndex }
    }
    return { firstRow: (total += rows) - rows, rows, chunkOf: chunkAt }
  })
  ensure(total >= footer.count(FILE.rows), 'a row group is missing')
  return groups.filter(({ rows }) => rows > 0)
}

/** A read does not depend on an index, so one that is damaged counts as missing. */
export const readIndex = async (input: Input, { start, size }: Range): Promise<Struct | undefined> => {
  if (!(start > 0 && size > 0 && start + size <= input.size)) return undefined
  const bytes = await input.read(start, size)
  try {
    return new ThriftReader(bytes).struct()
  } catch {
    return undefined
  }
}

/** The first row of each of a chunk's pages, if the file says. */
export const readFirstRows = async (input: Input, chunk: IndexedChunk, rows: number): Promise<number[] | undefined> => {
  const pages = (await readIndex(input, chunk.offsetIndex))?.structs(OFFSET_INDEX.pages) ?? []
  const firstRows = pages.map(page => page.number(PAGE_LOCATION.firstRow) ?? NaN)
  return firstRows[0] === 0 && firstRows.every((row, page) => row < (firstRows[page + 1] ?? rows))
    ? firstRows
    : undefined
}
