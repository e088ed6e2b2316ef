import { formatDate } from '../schema/calendar'
import { wellFormed } from '../schema/encode-scalar'
import { formatFineTime, isFineTime } from '../schema/fine-times'
import { elementOf, timeUnitOf, type Schema } from '../schema/schema'
import type { Value } from '../schema/value'
import { magnitude } from './exact'

export const hexOf = (bytes: Uint8Array): string =>
  Array.from(bytes, byte => byte.toString(16).padStart(2, '0')).join('')

const decimalText = (unscaled: bigint, scale: number): string => {
  const digits = String(magnitude(unscaled)).padStart(scale + 1, '0')
  const point = digits.length - scale
  return `${unscaled < 0n ? '-' : ''}${digits.slice(0, point)}${scale > 0 ? '.' : ''}${digits.slice(point)}`
}

/** A value with no parts, as a cast to string gives it. */
export const textOf = (value: Value, schema: Schema): string => {
  switch (schema.kind) {
    case 'decimal':
      return decimalText(value as bigint, schema.scale)
    case 'date':
      return formatDate(value as number)
    case 'timestamp':
      return new Date(value as number).toISOString()
    default:
      return String(value)
  }
}

const SHOWN_CHARACTERS = 80

/** A stored value as text, however long. */
export const showWhole = (value: Value, schema: Schema): string => {
  if (value === null) return 'null'
  const unit = timeUnitOf(schema)
  if (unit && isFineTime(value as bigint, unit)) return formatFineTime(value as bigint, unit)
  const parts = value as readonly Value[]
  switch (schema.kind) {
    case 'string':
      return JSON.stringify(value)
    case 'binary':
      return `0x${hexOf(value as Uint8Array)}`
    case 'array':
    case 'map':
      return `[${parts.map(part => showWhole(part, elementOf(schema))).join(', ')}]`
    case 'struct':
      return showStruct(
        schema,
        schema.fields.map((field, index) => showWhole(parts[index]!, field.schema)),
      )
    default:
      return textOf(value, schema)
  }
}

/** A record or a tuple, given the text of each of its fields. */
export const showStruct = (schema: Schema & { kind: 'struct' }, fields: readonly string[]): string =>
  schema.form === 'record'
    ? `{ ${fields.map((text, index) => `${schema.fields[index]!.name}: ${text}`).join(', ')} }`
    : `[${fields.join(', ')}]`

/** A stored value, for a message or a plan. */
export const showValue = (value: Value, schema: Schema): string => {
  const text = showWhole(value, schema)
  return text.length > SHOWN_CHARACTERS ? `${wellFormed(text.slice(0, SHOWN_CHARACTERS))}…` : text
}
