// Rows that come as a codec encodes them, with '1.50' for a decimal, are put through the codec's own `decode`.
import { isRight } from 'fp-ts/lib/Either.js'
import type * as t from 'io-ts'
import type { Codec } from './codecs'
import { Misfit } from './misfit'
import { undecodedSchema, type Entry } from './own-decoding'
import type { Schema } from './schema'
import { isRecord } from './user-value'

const isOptional = ({ missing }: Schema): boolean => missing === 'absent' || missing === 'undefined'

/** Drivers give null for an optional field, which any source takes, but io-ts does not. Undefined if there is none. */
const nullRemover = (schema: Schema): Entry | undefined => {
  const inner = schema.custom ? undefined : innerNullRemover(schema)
  if (!isOptional(schema)) return inner
  return value => (value === null ? undefined : inner ? inner(value) : value)
}

const innerNullRemover = (schema: Schema): Entry | undefined => {
  if (schema.kind === 'array') {
    const remove = nullRemover(schema.element)
    return remove && (value => (Array.isArray(value) ? value.map(remove) : value))
  }
  if (schema.kind !== 'struct' || schema.form !== 'record') return undefined
  const fields = schema.fields.flatMap(({ name, schema: field }) => {
    const remove = nullRemover(field)
    return remove ? [{ name, remove }] : []
  })
  if (fields.length === 0) return undefined
  return value => {
    if (!isRecord(value)) return value
    let record = value
    for (const { name, remove } of fields) {
      const part = remove(value[name])
      if (!Object.is(part, value[name])) record = { ...record, [name]: part }
    }
    return record
  }
}

/** An error's path through the value, and the codec at its end. A union's or an intersection's members are no steps. */
const placeOf = ({ context }: t.ValidationError): { steps: (string | number)[]; expected: string } => {
  const entries = context.filter((_, index) => index > 0 && !('types' in innermost(context[index - 1]!.type)))
  const steps = entries.map(entry => {
    const holder = context[context.indexOf(entry) - 1]!.actual
    return Array.isArray(holder) ? Number(entry.key) : entry.key
  })
  return { steps, expected: (entries.at(-1) ?? context[0])?.type.name ?? 'another value' }
}

/** A codec without the wrappers that add no step to a path. A tuple's `types` are steps, so it counts as having none. */
const innermost = (codec: object): object => {
  const { _tag, type } = codec as { readonly _tag?: string; readonly type?: object }
  if (_tag === 'TupleType') return {}
  return ['RefinementType', 'ReadonlyType', 'ExactType', 'RecursiveType'].includes(_tag ?? '')
    ? innermost(type!)
    : codec
}

/** The deepest error tells most, since the others are of members of a union that the value was not meant for. */
const misfitOf = (errors: t.Errors, row: unknown): Misfit => {
  const found = errors.map(error => ({ ...error, ...placeOf(error) }))
  const depth = found.reduce((deepest, { steps }) => Math.max(deepest, steps.length), 0)
  const deepest = found.filter(({ steps }) => steps.length === depth)
  const error = deepest.find(({ message }) => message) ?? deepest[0]
  if (!error) return new Misfit('a value that its codec decodes', row)
  const misfit = new Misfit(error.expected, error.value, error.message && { message: error.message })
  misfit.steps.push(...error.steps)
  return misfit
}

/** Turns a row's JSON form into the row, or throws a `Misfit`. `schema` is the codec's. */
export const jsonFormEntry = (codec: Codec, schema: Schema): Entry => {
  const withoutNulls = nullRemover(undecodedSchema(schema))
  return row => {
    const decoded = (codec as t.Mixed).decode(withoutNulls ? withoutNulls(row) : row)
    if (isRight(decoded)) return decoded.right
    throw misfitOf(decoded.left, row)
  }
}
