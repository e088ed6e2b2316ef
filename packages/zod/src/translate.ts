// Builds the io-ts codec that has the same values as a zod schema. Everything that takes a codec then takes this one:
// checks are refinements, and whatever changes a value on its way in, such as a default, is a codec's own decoding.
import { isRight } from 'fp-ts/lib/Either.js'
import * as t from 'io-ts'
import { z } from 'zod'
import type { SchemaIssue } from '@twinframe/core/errors'
import { binary, date, int, long, mapOf, timestamp } from '@twinframe/core/schema/codecs'
import { withLimits } from '@twinframe/core/schema/limits'
import { describePath } from '@twinframe/core/schema/misfit'
import { withValidate } from '@twinframe/core/schema/own-decoding'
import { describeName, describeValue, isRecord } from '@twinframe/core/schema/user-value'
import { ASYNC, checked, describeIssue } from './checks'
import { checkDefinitionOf, checksOf, codecIn, definitionOf, type Check, type Node } from './definitions'

export const WAY_OUT = 'wrap it in asJson(schema) to carry it as JSON, or give it a column type with toZod(codec)'

/** A place in the schema being read. */
interface Place {
  readonly steps: readonly (string | number)[]
  readonly issues: SchemaIssue[]
  /** The schemas that enclose this place, each with its codec once that is made. */
  readonly above: ReadonlyMap<Node, { codec?: t.Mixed }>
  /** Set under a default or `required()`, whose output is never undefined. */
  readonly isDefined?: boolean
  /** In a member of a discriminated union, the name of its tag. */
  readonly tag?: string
}

const at = ({ steps, issues, above }: Place, step?: string | number): Place => ({
  steps: step === undefined ? steps : [...steps, step],
  issues,
  above,
})

/** What zod itself makes of an input. */
const parsing =
  (node: Node): t.Validate<unknown, unknown> =>
  (input, context) => {
    const result = z.safeParse(node, input)
    return result.success ? t.success(result.data) : t.failure(input, context, describeIssue(result.error.issues[0]!))
  }

const report = ({ steps, issues }: Place, found: string, problem: string): void => {
  const column = describePath(steps)
  issues.push({ message: `${column === '' ? 'the row' : column} is ${found}, ${problem}`, column, found })
}

/** Notes a mistake, and gives a codec that leaves everything to zod, which is enough inside `asJson`. */
const refuse = (node: Node, place: Place, found: string, problem = `which has no column type; ${WAY_OUT}`): t.Mixed => {
  report(place, found, problem)
  return new t.Type(found, (value): value is unknown => z.safeParse(node, value).success, parsing(node), t.identity)
}

const unionOf = (members: readonly t.Mixed[], name?: string): t.Mixed =>
  members.length === 1 ? members[0]! : t.union(members as [t.Mixed, t.Mixed], name)

const literalOf = (value: unknown): t.Mixed => {
  if (value === null) return t.null
  if (value === undefined) return t.undefined
  if (typeof value !== 'bigint') return t.literal(value as string | number | boolean)
  return withLimits(
    t.refinement(long, other => other === value, describeValue(value)),
    { min: value, max: value },
  )
}

/** zod's numbers leave out NaN and the infinities. */
const FINITE = t.refinement(t.number, Number.isFinite, 'finite number')

/** The formats that a column type already holds a value to. */
const TYPES_BY_FORMAT: Readonly<Record<string, t.Mixed | undefined>> = { safeint: int, int64: long, date }

const formatOf = (check: Check): string => checkDefinitionOf(check).format ?? ''

const scalarOf = (node: Node, type: 'string' | 'number' | 'bigint' | 'boolean' | 'date'): t.Mixed => {
  const formats = checksOf(node).map(formatOf)
  const codecs = {
    string: formats.includes('date') ? date : t.string,
    number: formats.some(format => /int/.test(format)) ? int : FINITE,
    bigint: long,
    boolean: t.boolean,
    date: timestamp,
  }
  return codecs[type]
}

/** Optional fields are `t.partial`s, in an intersection that keeps the order of the fields. */
const objectOf = (fields: readonly { name: string; codec: t.Mixed; isOptional: boolean }[]): t.Mixed => {
  const runs: (typeof fields)[number][][] = []
  for (const field of fields) {
    if (runs.at(-1)?.[0]!.isOptional === field.isOptional) runs.at(-1)!.push(field)
    else runs.push([field])
  }
  const parts = runs.map(run => {
    const props = Object.fromEntries(run.map(({ name, codec }) => [name, codec]))
    return run[0]!.isOptional ? t.partial(props) : t.type(props)
  })
  const name = `{ ${fields.map(field => `${describeName(field.name)}${field.isOptional ? '?' : ''}: ${field.codec.name}`).join(', ')} }`
  return parts.length > 1 ? t.intersection(parts as unknown as [t.Mixed, t.Mixed], name) : (parts[0] ?? t.type({}))
}

/** A tag's default cannot choose a member, and would hide the tag's values. */
const withoutDefault = (node: Node): Node => {
  const definition = definitionOf(node)
  return definition.type === 'default' ? definition.innerType : node
}

const readObject = (node: Node, { shape, catchall }: z.core.$ZodObjectDef, place: Place): t.Mixed => {
  const isStrict = catchall?._zod.def.type === 'never'
  if (catchall && !isStrict) {
    const problem = 'whose other keys no column would keep; use z.object or z.record, or wrap it in asJson(schema)'
    return refuse(node, place, 'a loose object', problem)
  }
  const codec = objectOf(
    Object.entries(shape).map(([name, field]) => ({
      name,
      codec: read(name === place.tag ? withoutDefault(field) : field, at(place, name)),
      isOptional: field._zod.optout === 'optional',
    })),
  )
  if (!isStrict) return codec
  const hasOnlyOwnKeys = z.superRefine<object>((value, context) => {
    const keys = Object.entries(value).flatMap(([key, part]) =>
      part === undefined || Object.hasOwn(shape, key) ? [] : key,
    )
    if (keys.length > 0) context.addIssue({ code: 'unrecognized_keys', keys })
  })
  return checked(codec, [hasOnlyOwnKeys as Check])
}

/** `t.record` drops a key that does not fit, where zod refuses it. */
const recordOf = (key: t.Mixed, value: t.Mixed): t.Mixed => {
  const { name, encode } = t.record(key, value)
  const is = (input: unknown): input is Record<string, unknown> =>
    isRecord(input) && Object.entries(input).every(([own, part]) => key.is(own) && value.is(part))
  const validate: t.Validate<unknown, Record<string, unknown>> = (input, context) => {
    if (!isRecord(input)) return t.failure(input, context)
    const [entries, errors]: [unknown[][], t.Errors] = [[], []]
    for (const [own, part] of Object.entries(input)) {
      const decode = (codec: t.Mixed, given: unknown): unknown => {
        const decoded = codec.validate(given, t.appendContext(context, own, codec, given))
        return isRight(decoded) ? decoded.right : errors.push(...decoded.left)
      }
      entries.push([decode(key, own), decode(value, part)])
    }
    return errors.length > 0 ? t.failures(errors) : t.success(Object.fromEntries(entries))
  }
  return new t.DictionaryType(name, is, validate, encode, key, value)
}

const readRecord = (node: Node, definition: z.core.$ZodRecordDef, place: Place): t.Mixed => {
  const { keyType, valueType, mode } = definition
  if (mode === 'loose') return refuse(node, place, 'a loose record')
  const value = read(valueType, at(place))
  // In a partial record, some versions of zod take the list off the key, and leave it on the one that it was copied from.
  const listed = keyType._zod.values ?? keyType._zod.parent?._zod.values
  if (listed) {
    const isOptional = Boolean(definition.partial) || !keyType._zod.values
    return objectOf(Array.from(listed, name => ({ name: String(name), codec: value, isOptional })))
  }
  if (keyType._zod.def.type !== 'number') return recordOf(read(keyType, at(place)), value)
  return refuse(node, place, 'a record with numbers as keys', "but an object's keys are strings; use z.map(key, value)")
}

const readTuple = (node: Node, { items, rest }: z.core.$ZodTupleDef, place: Place): t.Mixed => {
  if (rest || items.at(-1)?._zod.optout === 'optional') {
    const problem =
      'which has no column type; use z.array, or make its last parts nullable, or wrap it in asJson(schema)'
    return refuse(node, place, 'a tuple of varying length', problem)
  }
  return t.tuple(items.map((item, position) => read(item, at(place, position))) as [t.Mixed])
}

const readUnion = (node: Node, definition: z.core.$ZodUnionDef, place: Place): t.Mixed => {
  const { options, inclusive, discriminator: tag } = definition as z.core.$ZodUnionDef & { discriminator?: string }
  if (options.length === 0) return refuse(node, place, 'an empty union')
  const members = options.map(option => read(option, { ...at(place), tag }))
  const union = unionOf(members)
  if (inclusive !== false || tag !== undefined) return union
  return t.refinement(union, value => members.filter(member => member.is(value)).length === 1, `one of ${union.name}`)
}

/** zod gives a default without checking it, so it is a value of the codec even if no input like it would be taken. */
const readDefault = (node: Node, definition: z.core.$ZodDefaultDef | z.core.$ZodPrefaultDef, place: Place): t.Mixed => {
  const [inner, parse] = [read(definition.innerType, { ...place, isDefined: true }), parsing(node)]
  const is = (value: unknown): boolean =>
    inner.is(value) || (definition.type === 'default' && Object.is(value, definition.defaultValue))
  const codec = withValidate(inner, (input, context) => (input === undefined ? parse : inner.validate)(input, context))
  return Object.assign(codec, { is })
}

/** Files and sources may hold a pipe's output already, so an input of another type than the pipe takes is tried as that. */
const readPipe = (node: Node, { in: from, out }: z.core.$ZodPipeDef, place: Place): t.Mixed => {
  const given = codecIn(from)
  if (given) return given
  if (out._zod.def.type === 'transform') {
    const problem = 'whose type zod does not record; say what it gives, as in .transform(…).pipe(z.number())'
    return refuse(node, place, 'a transform', problem)
  }
  const output = read(out, at(place))
  return withValidate(output, (input, context) => {
    const result = z.safeParse(node, input)
    if (result.success) return t.success(result.data)
    const isOtherType = z.safeParse(from, input).error?.issues.some(({ code }) => code === 'invalid_type')
    return isOtherType && output.is(input)
      ? t.success(input)
      : t.failure(input, context, describeIssue(result.error.issues[0]!))
  })
}

const readCustom = (node: Node, place: Place): t.Mixed => {
  const { name } = (node._zod.bag.Class ?? {}) as { readonly name?: string }
  if (name === 'Uint8Array') return binary
  if (name === 'Date') return timestamp
  const problem =
    'which has no column type; use toZod(decimal(precision, scale)), or toZod(custom(base, decode, encode))'
  return refuse(node, place, name === undefined ? 'z.custom()' : `an instance of ${name}`, problem)
}

const readKind = (node: Node, place: Place): t.Mixed => {
  const definition = definitionOf(node)
  switch (definition.type) {
    case 'string':
    case 'number':
    case 'bigint':
    case 'boolean':
    case 'date':
      return scalarOf(node, definition.type)
    case 'null':
      return t.null
    case 'undefined':
    case 'void':
      return t.undefined
    case 'enum':
    case 'literal':
      return node._zod.values!.size > 0
        ? unionOf(Array.from(node._zod.values!, literalOf))
        : refuse(node, place, 'an empty enum')
    case 'template_literal':
      return checked(t.string, [z.regex(node._zod.pattern!) as Check])
    case 'object':
      return readObject(node, definition, place)
    case 'array':
      return t.array(read(definition.element, at(place)))
    case 'tuple':
      return readTuple(node, definition, place)
    case 'record':
      return readRecord(node, definition, place)
    case 'map':
      return mapOf(read(definition.keyType, at(place)), read(definition.valueType, at(place)))
    case 'union':
      return readUnion(node, definition, place)
    case 'intersection':
      return t.intersection([read(definition.left, at(place)), read(definition.right, at(place))])
    case 'nullable': {
      const inner = read(definition.innerType, place)
      return t.union([t.null, inner], `${inner.name} | null`)
    }
    case 'optional': {
      const inner = read(definition.innerType, place)
      if (place.isDefined) return inner
      // A default inside still applies, but a catch does not.
      const hasDefault = definition.innerType._zod.optin && z.safeParse(node, undefined).data !== undefined
      return t.union(hasDefault ? [inner, t.undefined] : [t.undefined, inner], `${inner.name} | undefined`)
    }
    case 'nonoptional':
      return read(definition.innerType, { ...place, isDefined: true })
    case 'readonly':
      return read(definition.innerType, place)
    case 'lazy':
      return read((node as z.core.$ZodLazy)._zod.innerType, place)
    case 'default':
    case 'prefault':
      return readDefault(node, definition, place)
    case 'catch': {
      const [inner, parse] = [read(definition.innerType, place), parsing(node)]
      return withValidate(inner, (input, context) => {
        const decoded = inner.validate(input, context)
        return isRight(decoded) ? decoded : parse(input, context)
      })
    }
    case 'pipe':
      return readPipe(node, definition, place)
    case 'custom':
      return readCustom(node, place)
    case 'set':
      return refuse(
        node,
        place,
        'a set',
        'which has no column type; use z.array, or toZod(custom(base, decode, encode))',
      )
    default:
      return refuse(node, place, `z.${definition.type}()`)
  }
}

/** zod would turn a missing value into 0, "null" or the start of 1970. */
const coercing = (node: Node, codec: t.Mixed, parse = parsing(node)): t.Mixed =>
  withValidate(codec, (input, context) => (input === null || input === undefined ? t.failure : parse)(input, context))

const recursion = (own: { codec?: t.Mixed }): t.Mixed =>
  new t.RecursiveType(
    'itself',
    (value): value is unknown => own.codec!.is(value),
    (input, context) => own.codec!.validate(input, context),
    value => own.codec!.encode(value),
    () => own.codec ?? t.unknown,
  )

/** A schema that is made by a function can recur without ever meeting itself. */
const DEEPEST = 200

const isAsync = (check: Check): boolean => checkDefinitionOf(check).fn?.constructor.name === 'AsyncFunction'

const read = (node: Node, place: Place): t.Mixed => {
  const enclosing = place.above.get(node)
  if (enclosing || place.above.size > DEEPEST) {
    const opaque = refuse(
      node,
      place,
      'recursive',
      'which no column type is; wrap the schema that holds it in asJson(schema)',
    )
    return enclosing ? recursion(enclosing) : opaque
  }
  const own: { codec?: t.Mixed } = {}
  const base = readKind(node, { ...place, above: new Map(place.above).set(node, own) })
  // `z.instanceof` is its own check, and fails for bytes from another realm.
  const checks = checksOf(node).filter(
    check => TYPES_BY_FORMAT[formatOf(check)] !== base && !(base === binary && check === (node as unknown)),
  )
  if (checks.some(isAsync)) report(place, 'refined by an async function', `but ${ASYNC}`)
  const codec = checked(base, checks)
  return (own.codec = 'coerce' in node._zod.def && node._zod.def.coerce ? coercing(node, codec) : codec)
}

/** A schema's codec, and the reasons why parts of it have no column type. */
export const translate = (node: Node): { readonly codec: t.Mixed; readonly issues: readonly SchemaIssue[] } => {
  const issues: SchemaIssue[] = []
  return { codec: read(node, { steps: [], issues, above: new Map() }), issues }
}
