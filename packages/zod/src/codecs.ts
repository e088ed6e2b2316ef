import { isRight } from 'fp-ts/lib/Either.js'
import type * as t from 'io-ts'
import { z } from 'zod'
import { SchemaError } from '@twinframe/core/errors'
import { json, type Codec } from '@twinframe/core/schema/codecs'
import { notACodec } from '@twinframe/core/schema/foreign'
import { schemaIssues, schemaOf } from '@twinframe/core/schema/from-codec'
import { describeValue } from '@twinframe/core/schema/user-value'
import { CODEC, type Node } from './definitions'
import { translate, WAY_OUT } from './translate'

const requireZod = (verb: string, schema: unknown): Node => {
  if (Object(schema)._zod) return schema as Node
  const found =
    notACodec(schema)?.found ?? `the codec ${describeValue((schema as Codec).name)}, which needs no conversion`
  throw new SchemaError(verb, [{ message: `expected a schema of zod 4, but got ${found}`, found }])
}

const codecs = new WeakMap<object, t.Mixed>()

/**
 * The codec of a zod schema's output, with all its checks. A field that has no column type is a `SchemaError`.
 *
 * @example const Order = fromZod(z.object({ id: z.int(), total: toZod(decimal(12, 2)) }))
 */
export const fromZod = <S extends z.core.$ZodType>(schema: S): t.Type<z.output<S>, unknown> => {
  if (!codecs.has(schema)) {
    const { codec, issues } = translate(requireZod('fromZod', schema))
    const all = [...issues, ...schemaIssues(codec, WAY_OUT)]
    // What zod's reading refused is also refused as a codec, along with whatever holds it.
    const distinct = all.filter(({ column }, index) => all.findIndex(other => other.column === column) === index)
    if (distinct.length > 0) throw new SchemaError('fromZod', distinct)
    codecs.set(schema, codec)
  }
  return codecs.get(schema) as t.Type<z.output<S>, unknown>
}

/**
 * A zod schema for a column type that zod has no word for. It parses a value, or the value's JSON form.
 *
 * @example z.object({ price: toZod(decimal(12, 2)).nullable(), day: toZod(date) })
 */
export const toZod = <A, O>(codec: t.Type<A, O>): z.ZodType<A, A | O> => {
  schemaOf(codec, 'toZod')
  const error = `Invalid input: expected ${codec.name}`
  const marked = { error, [CODEC]: codec }
  const input = z.custom<A | O>(value => codec.is(value) || isRight(codec.decode(value)), marked)
  return z.codec(input, z.custom<A>(codec.is, { error }), {
    decode: value => (codec.is(value) ? value : (codec.decode(value) as { readonly right: A }).right),
    encode: codec.encode,
  })
}

/**
 * The same values, stored as JSON text: the way to carry a recursive schema, `z.unknown()` or a union of unlike types.
 *
 * @example z.object({ id: z.int(), details: asJson(z.record(z.string(), z.unknown())) })
 */
export const asJson = <S extends z.core.$ZodType>(schema: S): z.ZodType<z.output<S>, unknown> =>
  toZod(json(translate(requireZod('asJson', schema)).codec as t.Type<z.output<S>, unknown>))
