// Reads JSON, as one array or as a record to a line, and converts each record's members to the columns' types.
import type { ColumnData } from '@twinframe/core/engine/batch'
import { describeCause } from '@twinframe/core/schema/misfit'
import type { Schema } from '@twinframe/core/schema/schema'
import type { Value } from '@twinframe/core/schema/value'
import type { Watch } from '../bytes/input'
import { fileError } from '../bytes/file-error'
import { LIMITS } from '../bytes/limits'
import { portable } from '../cells/portable'
import { faultOf, type FileColumn, type Fault, type Header, type Part, type TableFile } from '../table/file'
import { isSpread, SINGLE_COLUMN } from '../table/layout'
import { placeOf, Readings } from '../table/readings'
import { NOTHING } from '../table/widen'
import type { TextInput, TextOptions } from '../text/encoding'
import { isTime } from '../text/parse-time'
import { isNested } from '../text/print'
import { misfit, type Conventions } from '../text/reading'
import { isText, shapesOf } from '../text/shapes'
import { Conversion, holdsFields, type Converter } from './convert'
import { decodeJson, type DecodeWork } from './decode'
import { convertParsed, isObject, parseJson } from './exact'
import { Observations } from './infer'
import { layoutOf } from './layout'
import { partsOfSplit } from './parts'
import { passOver, recordsAt } from './pass'
import { underPath } from './path'
import { recordsOf, type JsonLayout, type JsonRecord } from './records'
import { lookAt, Strings } from './strings'
import { noticeJson } from './walk'

/** How a JSON file is written. `decimal`, `dateOrder` and `binary` are for values in strings, such as `"1,234"`. */
export interface JsonOptions extends TextOptions, Conventions {
  /** True for JSON Lines, false for one array. By default the file's first lines say which. */
  readonly lines?: boolean
  /** The key that the rows are under: `'data'`, or for one within another `'result.items'` or `['result', 'items']`. */
  readonly path?: string | readonly string[]
}

type Records = (watch: Watch) => AsyncIterable<JsonRecord[]>

const SAMPLED_ROWS = 1000
/** Short rows can have a great many columns, nearly all of them null. */
const MAX_PART_VALUES = 2 ** 22

const notJson = (cause: unknown): string => `it is not JSON (${describeCause(cause)})`

/** Every record that is JSON. The others are reported when rows are read. */
async function* wellFormedOf(records: AsyncIterable<JsonRecord[]>, exact: boolean) {
  for await (const some of records)
    yield some.flatMap(({ text, line }) => {
      try {
        return { json: parseJson(text, exact), text, line }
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

/** Enough of a file's records to show the type of all. */
async function* notableRecordsOf(text: TextInput, layout: JsonLayout, watch: Watch): AsyncGenerator<JsonRecord[]> {
  for await (const rows of passOver(text, layout, { task: noticeJson, work: () => undefined }, watch))
    yield Array.isArray(rows) ? rows : recordsAt(rows)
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

/** A file without a single row of JSON has no columns, but is not empty either. */
const refuseAnyRecord = async (file: string, records: AsyncIterable<JsonRecord[]>): Promise<void> => {
  for await (const some of records)
    for (const { text, line } of some) {
      try {
        parseJson(text, false)
      } catch (cause) {
        throw fileError(file, notJson(cause), { line })
      }
    }
}

/** Shows every row to some converters, and returns the shapes of the rows' strings that are numbers or dates. */
const surveyStrings = async (records: AsyncIterable<JsonRecord[]>, converters: readonly Converter[]) => {
  const byKey = new Map<string, number>()
  const isOfValues = (shapes: number): boolean => !isText(shapes)
  for await (const some of wellFormedOf(records, true))
    for (const { json, text } of some) {
      for (const convert of converters) lookAt(() => convertParsed(json, text, convert))
      for (const [key, member] of isObject(json) ? Object.entries(json) : []) {
        const known = byKey.get(key) ?? 0
        if (typeof member === 'string' && isOfValues(known) && byKey.size < LIMITS.columns)
          byKey.set(key, known | shapesOf(member))
      }
    }
  return [...byKey.values()].filter(isOfValues).reduce((all, shapes) => all | shapes, 0)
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
      faults.push(unparsed ? { row, problem: notJson(thrown) } : faultOf(thrown, row, undefined))
      return
    }
    for (let index = 0; index < columns.length; index++) {
      try {
        values[index]![row] = convertParsed(json, text, columns[index]!.read)
      } catch (thrown) {
        faults.push(faultOf(thrown, row, columns[index]!.name))
      }
    }
  })
  const data = values.map((values): ColumnData => ({ layout: 'values', values }))
  return { length: records.length, columns: data, faults, locate: row => records[row]! }
}

/** Whether a column could tell a number with many digits from the nearest double. */
const needsDigits = ({ schema }: FileColumn, inferred: boolean, { epoch }: JsonOptions): boolean =>
  isNested(schema) ||
  ['long', 'decimal'].includes(schema.kind) ||
  (epoch !== undefined && isTime(schema)) ||
  (schema.kind === 'string' && (inferred || !!schema.custom))

/** Reads as far as it takes to tell how a JSON file's rows are laid out. `schema` is the user's, if there is one. */
export const openJson = async (file: TextInput, options: JsonOptions, schema?: Schema): Promise<TableFile> => {
  const { path, lines } = options
  const text = path === undefined ? file : underPath(file, path)
  const { name } = text.input
  const layout = path === undefined ? await layoutOf(text, lines, schema) : 'array'
  const records: Records = watch => recordsOf(text, layout, watch)
  let inferred: Schema | undefined
  return {
    name,
    header: () => sampledHeader(records),
    infer: async watch => {
      inferred = await rowSchemaOf(name, notableRecordsOf(text, layout, watch))
      if (inferred.kind === 'struct') return inferred.fields.map((field, position) => ({ ...field, position }))
      if (inferred !== NOTHING) return [{ name: SINGLE_COLUMN, schema: inferred, position: 0 }]
      await refuseAnyRecord(name, records({ signal: watch.signal }))
      return []
    },
    bind: (all, row, precedents) => {
      const fields = isSpread(row) && (inferred ?? row).kind === 'struct' ? row : undefined
      const readings = new Readings(name, options, text.warn, precedents)
      const strings = new Strings(readings)
      const check = (json: unknown): void => {
        if (fields && !holdsFields(json, fields)) throw misfit(row, json)
      }
      const convertersOf = (columns: readonly FileColumn[], conversion: Conversion): Converter[] => {
        const members = conversion.members(all)
        return columns.map(column => {
          const convert = conversion.converter(placeOf(column))
          const find = fields && members.finder(column)
          return find ? json => convert(find(json as object)) : convert
        })
      }
      return async function* (wanted, watch) {
        const exact = wanted.some(column => needsDigits(column, inferred !== undefined, options))
        const conversion = new Conversion(readings, strings.parsers, inferred !== undefined)
        const columns = convertersOf(wanted, conversion).map((read, index) => ({ name: wanted[index]!.name, read }))
        const survey = (looking: Conversion): Promise<number> =>
          surveyStrings(records({ signal: watch.signal }), convertersOf(all, looking))
        const rows = Math.ceil(MAX_PART_VALUES / (columns.length + 1))
        async function* convert(some: JsonRecord[]): AsyncGenerator<Part> {
          for (let start = 0; start < some.length; start += rows)
            yield strings.settling(() => partOf(some.slice(start, start + rows), { exact, check, columns }), survey)
        }
        const settings = {
          wanted: wanted.map(({ name, schema }) => ({ name, schema: portable(schema) })),
          names: fields && all.map(({ name }) => name),
          given: readings.given,
          isInferred: inferred !== undefined,
        }
        const decoding = { task: decodeJson, work: (): DecodeWork => ({ ...settings, found: strings.found }) }
        const witnessed = new Set<string>()
        let isWhole = false
        try {
          for await (const some of passOver(text, layout, decoding, watch))
            yield* Array.isArray(some) ? convert(some) : partsOfSplit(some, convert, witnessed)
          isWhole = true
        } finally {
          if (!inferred) conversion.warnOfAbsences(isWhole)
        }
      }
    },
  }
}
