import { claimHeap } from '@twinframe/core/memory/heap'
import { shallowBytes } from '@twinframe/core/memory/heap-size'
import { ArrayBuilder } from '@twinframe/core/memory/large-arrays'
import type { Schema } from '@twinframe/core/schema/schema'
import type { Value } from '@twinframe/core/schema/value'
import { pipelineOver } from '../../runtime/pipeline'
import type { Query } from '../../runtime/query'
import { drain } from '../../runtime/run'
import type { ColumnId } from '../../storage/column-id'
import type { Table } from '../../storage/table'
import { readStored, rowCount } from './read'

/** Every row's stored value, for a function that runs on the host. */
export async function hostValues(
  query: Query,
  table: Table,
  ids: readonly ColumnId[],
  schema: Schema,
): Promise<Value[]> {
  const values = new ArrayBuilder<Value>(table.rows)
  await drain(query, pipelineOver(table), batch => {
    const read = readStored(
      batch,
      ids.map(id => batch.get(id)),
      [schema],
    )
    batch.program.host(() => {
      claimHeap(rowCount(batch) * shallowBytes(schema))
      for (let row = 0, count = rowCount(batch), valuesOf = read(); row < count; row++) values.push(valuesOf(row)[0]!)
    })
  })
  return values.array
}
