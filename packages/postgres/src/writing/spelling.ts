// This folder loads rows into a table. They are sent as CSV, which io's kernels print on all threads, and which the
// server can read into a column of any type. This file deals with the columns for which that text will not do: those that
// PostgreSQL spells in its own way, and those that it would round without a word.
import type { Batch } from '@twinframe/core/engine/batch'
import { valueReader } from '@twinframe/core/engine/column-data'
import { scaleOf } from '@twinframe/core/functions/exact'
import { Misfit } from '@twinframe/core/schema/misfit'
import {
  fineTimeSchema,
  isExact,
  recordSchema,
  simple,
  timeUnitOf,
  type Field,
  type Schema,
} from '@twinframe/core/schema/schema'
import type { Value } from '@twinframe/core/schema/value'
import { fileError } from '@twinframe/io/bytes/file-error'
import { bytesOf } from '@twinframe/io/bytes/sequence'
import { csvChunks } from '@twinframe/io/csv/writer'
import type { Rows } from '@twinframe/io/runs/gather'
import { convertEach } from '@twinframe/io/table/convert'
import { faultOf } from '@twinframe/io/table/file'
import { fileColumnsOf, fileFieldsOf } from '@twinframe/io/table/layout'
import { parseScalar } from '@twinframe/io/text/parse'
import { textPrinter, type Printer } from '@twinframe/io/text/print'
import { Decimal } from 'decimal.js'
import { numericDigitsOf, type PostgresType } from '../catalog/types'
import { arrayLiteral, bytesLiteral, type Elements } from '../sql'

const rounding = (expected: string, value: unknown): Misfit =>
  new Misfit(expected, value, new Error('the column would round it: round it first'))

/** A table with a column of money is refused where the server's locale would say otherwise. */
const MONEY = { precision: 19, scale: 2 }

const numericPrinter = (schema: Schema, type: PostgresType): Printer | undefined => {
  const digits = type.kind === 'money' ? MONEY : numericDigitsOf(type)
  if (!digits || (isExact(schema) && scaleOf(schema) <= digits.scale)) return undefined
  const [print, { precision, scale }] = [textPrinter(schema), digits]
  return value => {
    const text = print(value)
    // Whatever is not a finite number is left for the server to judge.
    if (!/^\s*[+-]?(\d+\.?\d*|\.\d+)(e[+-]?\d+)?\s*$/i.test(text)) return text
    const number = new Decimal(text.trim())
    if (number.isZero() || number.precision() - 1 - number.e <= scale) return text
    throw rounding(`numeric(${precision}, ${scale})`, number)
  }
}

const NANOSECONDS = { day: 86_400_000_000_000n, millisecond: 1_000_000n, microsecond: 1000n, nanosecond: 1n }
const MICROSECONDS = fineTimeSchema('microsecond')
const MOST_SECOND_DIGITS = 6

const timePrinter = (schema: Schema, type: PostgresType): Printer | undefined => {
  if (schema.kind === 'string') {
    // The server would read text by the session's date style and time zone.
    const print = timePrinter(MICROSECONDS, type) ?? textPrinter(MICROSECONDS)
    return text => print(parseScalar(text as string, MICROSECONDS, { onCut: () => undefined }))
  }
  const print = textPrinter(schema)
  if (schema.kind === 'date') return type.kind === 'date' ? undefined : days => `${print(days)}T00:00:00Z`
  const unit = schema.kind === 'timestamp' ? 'millisecond' : timeUnitOf(schema)
  const digits = type.modifier < 0 ? MOST_SECOND_DIGITS : type.modifier
  const step = type.kind === 'date' ? NANOSECONDS.day : 10n ** BigInt(9 - digits)
  if (!unit || NANOSECONDS[unit] % step === 0n) return undefined
  return ticks => {
    if ((BigInt(ticks as number | bigint) * NANOSECONDS[unit]) % step === 0n) return print(ticks)
    throw rounding(type.kind === 'date' ? 'date' : `${type.kind}(${digits})`, print(ticks))
  }
}

const elementsPrinter = (element: Schema, type: PostgresType): ((values: Value) => Elements) => {
  const print =
    element.kind === 'array' && type.kind !== 'json'
      ? elementsPrinter(element.element, type)
      : (printerFor(element, type) ?? textPrinter(element))
  return values => convertEach(values as readonly Value[], value => (value === null ? null : print(value)))
}

/** Undefined where the usual text is right for every value. A printer throws a `Misfit` for one that the column cannot hold. */
const printerFor = (schema: Schema, type: PostgresType): Printer | undefined => {
  if (schema.kind === 'binary') return bytes => bytesLiteral(bytes as Uint8Array)
  switch (type.kind) {
    case 'bytea':
      return schema.kind === 'string' ? text => bytesLiteral(bytesOf(text as string)) : undefined
    case 'int2':
    case 'int4':
    case 'int8': {
      const print = scaleOf(schema) > 0 ? textPrinter(schema) : undefined
      return print && (value => print(value).replace(/\.0+$/, ''))
    }
    case 'money':
    case 'numeric':
      return numericPrinter(schema, type)
    case 'date':
    case 'timestamp':
    case 'timestamptz':
      return timePrinter(schema, type)
    case 'array': {
      const print = schema.kind === 'array' ? elementsPrinter(schema.element, type.element) : undefined
      return print && (values => arrayLiteral(print(values)))
    }
    default:
      return undefined
  }
}

/** The same rows, with text in place of each column that needs a spelling of its own. */
const respelt = (rows: Rows, types: readonly PostgresType[], subject: string): Rows => {
  const fields = fileFieldsOf(rows.schema)
  const printers = fields.map(({ schema }, at) => printerFor(schema, types[at]!))
  if (!printers.some(Boolean)) return rows

  async function* batches(): AsyncGenerator<Batch> {
    let firstRow = 0
    for await (const batch of rows.batches) {
      const columns = fileColumnsOf(batch, rows.schema).map((data, at) => {
        const [{ name, schema }, print] = [fields[at]!, printers[at]]
        if (!print) return data
        const read = valueReader(data, schema)
        const values = Array.from({ length: batch.length }, (_, row) => {
          const value = read(row)
          try {
            return value === null ? null : print(value)
          } catch (thrown) {
            const { problem, fatal, ...details } = faultOf(thrown, firstRow + row, name)
            throw fileError(subject, problem, details)
          }
        })
        return { layout: 'values', values } as const
      })
      firstRow += batch.length
      yield { length: batch.length, data: { layout: 'struct', fields: columns } }
    }
  }
  const asText = (field: Field, at: number): Field =>
    printers[at] ? { ...field, schema: simple('string', true) } : field
  return { ...rows, schema: recordSchema(fields.map(asText)), batches: batches() }
}

/** The rows as COPY's CSV for columns of these types, in chunks of whole rows that each last until the next is asked for. */
export const copyChunks = (rows: Rows, types: readonly PostgresType[], subject: string): AsyncGenerator<Uint8Array> =>
  // A line of just \. would end the data. One column needs no delimiter, so naming the backslash only has such text quoted.
  csvChunks(respelt(rows, types, subject), { header: false, delimiter: types.length === 1 ? '\\' : ',' })
