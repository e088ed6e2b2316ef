import type { ColumnData } from '@twinframe/core/engine/batch'
import { valueReader } from '@twinframe/core/engine/column-data'
import { DataError } from '@twinframe/core/errors'
import { decoder } from '@twinframe/core/schema/decode'
import { encoder, type Encoder } from '@twinframe/core/schema/encode'
import { Misfit } from '@twinframe/core/schema/misfit'
import { decodedSchema, entry, hasOwnDecoding } from '@twinframe/core/schema/own-decoding'
import { isFiniteDouble, variantsOf, type Schema } from '@twinframe/core/schema/schema'
import type { Value } from '@twinframe/core/schema/value'
import { identity } from 'fp-ts/lib/function.js'
import { faultOf, type Fault } from './file'
import { someLevel } from './layout'

/** Whether this level of a schema asks more of a value than its type. */
export const isRefined = (schema: Schema): boolean => Boolean(schema.refinement ?? schema.custom ?? variantsOf(schema))

const asMisfit = (thrown: unknown): unknown => {
  if (!(thrown instanceof DataError)) return thrown
  return thrown.cause instanceof Misfit ? thrown.cause : new Misfit(thrown.expected!, thrown.value, thrown.cause)
}

const isAllFinite = (data: ColumnData, length: number): boolean => {
  if (data.layout !== 'fixed') return false
  for (let row = 0; row < length; row++) if (!Number.isFinite(data.values[row])) return false
  return true
}

/** Gives a codec's own decoding the cells that could not be read as the column's type, and drops the faults of those it takes. */
const rescue = (faults: Fault[], column: string, encode: Encoder): Map<number, Value> => {
  const rescued = new Map<number, Value>()
  const isRescued = ({ row, value, path, fatal, ...fault }: Fault): boolean => {
    if (fault.column !== column || path || fatal) return false
    try {
      rescued.set(row, encode(value))
      return true
    } catch {
      return false
    }
  }
  const remaining = faults.filter(fault => !isRescued(fault))
  faults.length = 0
  for (const fault of remaining) faults.push(fault)
  return rescued
}

/**
 * Puts a column's values through its codec's brands, literals, unions, custom types and own decoding, adding to `faults`.
 * The last three may store a value in another way than the file spelt it, so the result replaces the column. Without a name,
 * it is the whole row, whose fields have been through this already.
 */
export const refined = (
  data: ColumnData,
  length: number,
  { name, schema }: { readonly name?: string; readonly schema: Schema },
  faults: Fault[],
): ColumnData => {
  if (!someLevel(schema, isRefined) || (isFiniteDouble(schema) && isAllFinite(data, length))) return data
  const decodesWhole = schema.refinement?.decode !== undefined
  const [read, decode, store] = [valueReader(data, schema), decoder(schema), encoder(decodedSchema(schema))]
  // A union's columns are shared among its members, so only the whole row can go through a member's decoding.
  const enter = name !== undefined || decodesWhole || variantsOf(schema) ? entry(schema) : identity
  const encode: Encoder = value => store(enter(value))
  const rescued = name !== undefined && decodesWhole ? rescue(faults, name, encode) : undefined
  const bad = new Set(faults.filter(({ column }) => !name || !column || column === name).map(({ row }) => row))
  const byCode: Value[] = []
  const values = Array.from({ length }, (_, row): Value => {
    try {
      if (bad.has(row)) return null
      if (rescued?.has(row)) return rescued.get(row)!
      if (data.layout !== 'dictionary' || data.validity?.[row] === 0) return encode(decode(read(row)))
      return (byCode[data.codes[row]!] ??= encode(decode(read(row))))
    } catch (thrown) {
      faults.push(faultOf(asMisfit(thrown), row, name))
      return null
    }
  })
  return someLevel(schema, level => level.custom ?? variantsOf(level)) || hasOwnDecoding(schema)
    ? { layout: 'values', values }
    : data
}
