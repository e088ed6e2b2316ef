import type { Dataset } from '@twinframe/core/dataset/dataset'
import { partsOf } from '@twinframe/core/dataset/internal'
import { formatTable } from '@twinframe/core/dataset/table'
import { toValues } from '@twinframe/core/engine/column-data'
import type { RunOptions } from '@twinframe/core/engine/computation-engine'
import { comparator } from '@twinframe/core/functions/ordering'
import type { Value } from '@twinframe/core/schema/value'
import type { URIS } from 'fp-ts/HKT'

type Result = Dataset<URIS, unknown>

async function storedRows(result: Result, options: RunOptions): Promise<Value[]> {
  const { engine, schema, data } = partsOf(result)
  const batches: Value[][] = []
  for await (const batch of engine.batches(data, options)) batches.push([...toValues(batch.data, schema, batch.length)])
  return batches.flat()
}

/** Says where two engines' results part, if they do. Spark's rows have no order of their own, so they are sorted first. */
export async function firstDifference(first: Result, second: Result, options: RunOptions): Promise<string | undefined> {
  const compare = comparator(first.schema)
  const [left, right] = [await storedRows(first, options), await storedRows(second, options)]
  if ([first, second].some(({ engine }) => 'runModule' in engine)) for (const rows of [left, right]) rows.sort(compare)
  let row = 0
  while (row < left.length && row < right.length && compare(left[row]!, right[row]!) === 0) row++
  if (row === left.length && row === right.length) return undefined
  const side = ({ engine, schema }: Result, rows: Value[]): string =>
    `${engine.name}, of ${rows.length} rows:\n${formatTable(schema, rows.slice(row, row + 1))}`
  return [`The engines disagree at row ${row}.`, side(first, left), side(second, right)].join('\n')
}
