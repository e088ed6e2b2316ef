import { Decimal } from 'decimal.js'
import { chain, isLeft, map, tryCatch } from 'fp-ts/lib/Either.js'
import * as O from 'fp-ts/lib/Option.js'
import * as t from 'io-ts'
import { bytesOfBase64 } from '../base64'
import { SchemaError } from '../errors'
import type { CalendarDate } from './calendar'
import { describeSchema } from './describe'
import { scalarEncoder } from './encode-scalar'
import { formatFineTime, parseFineTime } from './fine-times'
import { canonicalJson } from './json-text'
import { decimalSchema, fineTimeSchema, MAX_DECIMAL_PRECISION, simple } from './schema'
import type { DecimalType, Schema, SimpleKind, SimpleType, TimeUnit } from './schema'
import { isMap, isRecord, isVector } from './user-value'

/** Any io-ts codec whose values are `A`. */
export interface Codec<A = unknown> {
  readonly _A: A
  readonly name: string
  readonly is: t.Is<A>
}

/** How one of this module's codecs is stored. It is data, so that another copy of the library can read it too. */
export type Storage =
  | { readonly as: 'schema'; readonly schema: Schema }
  | { readonly as: 'map'; readonly key: Codec; readonly value: Codec }
  | { readonly as: 'option'; readonly value: Codec }
  | {
      readonly as: 'custom'
      readonly base: Codec
      readonly toBase: (value: never) => unknown
      readonly fromBase: (base: never) => unknown
      /** For `json`, the codec whose values the text carries. */
      readonly carries?: Codec
    }

export const STORED_TAG = 'TwinframeType'

const storedAs = <A, O>(storage: Storage, codec: t.Type<A, O>): t.Type<A, O> =>
  Object.assign(codec, { _tag: STORED_TAG, storage })

/** A codec of `A` that decodes what `base` does, and then converts it. A conversion that throws is a failure. */
const converted = <A, B, O>(
  name: string,
  is: t.Is<A>,
  base: t.Type<B, O>,
  fromBase: (base: B) => A,
  toBase: (value: A) => B,
): t.Type<A, O> =>
  new t.Type(
    name,
    is,
    (input, context) =>
      chain((value: B) =>
        tryCatch(
          () => fromBase(value),
          (): t.Errors => [{ value: input, context }],
        ),
      )(base.validate(input, context)),
    value => base.encode(toBase(value)),
  )

/** The same codec, which also takes a value that is decoded already. */
const orDecoded = <A, O>(codec: t.Type<A, O>): t.Type<A, O> =>
  new t.Type(
    codec.name,
    codec.is,
    (input, context) => {
      const decoded = codec.is(input) ? t.success(input) : codec.validate(input, context)
      return isLeft(decoded) || codec.is(decoded.right) ? decoded : t.failure(input, context)
    },
    codec.encode,
  )

/** The codec of a scalar column type. Its `kind` lets the compiler tell `int` from `float` and `t.number`. */
export interface ScalarCodec<Kind extends string, A, O = A> extends t.Type<A, O> {
  readonly kind: Kind
}

/** A scalar's codec encodes to JSON, so that `json` can carry it, and decodes that or a value as it is. */
const scalar = <Kind extends string, A, O>(
  schema: Schema<SimpleType | DecimalType> & { readonly kind: Kind },
  json: t.Type<O>,
  fromJson: (json: O) => A,
  toJson: (value: A) => O,
): ScalarCodec<Kind, A, O> => {
  const encode = scalarEncoder(schema)
  const is = (value: unknown): value is A => encode(value) !== undefined
  const codec = orDecoded(converted(describeSchema(schema), is, json, fromJson, toJson))
  return Object.assign(storedAs({ as: 'schema', schema }, codec), { kind: schema.kind })
}

const of = <Kind extends SimpleKind>(kind: Kind) => ({ kind, nullable: false })

const textLike = (pattern: RegExp): t.Type<string> => t.refinement(t.string, text => pattern.test(text))

/** A safe integer. To TypeScript it is a plain `number`. */
export const int: ScalarCodec<'int', number> = scalar(of('int'), t.number, t.identity, t.identity)

/** A 64-bit integer. */
export const long: ScalarCodec<'long', bigint, string> = scalar(of('long'), textLike(/^-?\d+$/), BigInt, String)

/** A number that is rounded to 32 bits as it enters a pipeline. */
export const float: ScalarCodec<'float', number> = scalar(of('float'), t.number, t.identity, t.identity)

/** A day, written `'2025-06-30'`. */
export const date: ScalarCodec<'date', CalendarDate, string> = scalar(
  of('date'),
  t.string,
  text => text as CalendarDate,
  String,
)

/** An instant, to the millisecond. */
export const timestamp: ScalarCodec<'timestamp', Date, string> = scalar(
  of('timestamp'),
  textLike(/^\d{4}-\d\d-\d\dT[\d:.]+(Z|[+-]\d\d:\d\d)$/),
  text => new Date(text),
  instant => instant.toISOString(),
)

const fineTime = (unit: TimeUnit): ScalarCodec<'long', bigint, string> =>
  scalar(
    fineTimeSchema(unit),
    t.refinement(t.string, text => parseFineTime(text, unit) !== undefined),
    text => parseFineTime(text, unit)!,
    ticks => formatFineTime(ticks, unit),
  )

/** An instant, as a `bigint` of microseconds since 1970. It is a `long` in a pipeline, and a timestamp in a file. */
export const timestampMicros: ScalarCodec<'long', bigint, string> = fineTime('microsecond')

/** An instant from 1677 to 2262, as a `bigint` of nanoseconds since 1970. Otherwise it is like `timestampMicros`. */
export const timestampNanos: ScalarCodec<'long', bigint, string> = fineTime('nanosecond')

/** Bytes. */
export const binary: ScalarCodec<'binary', Uint8Array, string> = scalar<'binary', Uint8Array, string>(
  of('binary'),
  t.string,
  bytesOfBase64,
  bytes => btoa(Array.from(bytes, byte => String.fromCharCode(byte)).join('')),
)

/**
 * An exact number of up to `precision` digits, `scale` of them after the point.
 *
 * @example const Price = decimal(12, 2)
 */
export const decimal = (precision: number, scale: number): ScalarCodec<'decimal', Decimal, string> => {
  const whole = Number.isInteger(precision) && Number.isInteger(scale)
  if (!whole || precision < 1 || precision > MAX_DECIMAL_PRECISION || scale < 0 || scale > precision) {
    const rule = `the precision must be a whole number from 1 to ${MAX_DECIMAL_PRECISION}, and the scale from 0 to the precision`
    throw new SchemaError('decimal', [{ message: `${rule}, but they are ${precision} and ${scale}` }])
  }
  return scalar(
    decimalSchema(precision, scale),
    t.string,
    text => new Decimal(text),
    value => value.toFixed(scale),
  )
}

/** Doubles in a `Float64Array`. */
export const vector: t.Type<Float64Array, number[]> = storedAs(
  { as: 'schema', schema: { kind: 'array', form: 'vector', element: simple('double'), nullable: false } },
  orDecoded(
    converted<Float64Array, number[], number[]>(
      'vector',
      isVector,
      t.array(t.number),
      numbers => new Float64Array(numbers),
      numbers => Array.from(numbers),
    ),
  ),
)

/** A `Map`. Its keys are compared by structure, cannot be null, and come out of a pipeline in ascending order. */
export const mapOf = <K, KO, V, VO>(key: t.Type<K, KO>, value: t.Type<V, VO>): t.Type<Map<K, V>, [KO, VO][]> => {
  const entries = t.array(t.tuple([key, value]))
  const codec = converted(
    `Map<${key.name}, ${value.name}>`,
    (input): input is Map<K, V> => isMap(input) && entries.is([...input]),
    entries,
    pairs => new Map(pairs),
    pairs => [...pairs],
  )
  return storedAs({ as: 'map', key, value }, orDecoded(codec))
}

/** A value or `null`. */
export const nullable = <C extends t.Mixed>(codec: C): t.UnionC<[C, t.NullC]> => t.union([codec, t.null])

/** An fp-ts `Option`. To a column expression, `none` is null. */
export const option = <A, O>(value: t.Type<A, O>): t.Type<O.Option<A>, O.Option<O>> =>
  storedAs(
    { as: 'option', value },
    new t.Type(
      `Option<${value.name}>`,
      (input): input is O.Option<A> =>
        isRecord(input) && (input._tag === 'None' || (input._tag === 'Some' && value.is(input.value))),
      (input, context) => {
        if (isRecord(input) && input._tag === 'None') return t.success(O.none)
        if (!isRecord(input) || input._tag !== 'Some') return t.failure(input, context)
        return map(O.some<A>)(value.validate(input.value, t.appendContext(context, 'value', value, input.value)))
      },
      O.map(value.encode),
    ),
  )

/**
 * A type of your own, stored as `base`. Two values are equal when they encode to equal ones.
 *
 * @example const Link = custom(t.string, text => new URL(text), url => url.href)
 */
export const custom = <A, B, O>(
  base: t.Type<B, O>,
  decode: (stored: B) => A,
  encode: (value: A) => B,
  name = `custom(${base.name})`,
): t.Type<A, O> => {
  const is = (value: unknown): value is A => O.exists(base.is)(O.tryCatch(() => encode(value as A)))
  return storedAs({ as: 'custom', base, toBase: encode, fromBase: decode }, converted(name, is, base, decode, encode))
}

/**
 * Carries the values of any codec, such as a recursive type or a union of unlike types, as JSON text.
 *
 * @example const Setting = json(t.union([t.string, t.number]))
 */
export const json = <A, O>(codec: t.Type<A, O>): t.Type<A, O> => {
  const toBase = (value: A): string => {
    if (!codec.is(value)) throw new TypeError('its codec refuses it')
    return canonicalJson(codec.encode(value))
  }
  const fromBase = (text: string): A => {
    const decoded = codec.decode(JSON.parse(text))
    if (isLeft(decoded)) throw new TypeError('its codec refuses it')
    return decoded.right
  }
  return storedAs(
    { as: 'custom', base: t.string, toBase, fromBase, carries: codec },
    new t.Type(`json(${codec.name})`, codec.is, codec.validate, codec.encode),
  )
}
