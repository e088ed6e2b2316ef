import * as t from 'io-ts'
import { date, decimal, int, long, timestamp, type Schema } from 'twinframe'

/** A type that a column can be read as. */
export interface ColumnType {
  readonly label: string
  readonly kind: 'text' | 'whole' | 'fraction' | 'time' | 'boolean'
  readonly codec: t.Mixed
  /** The codec as a program writes it. */
  readonly source: string
}

export const TYPES = {
  text: { label: 'Text', kind: 'text', codec: t.string, source: 't.string' },
  number: { label: 'Number', kind: 'fraction', codec: t.number, source: 't.number' },
  int: { label: 'Whole number', kind: 'whole', codec: int, source: 'int' },
  long: { label: 'Whole number, 64 bits', kind: 'whole', codec: long, source: 'long' },
  date: { label: 'Date', kind: 'time', codec: date, source: 'date' },
  timestamp: { label: 'Date and time', kind: 'time', codec: timestamp, source: 'timestamp' },
  boolean: { label: 'True or false', kind: 'boolean', codec: t.boolean, source: 't.boolean' },
} as const satisfies Record<string, ColumnType>

/** The type that reads a file's column. Lists, maps and records have none. Some writers store text as bytes. */
export function typeOf(schema: Schema): ColumnType | undefined {
  switch (schema.kind) {
    case 'null':
    case 'binary':
    case 'string':
      return TYPES.text
    case 'float':
    case 'double':
      return TYPES.number
    case 'long':
      return schema.timeUnit ? TYPES.timestamp : TYPES.long
    case 'decimal': {
      const { precision, scale } = schema
      const source = `decimal(${precision}, ${scale})`
      return { label: 'Decimal', kind: scale > 0 ? 'fraction' : 'whole', codec: decimal(precision, scale), source }
    }
    case 'int':
    case 'date':
    case 'timestamp':
    case 'boolean':
      return TYPES[schema.kind]
    default:
      return undefined
  }
}
