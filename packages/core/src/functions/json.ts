import { wellFormed } from '../schema/encode-scalar'
import { formatFineTime, isFineTime } from '../schema/fine-times'
import {
  arraySchema,
  decimalSchema,
  elementOf,
  orNull,
  recordSchema,
  timeUnitOf,
  type MapType,
  type Schema,
} from '../schema/schema'
import type { Value } from '../schema/value'
import type { List } from './arrays'
import { base64Of, parseBase64 } from './binary'
import { widens, withBareNull } from './coercion'
import { conversion } from './conversion'
import {
  BINARY,
  BOOLEAN,
  DATE,
  DOUBLE,
  INT,
  LONG,
  STRING,
  TIMESTAMP,
  mismatch,
  on,
  operandSchema,
  scalar,
  withOptions,
} from './declaration'
import { fineTimeParser } from './fine-times'
import { mapSchema } from './maps'
import { entrySorter } from '../schema/ordering'
import { textOf } from './text'

const isObjectLike = (map: MapType): boolean => map.key.kind === 'string' && !map.key.nullable

const writeObject = (members: readonly (readonly [string, string])[]): string =>
  `{${members.map(([name, text]) => `${JSON.stringify(name)}:${text}`).join()}}`

const write = (value: Value, schema: Schema): string => {
  if (value === null) return 'null'
  const unit = timeUnitOf(schema)
  if (unit && isFineTime(value as bigint, unit)) return `"${formatFineTime(value as bigint, unit)}"`
  const parts = value as List
  switch (schema.kind) {
    case 'struct': {
      const members = schema.fields.map((field, index) => [field.name, write(parts[index]!, field.schema)] as const)
      if (schema.form === 'record') return writeObject(members)
      return schema.form === 'box' ? members[0]![1] : `[${members.map(([, text]) => text).join()}]`
    }
    case 'map':
    case 'array':
      return schema.kind === 'map' && isObjectLike(schema)
        ? writeObject((parts as readonly List[]).map(([key, entry]) => [key as string, write(entry!, schema.value)]))
        : `[${parts.map(part => write(part, elementOf(schema))).join()}]`
    case 'binary':
      return `"${base64Of(value as Uint8Array)}"`
    case 'string':
    case 'date':
    case 'timestamp':
      return JSON.stringify(textOf(value, schema))
    default:
      return typeof value === 'number' && !Number.isFinite(value) ? `"${value}"` : textOf(value, schema)
  }
}

const STRING_OR_NUMBER = /"[^"\\]*(?:\\.[^"\\]*)*"|-?\d[\d.eE+-]*/g

/**
 * Parses JSON without passing its numbers through doubles, which would spoil longs and decimals. Every number and
 * string, keys included, comes out as a string whose first character, `n` or `s`, says which it was.
 */
const parseTagged = (text: string): unknown => {
  try {
    JSON.parse(text)
  } catch {
    return undefined
  }
  return JSON.parse(text.replace(STRING_OR_NUMBER, token => (token[0] === '"' ? `"s${token.slice(1)}` : `"n${token}"`)))
}

type Reader = (json: unknown) => Value | undefined

const allRead = (values: readonly (Value | undefined)[]): List | undefined =>
  values.every(value => value !== undefined) ? values : undefined

const asObject = (json: unknown) =>
  typeof json === 'object' && !Array.isArray(json) ? (json as Record<string, unknown>) : undefined

const structReader = (schema: Schema & { kind: 'struct' }): Reader => {
  const fields = schema.fields.map(field => reader(field.schema))
  const readAll = (members: readonly unknown[]) => allRead(fields.map((read, index) => read(members[index] ?? null)))
  if (schema.form === 'box') return json => readAll([json])
  if (schema.form === 'tuple')
    return json => (Array.isArray(json) && json.length === fields.length ? readAll(json) : undefined)
  return json => {
    const members = asObject(json)
    return members && readAll(schema.fields.map(({ name }) => members[`s${name}`]))
  }
}

const presentReader = (schema: Schema): Reader => {
  if (schema.kind === 'struct') return structReader(schema)
  if (schema.kind === 'boolean') return json => (typeof json === 'boolean' ? json : undefined)
  if (schema.kind === 'array' || schema.kind === 'map') {
    const element = reader(elementOf(schema))
    const readList = (json: unknown) => (Array.isArray(json) ? allRead(json.map(element)) : undefined)
    if (schema.kind === 'array') return readList
    const sort = entrySorter(schema.key)
    return json => {
      const members = isObjectLike(schema) ? asObject(json) : undefined
      const entries = readList(members ? Object.entries(members) : json)
      return entries && sort(entries as readonly List[])
    }
  }
  const unit = timeUnitOf(schema)
  const parse = unit
    ? fineTimeParser(unit)
    : schema.kind === 'binary'
      ? parseBase64
      : conversion(STRING, schema)?.convert
  const takesNumbers = schema.kind !== 'string' && schema.kind !== 'binary'
  return json =>
    typeof json === 'string' && (takesNumbers || json[0] === 's')
      ? parse?.(wellFormed(json.slice(1)) as never)
      : undefined
}

const reader = (schema: Schema): Reader => {
  const read = presentReader(schema)
  return json => (json !== null ? read(json) : schema.nullable ? null : undefined)
}

/** What `parseTagged` gave, as JSON again. */
const writeTagged = (json: unknown): string => {
  if (typeof json === 'string') return json[0] === 's' ? JSON.stringify(json.slice(1)) : json.slice(1)
  if (Array.isArray(json)) return `[${json.map(writeTagged).join()}]`
  const members = asObject(json)
  return members
    ? writeObject(Object.entries(members).map(([name, part]) => [name.slice(1), writeTagged(part)]))
    : String(json)
}

const PATH_STEP = /\.([^\s.[\]"'*]+)|\[(-?\d+)\]|\.(["'])(.*?)\3|\[(["'])(.*?)\5\]/gy

/** The names and positions in a path such as `$.lines[0]['unit price']`. */
const parsePath = (path: unknown): (string | number)[] | undefined => {
  if (typeof path !== 'string' || !path.startsWith('$')) return undefined
  const steps = [...path.slice(1).matchAll(PATH_STEP)]
  if (`$${steps.map(([text]) => text).join('')}` !== path) return undefined
  return steps.map(([, name, position, , dotted, , bracketed]) => name ?? dotted ?? bracketed ?? Number(position))
}

const stepInto = (json: unknown, step: string | number): unknown =>
  typeof step === 'string' ? asObject(json)?.[`s${step}`] : Array.isArray(json) ? json.at(step) : undefined

const readText: Reader = json => {
  if (json === null) return null
  return typeof json === 'string' ? wellFormed(json.slice(1)) : writeTagged(json)
}

const JSON_TYPES: readonly Schema[] = [
  INT,
  arraySchema(orNull(DOUBLE)),
  mapSchema(STRING, BOOLEAN),
  mapSchema(INT, STRING),
  recordSchema(
    Object.entries({ id: LONG, price: decimalSchema(10, 2), day: orNull(DATE), at: TIMESTAMP, bytes: BINARY }).map(
      ([name, schema]) => ({ name, schema }),
    ),
  ),
]

export const jsonFunctions = {
  toJson: scalar({
    summary:
      'The value as JSON. Numbers keep every digit; times are ISO text, binary is base64, and a map whose keys are not strings is an array of pairs.',
    signature: ({ operands }) =>
      operands.length === 1 ? { operands, result: STRING } : mismatch('one operand', operands),
    examples: on(...JSON_TYPES.map(type => [type])),
    meaning: call => (value: Value) => write(value, operandSchema(call)),
  }),
  fromJson: scalar({
    summary:
      'The value of a type that a JSON text stands for, or null if the text is not JSON or does not fit the type.',
    signature: ({ operands, target }) =>
      operands.length === 1 && widens(operands[0]!, STRING) && target
        ? { operands: [STRING], result: orNull(withBareNull(target)) }
        : mismatch('a string and a type', operands),
    examples: JSON_TYPES.map(target => ({ operands: [STRING], target })),
    meaning: call => {
      const read = reader(call.schema)
      return (text: string) => read(parseTagged(text) ?? null) ?? null
    },
  }),
  jsonPath: scalar({
    summary:
      'The part of a JSON text at a path, as fromJson reads it or, with `asText`, as a string without its quotes and anything else as JSON.',
    signature: ({ operands, options: { path, asText }, target }) => {
      if (!parsePath(path))
        return `takes a path of names and positions, such as $.lines[0]['unit price'], but was given ${String(path)}`
      return operands.length === 1 && widens(operands[0]!, STRING) && (asText || target)
        ? { operands: [STRING], result: orNull(asText ? STRING : withBareNull(target!)) }
        : mismatch('a string', operands)
    },
    examples: [
      ...withOptions([STRING], { path: '$', asText: true }, { path: '$.id', asText: true }),
      { operands: [STRING], options: { path: '$[-1]' }, target: INT },
    ],
    meaning: call => {
      const [steps, read] = [parsePath(call.options.path)!, call.options.asText ? readText : reader(call.schema)]
      return (text: string) => read(steps.reduce(stepInto, parseTagged(text)) ?? null) ?? null
    },
  }),
}
