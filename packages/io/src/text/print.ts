// How a value is spelled as text. The writers print whole runs of rows by kernels/write, which tests hold to this.
import { formatDate } from '@twinframe/core/schema/calendar'
import { formatFineTime } from '@twinframe/core/schema/fine-times'
import { isFloating, timeUnitOf, type MapType, type Schema, type StructType } from '@twinframe/core/schema/schema'
import { MILLISECONDS_PER_DAY, type Value } from '@twinframe/core/schema/value'
import { printBytes } from './bytes'

/** Spells a stored value. */
export type Printer = (value: Value) => string

type Parts = readonly Value[]

export const isNested = ({ kind }: Schema): boolean => kind === 'array' || kind === 'map' || kind === 'struct'

const printDouble = (number: number): string => {
  if (Object.is(number, -0)) return '-0.0'
  // With all its digits, a large double would pass for an exact integer.
  return Math.abs(number) > Number.MAX_SAFE_INTEGER ? number.toExponential() : String(number)
}

/** The fewest digits that come back as the same 32 bits: 0.1, rather than 0.10000000149011612. */
const printFloat = (number: number): string => {
  for (let digits = 6; digits <= 9 && number !== 0; digits++) {
    const shorter = Number(number.toPrecision(digits))
    if (Math.fround(shorter) === number) return printDouble(shorter)
  }
  return printDouble(number)
}

const printDecimal = (unscaled: bigint, scale: number): string => {
  if (scale === 0) return String(unscaled)
  const digits = String(unscaled < 0n ? -unscaled : unscaled).padStart(scale + 1, '0')
  return `${unscaled < 0n ? '-' : ''}${digits.slice(0, -scale)}.${digits.slice(-scale)}`
}

const padded = (number: number, width: number): string => String(Math.floor(number)).padStart(width, '0')

export const printClock = (seconds: number): string =>
  `${padded(seconds / 3600, 2)}:${padded((seconds / 60) % 60, 2)}:${padded(seconds % 60, 2)}`

const printTimestamp = (time: number): string => {
  const days = Math.floor(time / MILLISECONDS_PER_DAY)
  const ofDay = time - days * MILLISECONDS_PER_DAY
  return `${formatDate(days)}T${printClock(ofDay / 1000)}.${padded(ofDay % 1000, 3)}Z`
}

/** Spells a value that is not null as plain text; a nested one, as JSON. */
export const textPrinter = (schema: Schema): Printer => {
  const unit = timeUnitOf(schema)
  if (unit) return value => formatFineTime(value as bigint, unit)
  switch (schema.kind) {
    case 'double':
      return value => printDouble(value as number)
    case 'float':
      return value => printFloat(value as number)
    case 'decimal':
      return value => printDecimal(value as bigint, schema.scale)
    case 'date':
      return value => formatDate(value as number)
    case 'timestamp':
      return value => printTimestamp(value as number)
    case 'binary':
      return value => printBytes(value as Uint8Array)
    default:
      return isNested(schema) ? jsonPrinter(schema) : String
  }
}

const structPrinter = ({ form, fields }: StructType): Printer => {
  const printers = fields.map(field => jsonPrinter(field.schema))
  if (form !== 'record') return parts => `[${printers.map((print, index) => print((parts as Parts)[index]!))}]`
  const keys = fields.map(({ name }) => `${JSON.stringify(name)}:`)
  return parts => {
    let members = ''
    for (let index = 0; index < fields.length; index++) {
      const part = (parts as Parts)[index]!
      if (part === null && fields[index]!.schema.missing === 'absent') continue
      members += (members && ',') + keys[index] + printers[index]!(part)
    }
    return `{${members}}`
  }
}

const mapPrinter = (type: MapType): Printer => {
  const [printKey, printValue] = [textPrinter(type.key), jsonPrinter(type.value)]
  const printEntry = ([key, value]: Parts): string => `${JSON.stringify(printKey(key!))}:${printValue(value!)}`
  return entries => `{${(entries as readonly Parts[]).map(printEntry)}}`
}

const DOUBLE_DIGITS = 15

const presentJsonPrinter = (schema: Schema): Printer => {
  if (schema.kind === 'struct') return structPrinter(schema)
  if (schema.kind === 'map') return mapPrinter(schema)
  if (schema.kind === 'array') {
    const print = jsonPrinter(schema.element)
    return elements => `[${(elements as Parts).map(print)}]`
  }
  const print = textPrinter(schema)
  const quoted: Printer = value => JSON.stringify(print(value))
  // JSON has no NaN and no infinities.
  if (isFloating(schema)) return value => (Number.isFinite(value) ? print(value) : quoted(value))
  // Most parsers, DuckDB's too, would round a longer decimal to a double.
  if (schema.kind === 'decimal')
    return value => (String(value).replace(/^-|0+$/g, '').length > DOUBLE_DIGITS ? quoted(value) : print(value))
  return ['string', 'binary', 'date', 'timestamp'].includes(schema.kind) || timeUnitOf(schema) ? quoted : print
}

/** Spells any value as JSON, with every digit of a long or a decimal. */
export const jsonPrinter = (schema: Schema): Printer => {
  const print = presentJsonPrinter(schema)
  return value => (value === null ? 'null' : print(value))
}
