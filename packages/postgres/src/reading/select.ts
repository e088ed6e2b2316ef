// The statement of a scan. A table has no order of its own, yet every engine must see its rows in the same one, whichever
// columns and rows it asks for. The order that costs nothing is that of storage, so the planner is kept to it.
import { SchemaError } from '@twinframe/core/errors'
import { describeName } from '@twinframe/core/schema/user-value'
import type { ColumnFilter } from '@twinframe/io/table/file'
import type { Caller } from '../session/failure'
import type { Ask, Settings } from '../session/session'
import type { Statement } from '../sql'
import { conditionFor } from './filters'
import type { Source } from './source'

/** For the values that the server turns into text. These change no value's meaning, as the time zone would a query's. */
const SPELLINGS: Settings = {
  DateStyle: 'ISO',
  IntervalStyle: 'postgres',
  extra_float_digits: '3',
  bytea_output: 'hex',
}

/** A scan would otherwise start where another has got to, be shared among workers, or follow an index. */
const IN_STORED_ORDER: Settings = {
  ...SPELLINGS,
  synchronize_seqscans: 'off',
  max_parallel_workers_per_gather: '0',
  enable_indexscan: 'off',
  enable_indexonlyscan: 'off',
}

/** A bitmap scan uses an index too. It takes the pages in order, but not the rows within a page, so it needs a sort. */
const WITHOUT_SORTING: Settings = { ...IN_STORED_ORDER, enable_bitmapscan: 'off' }

export const settingsFor = ({ table }: Pick<Source, 'table'>): Settings =>
  !table?.isStored ? SPELLINGS : table.showsPositions ? IN_STORED_ORDER : WITHOUT_SORTING

/** Binary values would be misread if their type had changed since the schema was settled. */
export const requireUnchanged = async (
  ask: Ask,
  { verb, subject }: Caller,
  source: Source,
  positions: readonly number[],
): Promise<void> => {
  const now = await source.describe(ask, positions)
  const issues = positions.flatMap((position, at) => {
    const { name, type } = source.columns[position]!
    if (now[at]?.name === name && now[at].dataTypeID === type.oid) return []
    return {
      message: `the column ${describeName(name)} of ${subject} has changed since ${verb} was called. Call it again`,
      column: name,
    }
  })
  if (issues.length > 0) throw new SchemaError(verb, issues)
}

export const selectFrom = async (
  ask: Ask,
  { from, columns, table }: Source,
  items: readonly string[],
  filters: readonly ColumnFilter[],
): Promise<Statement> => {
  const text = `SELECT ${items.join(', ')} FROM ${from.text}`
  if (!table) return { text, values: from.values }
  const condition = conditionFor(filters, columns, table)
  const select = { text: condition.text ? `${text} WHERE ${condition.text}` : text, values: condition.values }
  if (!table.showsPositions) return select
  const plan = await ask({ ...select, text: `EXPLAIN ${select.text}` })
  const needsSort = plan.rows.some(([line]) => line!.includes('Bitmap Heap Scan'))
  return needsSort ? { ...select, text: `${select.text} ORDER BY ctid` } : select
}
