// Stored values in every layout that a source may hand to an engine, with rubbish wherever the layout allows it.
import type { ColumnData, Schema, Value } from 'twinframe/engine'
import { elementOf } from '@twinframe/core/schema/schema'
import type { Dice } from './dice'

const offsetsOf = (parts: readonly ArrayLike<unknown>[]): Int32Array => {
  const offsets = new Int32Array(parts.length + 1)
  parts.forEach((part, index) => (offsets[index + 1] = offsets[index] + part.length))
  return offsets
}

const bytesData = (values: readonly Value[]) => {
  const parts = values.map(value => (typeof value === 'string' ? new TextEncoder().encode(value) : value))
  return { layout: 'bytes', offsets: offsetsOf(parts), bytes: new Uint8Array(parts.flatMap(part => [...part])) }
}

const textData = (dice: Dice, values: readonly Value[]) => {
  if (dice.chance(0.5)) return bytesData(values)
  // An entry may be unused, or repeat another.
  const entries = ['unused', ...new Set(values), ...values.slice(0, 2)]
  const Codes = entries.length <= 256 ? dice.pick([Uint8Array, Int32Array]) : Int32Array
  const codes = Codes.from(values, value => (dice.chance(0.5) ? entries.indexOf(value) : entries.lastIndexOf(value)))
  return { layout: 'dictionary', codes, entries: bytesData(entries) }
}

const wholeData = (dice: Dice, values: readonly bigint[], mayBeWide: boolean) => {
  const within = (bits: number): boolean => values.every(value => BigInt.asIntN(bits, value) === value)
  const fixed = numbers => ({ layout: 'fixed', values: numbers })
  const words = values.flatMap(value => [value, value >> 64n])
  return dice.pick([
    ...(values.every(value => value >= 0n && value < 256n) ? [fixed(Uint8Array.from(values, Number))] : []),
    ...(within(32) ? [fixed(Int32Array.from(values, Number))] : []),
    ...(within(53) ? [fixed(Float64Array.from(values, Number))] : []),
    ...(within(64) ? [fixed(BigInt64Array.from(values))] : []),
    ...(mayBeWide ? [{ layout: 'wide', words: BigInt64Array.from(words) }] : []),
  ])
}

/** `wanted` lists the fields to keep, if not all. */
const presentData = (dice: Dice, values: readonly Value[], schema: Schema, wanted?: readonly number[]) => {
  const or = (rubbish: unknown) => values.map(value => value ?? rubbish)
  switch (schema.kind) {
    case 'boolean':
      return { layout: 'fixed', values: Uint8Array.from(or(true), Number) }
    case 'float':
    case 'double':
      return { layout: 'fixed', values: (schema.kind === 'float' ? Float32Array : Float64Array).from(or(NaN)) }
    case 'string':
    case 'binary':
      return textData(dice, or(dice.pick(['', 'rubbish'])))
    case 'array':
    case 'map':
      return {
        layout: 'list',
        offsets: offsetsOf(or([])),
        elements: columnData(dice, or([]).flat(), elementOf(schema)),
      }
    case 'struct': {
      const part = (index: number): Value[] => values.map(value => value?.[index] ?? null)
      const fields = schema.fields.map((field, index) =>
        wanted?.includes(index) === false ? undefined : columnData(dice, part(index), field.schema),
      )
      return { layout: 'struct', fields }
    }
    default:
      return wholeData(dice, or(dice.pick([0, -(2 ** 31)])).map(BigInt), schema.kind === 'decimal')
  }
}

export const columnData = (
  dice: Dice,
  values: readonly Value[],
  schema: Schema,
  wanted?: readonly number[],
): ColumnData => {
  const hasNull = values.includes(null)
  if (schema.kind === 'null' || (dice.chance(0.1) && (schema.nullable || !hasNull))) return { layout: 'values', values }
  const hasValidity = schema.nullable && (hasNull || dice.chance(0.5))
  const validity = hasValidity ? Uint8Array.from(values, value => Number(value !== null)) : undefined
  return { ...presentData(dice, values, schema, wanted), validity }
}
