import type { Batch, ColumnData } from '@twinframe/core/engine/batch'
import { valueReader } from '@twinframe/core/engine/column-data'
import type { Schema } from '@twinframe/core/schema/schema'
import type { Outputs } from '../plan/nodes'
import type { Query } from '../program/query'
import type { Table } from '../tables/table'
import { fieldLeaves } from '../vectors/leaves'
import type { BatchBuilder } from './batch-builder'
import { stagingFor, valueWriter } from './host-leaf'
import { TableBuilder } from './table-builder'

type Builders = readonly (BatchBuilder | undefined)[]

const bothValid = (a: Uint8Array | undefined, b: Uint8Array | undefined, length: number): Uint8Array | undefined =>
  a && b ? a.subarray(0, length).map((isValid, row) => isValid & b[row]!) : (a ?? b)

/** Lists and loose values go through their stored form. */
function loadValues(builders: Builders, data: ColumnData, schema: Schema, length: number, parent?: Uint8Array): void {
  const staging = stagingFor({ ...schema, nullable: true }, length)
  const [read, write] = [valueReader(data, schema), valueWriter(schema, 0)]
  for (let row = 0; row < length; row++) write(staging, row, parent && !parent[row] ? null : read(row))
  builders.forEach((builder, leaf) => builder?.appendHost(staging[leaf]!, length))
}

function load(
  builders: Builders,
  data: ColumnData | undefined,
  schema: Schema,
  length: number,
  parent?: Uint8Array,
): void {
  if (!data || builders.every(builder => !builder)) return
  if (data.layout === 'values' || data.layout === 'list' || schema.kind === 'null')
    return loadValues(builders, data, schema, length, parent)
  const validity = bothValid(data.validity, parent, length)
  if (data.layout !== 'struct') return builders[0]!.append(parent ? { ...data, validity } : data, length)
  builders[0]?.append({ layout: 'fixed', values: new Uint8Array(length).fill(1), validity }, length)
  if (schema.kind === 'struct')
    schema.fields.forEach((field, index) =>
      load(fieldLeaves(schema, index, builders), data.fields[index], field.schema, length, validity),
    )
}

/** A batch from outside, as a piece of a stream. */
export function loadBatch(query: Query, outputs: Outputs, schema: Schema, { data, length }: Batch): Table {
  const table = new TableBuilder(query, outputs, length, 'batch')
  load(table.builders as Builders, data, schema, length)
  return table.finish()
}
