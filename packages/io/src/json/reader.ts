import type { ColumnData } from '@twinframe/core/engine/batch'
import { describeCause } from '@twinframe/core/schema/misfit'
import type { Schema } from '@twinframe/core/schema/schema'
import type { Value } from '@twinframe/core/schema/value'
import type { Watch } from '../bytes/input'
import { fileError } from '../file-error'
import { faultOf, warnOfCut, type Column, type Fault, type Header, type Part, type TableFile } from '../table/file'
import { isSpread, SINGLE_COLUMN } from '../table/layout'
import { NOTHING } from '../table/widen'
import type { DateOrder } from '../text/dates'
import type { TextInput, TextOptions } from '../text/encoding'
import type { DecimalMark } from '../text/numbers'
import { misfit } from '../text/parse'
import { isNested } from '../text/print'
import { holdsFields, jsonConverter, memberFinder, type Converter } from './convert'
import { isObject, parseJson } from './exact'
import { Observations } from './infer'
import { layoutOf, recordsOf, type JsonRecord } from './records'

export interface JsonOptions extends TextOptions {
  /** True for JSON Lines, false for one array. By default the file's first lines say which. */
  readonly lines?: boolean
  /** For dates in strings such as `"03/04/2025"`. */
  readonly dateOrder?: DateOrder
  /** For numbers in strings such as `"1,234"`. */
  readonly decimal?: DecimalMark
}

type Records = (watch: Watch) => AsyncIterable<JsonRecord[]>

const SAMPLED_ROWS = 1000
/** Short rows can have a great many columns, nearly all of them null. */
const MAX_PART_VALUES = 2 ** 22

/** Every record that is JSON. The others are reported when rows are read. */
async function* wellFormedOf(records: AsyncIterable<JsonRecord[]>, exact: boolean) {
  for await (const some of records)
    yield some.flatMap(({ text, line }) => {
      try {
        return { json: parseJson(text, exact), line }
      } catch {
        return []
      }
    })
}

const sampledHeader = async (records: Records): Promise<Header | undefined> => {
  const rows: unknown[] = []
  for await (const some of wellFormedOf(records({}), false))
    if (rows.push(...some.slice(0, SAMPLED_ROWS - rows.length).map(({ json }) => json)) === SAMPLED_ROWS) break
  const objects = rows.filter(isObject)
  return objects.length === 0 ? undefined : { names: [...new Set(objects.flatMap(Object.keys))], match: 'sampled' }
}

/** The schema of the rows that are objects; or if there are none, of the others. */
const rowSchemaOf = async (file: string, records: AsyncIterable<JsonRecord[]>): Promise<Schema> => {
  const [objects, others] = [new Observations(), new Observations()]
  for await (const some of wellFormedOf(records, true))
    for (const { json, line } of some) {
      try {
        ;(isObject(json) ? objects : others).add(json)
      } catch (cause) {
        throw fileError(file, describeCause(cause), { line })
      }
    }
  return (objects.isEmpty ? others : objects).schema
}

interface RowReader {
  readonly exact: boolean
  /** Throws a `Misfit` for JSON that cannot be a row at all. */
  readonly check: (json: unknown) => void
  readonly columns: readonly { readonly name: string; readonly read: Converter }[]
}

const partOf = (records: readonly JsonRecord[], { exact, check, columns }: RowReader): Part => {
  const values = columns.map(() => new Array<Value>(records.length).fill(null))
  const faults: Fault[] = []
  records.forEach(({ text }, row) => {
    let json: unknown
    try {
      check((json = parseJson(text, exact)))
    } catch (thrown) {
      const unparsed = json === undefined
      faults.push(
        unparsed ? { row, problem: `it is not JSON (${describeCause(thrown)})` } : faultOf(thrown, row, undefined),
      )
      return
    }
    for (let index = 0; index < columns.length; index++) {
      try {
        values[index]![row] = columns[index]!.read(json)
      } catch (thrown) {
        faults.push(faultOf(thrown, row, columns[index]!.name))
      }
    }
  })
  const data = values.map((values): ColumnData => ({ layout: 'values', values }))
  return { length: records.length, columns: data, faults, locate: row => records[row]! }
}

/** Whether a column could tell a number with many digits from the nearest double. */
const needsDigits = ({ schema }: Column, inferred: boolean): boolean =>
  isNested(schema) ||
  ['long', 'decimal'].includes(schema.kind) ||
  (schema.kind === 'string' && (inferred || !!schema.custom))

export const openJson = async (text: TextInput, { lines, dateOrder, decimal }: JsonOptions): Promise<TableFile> => {
  const layout = await layoutOf(text, lines)
  const records: Records = watch => recordsOf(text, layout, watch)
  let inferred: Schema | undefined
  return {
    name: text.input.name,
    header: () => sampledHeader(records),
    infer: async watch => {
      inferred = await rowSchemaOf(text.input.name, records(watch))
      if (inferred.kind === 'struct') return inferred.fields.map((field, position) => ({ ...field, position }))
      return inferred === NOTHING ? [] : [{ name: SINGLE_COLUMN, schema: inferred, position: 0 }]
    },
    bind: (all, row) => {
      const fields = isSpread(row) && (inferred ?? row).kind === 'struct' ? row : undefined
      const find = memberFinder(all.map(({ name }) => name))
      const check = (json: unknown): void => {
        if (fields && !holdsFields(json, fields)) throw misfit(row, json)
      }
      const readerOf = ({ name, schema }: Column): Converter => {
        const onCut = (): void => warnOfCut(text.warn, name)
        const convert = jsonConverter(schema, { dateOrder, decimal, onCut, anyAsText: inferred !== undefined })
        return fields ? json => convert(find(json as object, name)) : convert
      }
      return async function* (wanted, watch) {
        const exact = wanted.some(column => needsDigits(column, inferred !== undefined))
        const columns = wanted.map(column => ({ name: column.name, read: readerOf(column) }))
        const rows = Math.ceil(MAX_PART_VALUES / (columns.length + 1))
        for await (const some of records(watch))
          for (let start = 0; start < some.length; start += rows)
            yield partOf(some.slice(start, start + rows), { exact, check, columns })
      }
    },
  }
}
