// Converts what `JSON.parse` gives into the stored values of a schema.
import { wellFormed } from '@twinframe/core/schema/encode-scalar'
import { describeCause } from '@twinframe/core/schema/misfit'
import {
  isNumber,
  type DecimalType,
  type Field,
  type MapType,
  type Schema,
  type SimpleType,
  type StructType,
} from '@twinframe/core/schema/schema'
import { describeName } from '@twinframe/core/schema/user-value'
import type { Value } from '@twinframe/core/schema/value'
import { convertEach, entrySorter } from '../table/convert'
import { describePlace, placesIn, type Place, type Readings } from '../table/readings'
import { parseScalar } from '../text/parse'
import { EPOCH_ADVICE, isTime } from '../text/parse-time'
import { isNested } from '../text/print'
import { misfit, type Reading } from '../text/reading'
import { isNullWord } from '../text/shapes'
import { convertParsed, DIGITS_NEEDED, digitsOf, isObject, jsonOf, parseJson } from './exact'
import { Members } from './members'

/** Turns parsed JSON into a stored value, or throws a `Misfit`. */
export type Converter = (json: unknown) => Value

/** Gives the function that reads the strings at a place, whose type is neither text nor nested. */
export type StringParsers = (place: Place) => (text: string) => Value

const refuse = (schema: Schema, json: unknown, advice?: string): never => {
  throw misfit(schema, digitsOf(json) ?? json, advice)
}

export const holdsFields = (json: unknown, { form, fields }: StructType): json is object =>
  isObject(json) || (form !== 'record' && Array.isArray(json) && json.length === fields.length)

/** The converters of one pass over a file. */
export class Conversion {
  private readonly records: { readonly members: Members; readonly place?: Place }[] = []

  constructor(
    private readonly readings: Readings,
    private readonly strings: StringParsers,
    /** Whether a column of text takes any other value too, as its JSON. An inferred one does. */
    private readonly anyAsText = false,
  ) {}

  converter(place: Place): Converter {
    const [{ schema }, convert] = [place, this.presentConverter(place)]
    return json => {
      if (json !== null && json !== undefined) return convert(json)
      return schema.nullable ? null : refuse(schema, json)
    }
  }

  /** Reads a value from text: an array, a map or a record from its JSON, and anything else as from a string. */
  parser(place: Place): (text: string) => Value {
    const [{ schema }, convert] = [place, this.converter(place)]
    if (!isNested(schema)) return convert
    const parse = (text: string): unknown => {
      try {
        return parseJson(text, true)
      } catch {
        throw misfit(schema, text, 'it is not JSON')
      }
    }
    return text => (schema.nullable && isNullWord(text.trim()) ? null : convertParsed(parse(text), text, convert))
  }

  /** Finds the fields of the records at a place, or without one those of the rows. */
  members(fields: readonly Field[], place?: Place): Members {
    const members = new Members(fields)
    this.records.push({ members, place })
    return members
  }

  /** A misspelt key would otherwise pass for a column of nulls. `isWhole` says that every row was read. */
  warnOfAbsences(isWhole: boolean): void {
    const { file, warn, precedents } = this.readings
    for (const { members, place } of this.records)
      for (const { name, advice } of members.absences(isWhole)) {
        if (!precedents.isNew(`${place && describePlace(place)} ${name} ${isWhole} ${advice}`)) continue
        const where = place ? `${file}, column ${describePlace(place)}` : file
        warn(`${where}: no row ${isWhole ? '' : 'so far '}has ${describeName(name)}, so it is null. ${advice}`)
      }
  }

  private presentConverter(place: Place): Converter {
    const { schema } = place
    switch (schema.kind) {
      case 'struct':
        return this.structConverter(schema, place)
      case 'map':
        return this.mapConverter(schema, place)
      case 'array': {
        const convert = this.converter(placesIn(place)[0]!)
        return json => (Array.isArray(json) ? convertEach(json, convert) : refuse(schema, json))
      }
      case 'string':
        return this.textConverter(schema)
      default:
        return this.scalarConverter(schema, place)
    }
  }

  private structConverter(schema: Schema<StructType>, place: Place): Converter {
    const names = schema.fields.map(({ name }) => name)
    const members = this.members(schema.fields, place)
    const converters = placesIn(place).map((inner, index) => {
      const find = members.finder(schema.fields[index]!)
      const convert = this.converter(inner)
      return (json: object) => convert(Array.isArray(json) ? json[index] : find(json))
    })
    return json =>
      holdsFields(json, schema) ? convertEach(converters, read => read(json), names) : refuse(schema, json)
  }

  private mapConverter(schema: Schema<MapType>, place: Place): Converter {
    const [keyPlace, valuePlace] = placesIn(place)
    const convertKey = this.parser(keyPlace!)
    const convertValue = this.converter(valuePlace!)
    const sorted = entrySorter(schema)
    return json => {
      if (!isObject(json)) return refuse(schema, json)
      const keys = Object.keys(json)
      return sorted(convertEach(keys, key => [convertKey(key), convertValue(json[key])], keys))
    }
  }

  private textConverter(schema: Schema): Converter {
    return json => {
      if (typeof json === 'string') return wellFormed(json)
      // A `json` codec is a custom type over text, and a file may hold its value in place.
      if (typeof json === 'number' && !schema.custom) throw DIGITS_NEEDED
      if (!this.anyAsText && !schema.custom) return digitsOf(json) ?? refuse(schema, json)
      try {
        return jsonOf(json)
      } catch (cause) {
        throw misfit(schema, json, describeCause(cause))
      }
    }
  }

  private scalarConverter(schema: Schema<SimpleType | DecimalType>, place: Place): Converter {
    const { kind } = schema
    const parseString = this.strings(place)
    const { epoch, onCut } = this.readings.at(place)
    const asJsonWrites: Reading = { decimal: '.', epoch, onCut }
    const takesDigits = isTime(schema) ? epoch !== undefined : isNumber(schema) || kind === 'boolean'
    return json => {
      if (typeof json === 'number' && (kind === 'double' || (kind === 'int' && Number.isSafeInteger(json))))
        return kind === 'int' ? json + 0 : json
      if (typeof json === 'boolean' && kind === 'boolean') return json
      if (typeof json === 'string') return parseString(json)
      const digits = typeof json === 'number' ? (Object.is(json, -0) ? '-0' : String(json)) : digitsOf(json)
      if (digits === undefined) return refuse(schema, json)
      if (takesDigits) return parseScalar(digits, schema, asJsonWrites)
      return refuse(schema, json, isTime(schema) ? EPOCH_ADVICE : undefined)
    }
  }
}
