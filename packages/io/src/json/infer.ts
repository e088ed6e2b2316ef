import { parseDate } from '@twinframe/core/schema/calendar'
import { arraySchema, recordSchema, simple, type Schema, type SimpleKind } from '@twinframe/core/schema/schema'
import { LIMITS, TOO_DEEP } from '../limits'
import { asMap, NOTHING, widen } from '../table/widen'
import { readMoment } from '../text/dates'
import { digitsOf, isObject } from './exact'

/** A nested object with more keys than this, over all rows, is taken for a map. */
const MAX_NESTED_FIELDS = 1000

const NOT_FINITE = new Set(['NaN', 'Infinity', '-Infinity'])
const ISO_TIMESTAMP = /^\d{4}-\d\d-\d\d[T ]\d\d:\d\d/

const kindOfText = (text: string): SimpleKind => {
  if (parseDate(text) !== undefined) return 'date'
  if (ISO_TIMESTAMP.test(text) && readMoment(text)) return 'timestamp'
  return NOT_FINITE.has(text) ? 'double' : 'string'
}

const kindOfDigits = (digits: string): SimpleKind => {
  if (!/^-?\d+$/.test(digits)) return 'double'
  if (Number.isSafeInteger(Number(digits))) return 'int'
  return digits.length <= 20 && BigInt.asIntN(64, BigInt(digits)) === BigInt(digits) ? 'long' : 'string'
}

const kindOfScalar = (json: unknown): SimpleKind => {
  if (json === null || json === undefined) return 'null'
  if (typeof json === 'number') return Number.isSafeInteger(json) ? 'int' : 'double'
  if (typeof json === 'boolean') return 'boolean'
  return typeof json === 'string' ? kindOfText(json) : kindOfDigits(digitsOf(json)!)
}

const observeObject = (known: Schema, json: Record<string, unknown>, depth: number): Schema => {
  if (known.kind === 'map') {
    const value = Object.values(json).reduce<Schema>((value, member) => observe(value, member, depth + 1), known.value)
    return value === known.value ? known : { ...known, value }
  }
  const before = known.kind === 'struct' ? known.fields : []
  let [found, changed] = [0, known.kind !== 'struct']
  const fields = before.map(field => {
    const present = Object.hasOwn(json, field.name)
    const schema = observe(field.schema, present ? json[field.name] : null, depth + 1)
    found += Number(present)
    changed ||= schema !== field.schema
    return schema === field.schema ? field : { ...field, schema }
  })
  const keys = Object.keys(json)
  if (keys.length === found && !changed) return known

  const names = new Set(before.map(({ name }) => name))
  // Earlier objects lacked a new key, so it may be null.
  const unseen = known.kind === 'struct' ? simple('null') : NOTHING
  for (const name of keys) if (!names.has(name)) fields.push({ name, schema: observe(unseen, json[name], depth + 1) })
  const record = { ...recordSchema(fields), nullable: known.nullable }
  return depth > 0 && fields.length > MAX_NESTED_FIELDS ? asMap(record) : record
}

/** A schema that holds one more value. It is the same object if it already did, as it will for nearly every row. */
export const observe = (known: Schema, json: unknown, depth = 0): Schema => {
  if (depth > LIMITS.nesting) throw new RangeError(TOO_DEEP)
  if (known.kind === 'string' && json !== null) return known
  if (Array.isArray(json)) {
    if (known.kind !== 'array' && known.kind !== 'null') return simple('string', known.nullable)
    const before = known.kind === 'array' ? known.element : NOTHING
    const element = json.reduce<Schema>((element, item) => observe(element, item, depth + 1), before)
    return known.kind === 'array' && element === before ? known : arraySchema(element, known.nullable)
  }
  if (isObject(json)) {
    const open = known.kind === 'struct' || known.kind === 'map' || known.kind === 'null'
    return open ? observeObject(known, json, depth) : simple('string', known.nullable)
  }
  const kind = kindOfScalar(json)
  if (kind === 'null' ? known.nullable : kind === known.kind) return known
  const wider = widen(known, simple(kind), 'text')
  return wider.kind === known.kind && wider.nullable === known.nullable ? known : wider
}
