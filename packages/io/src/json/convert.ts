import { wellFormed } from '@twinframe/core/schema/encode-scalar'
import { describeCause } from '@twinframe/core/schema/misfit'
import type { DecimalType, MapType, Schema, SimpleType, StructType } from '@twinframe/core/schema/schema'
import type { Value } from '@twinframe/core/schema/value'
import { convertEach, entrySorter, isNumber } from '../table/convert'
import { looseName } from '../table/names'
import { misfit, parseScalar, type Reading } from '../text/parse'
import { isNested } from '../text/print'
import { isNullWord } from '../text/shapes'
import { digitsOf, isObject, jsonOf, parseJson } from './exact'

/** Turns parsed JSON into a stored value, or throws a `Misfit`. */
export type Converter = (json: unknown) => Value

export interface JsonReading extends Reading {
  /** Whether a column of text takes any other value too, as its JSON. An inferred one does. */
  readonly anyAsText?: boolean
}

const refuse = (schema: Schema, json: unknown): never => {
  throw misfit(schema, digitsOf(json) ?? json)
}

/** Finds an object's member for one of some names: under that name, or else under a looser spelling of it. */
export const memberFinder = (names: readonly string[]): ((object: object, name: string) => unknown) => {
  const exact = new Set(names)
  const byLooseName = new Map(names.map(name => [looseName(name), name]))
  const aliases = new Map<string, string | undefined>()
  const aliasOf = (key: string): string | undefined => {
    if (aliases.size > 10_000) aliases.clear()
    if (!aliases.has(key)) aliases.set(key, exact.has(key) ? undefined : byLooseName.get(looseName(key)))
    return aliases.get(key)
  }
  return (object, name) => {
    const key = Object.hasOwn(object, name) ? name : Object.keys(object).find(key => aliasOf(key) === name)
    return key === undefined ? undefined : (object as Record<string, unknown>)[key]
  }
}

export const holdsFields = (json: unknown, { form, fields }: StructType): json is object =>
  isObject(json) || (form !== 'record' && Array.isArray(json) && json.length === fields.length)

const structConverter = (schema: Schema<StructType>, reading: JsonReading): Converter => {
  const names = schema.fields.map(({ name }) => name)
  const converters = schema.fields.map(field => jsonConverter(field.schema, reading))
  const find = memberFinder(names)
  const memberOf = (json: object, index: number): unknown =>
    Array.isArray(json) ? json[index] : find(json, names[index]!)
  return json =>
    holdsFields(json, schema)
      ? convertEach(converters, (convert, index) => convert(memberOf(json, index)), names)
      : refuse(schema, json)
}

const mapConverter = (schema: Schema<MapType>, reading: JsonReading): Converter => {
  const convertKey = isNested(schema.key) ? parseNested(schema.key, reading) : jsonConverter(schema.key, reading)
  const convertValue = jsonConverter(schema.value, reading)
  const sorted = entrySorter(schema)
  return json => {
    if (!isObject(json)) return refuse(schema, json)
    const keys = Object.keys(json)
    return sorted(convertEach(keys, key => [convertKey(key), convertValue(json[key])], keys))
  }
}

const textConverter =
  (schema: Schema, { anyAsText }: JsonReading): Converter =>
  json => {
    if (typeof json === 'string') return wellFormed(json)
    // A `json` codec is a custom type over text, and a file may hold its value in place.
    if (!anyAsText && !schema.custom) return refuse(schema, json)
    try {
      return jsonOf(json)
    } catch (cause) {
      throw misfit(schema, json, describeCause(cause))
    }
  }

const scalarConverter = (schema: Schema<SimpleType | DecimalType>, reading: JsonReading): Converter => {
  const { kind } = schema
  const asJsonWrites: Reading = { ...reading, decimal: '.' }
  const takesDigits = isNumber(schema) || kind === 'boolean'
  return json => {
    if (typeof json === 'number' && (kind === 'double' || (kind === 'int' && Number.isSafeInteger(json))))
      return kind === 'int' ? json + 0 : json
    if (typeof json === 'boolean' && kind === 'boolean') return json
    // In text, a comma leaves the decimal mark open.
    if (typeof json === 'string') return parseScalar(json, schema, json.includes(',') ? reading : asJsonWrites)
    const digits = typeof json === 'number' ? (Object.is(json, -0) ? '-0' : String(json)) : digitsOf(json)
    return digits !== undefined && takesDigits ? parseScalar(digits, schema, asJsonWrites) : refuse(schema, json)
  }
}

const presentConverter = (schema: Schema, reading: JsonReading): Converter => {
  switch (schema.kind) {
    case 'struct':
      return structConverter(schema, reading)
    case 'map':
      return mapConverter(schema, reading)
    case 'array': {
      const convert = jsonConverter(schema.element, reading)
      return json => (Array.isArray(json) ? convertEach(json, convert) : refuse(schema, json))
    }
    case 'string':
      return textConverter(schema, reading)
    default:
      return scalarConverter(schema, reading)
  }
}

export const jsonConverter = (schema: Schema, reading: JsonReading): Converter => {
  const convert = presentConverter(schema, reading)
  return json => {
    if (json !== null && json !== undefined) return convert(json)
    return schema.nullable ? null : refuse(schema, json)
  }
}

/** Reads an array, a map or a record from text that is its JSON. */
export const parseNested = (schema: Schema, reading: Reading): ((text: string) => Value) => {
  const convert = jsonConverter(schema, reading)
  const parse = (text: string): unknown => {
    try {
      return parseJson(text, true)
    } catch {
      throw misfit(schema, text, 'it is not JSON')
    }
  }
  return text => (schema.nullable && isNullWord(text.trim()) ? null : convert(parse(text)))
}
