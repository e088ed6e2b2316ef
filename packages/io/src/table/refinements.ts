import type { ColumnData } from '@twinframe/core/engine/batch'
import { valueReader } from '@twinframe/core/engine/column-data'
import { DataError } from '@twinframe/core/errors'
import { decoder } from '@twinframe/core/schema/decode'
import { encoder } from '@twinframe/core/schema/encode'
import { Misfit } from '@twinframe/core/schema/misfit'
import type { Schema } from '@twinframe/core/schema/schema'
import type { Value } from '@twinframe/core/schema/value'
import { faultOf, type Fault } from './file'
import { someLevel } from './layout'

/** Whether this level of a schema asks more of a value than its type. */
export const isRefined = ({ refinement, custom }: Schema): boolean => Boolean(refinement ?? custom)

const asMisfit = (thrown: unknown): unknown =>
  thrown instanceof DataError ? new Misfit(thrown.expected!, thrown.value, thrown.cause) : thrown

/**
 * Puts a column's values through its codec's brands, literals and custom types, adding to `faults`. A custom type may
 * store its value in another way than the file spelt it, so the result replaces the column.
 */
export const refined = (
  data: ColumnData,
  length: number,
  { name, schema }: { readonly name?: string; readonly schema: Schema },
  faults: Fault[],
): ColumnData => {
  if (!someLevel(schema, isRefined)) return data
  const [read, decode, encode] = [valueReader(data, schema), decoder(schema), encoder(schema)]
  const bad = new Set(faults.filter(({ column }) => !name || !column || column === name).map(({ row }) => row))
  const byCode: Value[] = []
  const values = Array.from({ length }, (_, row): Value => {
    try {
      if (bad.has(row)) return null
      if (data.layout !== 'dictionary' || data.validity?.[row] === 0) return encode(decode(read(row)))
      return (byCode[data.codes[row]!] ??= encode(decode(read(row))))
    } catch (thrown) {
      faults.push(faultOf(asMisfit(thrown), row, name))
      return null
    }
  })
  return someLevel(schema, level => level.custom) ? { layout: 'values', values } : data
}
