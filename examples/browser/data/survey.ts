// A first look at a file, without a schema, to settle which columns it has and of what types.
import { readFile } from 'twinframe/io'
import { TYPES } from './column-types'
import { columnsOf, leavesOf, reference, type Column, type Rows } from './columns'
import { engine } from './engine'
import { formatFor, type Request } from './request'
import { likelyType } from './retype'

export interface Survey {
  readonly columns: readonly Column[]
  /** The names of the columns that hold lists, maps or bytes. */
  readonly leftOut: readonly string[]
  /** If the file is one JSON document, the paths to its lists of records. */
  readonly lists: readonly (readonly string[])[]
}

const SAMPLED_ROWS = 500

const holdsBytes = (value: unknown): boolean =>
  value instanceof Uint8Array && /[\0\ufffd]/.test(new TextDecoder().decode(value))

/** The column with the type that the user has chosen or its values suggest, unless those are bytes and no text. */
async function settled(column: Column, sample: Rows, request: Request): Promise<Column | undefined> {
  let type = request.types.get(column.name)
  if (!type && column.type === TYPES.text) {
    const values: unknown[] = await sample.select(row => reference(row, column)).collect()
    if (values.some(holdsBytes)) return undefined
    const texts = values.filter(value => typeof value === 'string').filter(text => text !== '')
    const hasOwnTypes = ['parquet', 'arrow'].includes(formatFor(request) ?? '')
    if (!hasOwnTypes) type = await likelyType(column.name, texts)
  }
  // `NA` is a value in a column of text, and a null in any other.
  return !type || type === column.type ? column : { ...column, type, isNullable: true }
}

export async function survey(
  request: Request,
  signal: AbortSignal,
  onWarning: (text: string) => void,
): Promise<Survey> {
  const { file, options } = request
  const inferred = await readFile(await engine, file, { ...options, signal, onWarning, rejects: () => undefined })
  const sample = await inferred.limit(SAMPLED_ROWS).cache({ signal })
  try {
    const columns: Column[] = []
    for (const found of columnsOf(sample.schema)) {
      const column = await settled(found, sample, request)
      if (column) columns.push(column)
    }
    const [leaves, kept] = [leavesOf(sample.schema), new Set(columns.map(({ name }) => name))]
    const isDocument = (formatFor(request) ?? 'json') === 'json' && (await sample.count()) === 1
    const lists = leaves.filter(({ schema }) => schema.kind === 'array' && schema.element.kind === 'struct')
    return {
      columns,
      leftOut: leaves.map(({ path }) => path.join('.')).filter(name => !kept.has(name)),
      lists: isDocument ? lists.map(({ path }) => path) : [],
    }
  } finally {
    await sample.release()
  }
}
