import type { URIS } from 'fp-ts/HKT'
import { unknownName } from '../columns/suggestions'
import type { ComputationEngine } from '../engine/computation-engine'
import type * as op from '../engine/operations'
import { SchemaError, type Origin, type SchemaIssue } from '../errors'
import type { Codec } from '../schema/codecs'
import { schemaOf } from '../schema/from-codec'
import { jsonFormEntry } from '../schema/json-form'
import { hasOwnDecoding } from '../schema/own-decoding'
import { simple, variantsOf } from '../schema/schema'
import { describeValue, isRecord } from '../schema/user-value'
import { Dataset } from './dataset'
import { decodingSource, encodedSource } from './decoding-source'
import { describeArgument, mistake, originOf, requireRecord, sourceRelation } from './relation'

export const sourceOrigin = (verb: string, engine: unknown): Origin => {
  const origin = originOf(verb)
  if (isRecord(engine) && typeof engine.from === 'function') return origin
  throw mistake(origin, `the first argument must be an engine, but it is ${describeArgument(engine)}`)
}

export const datasetFrom = <F extends URIS, A>(engine: ComputationEngine<F>, source: op.Source): Dataset<F, A> => {
  // An engine may take columns one at a time, and so never see the whole row that a refinement or a union is of.
  const needsWholeRows =
    hasOwnDecoding(source.schema) ||
    (source.kind === 'columns' && (source.schema.refinement ?? variantsOf(source.schema)))
  return new Dataset(
    needsWholeRows ? decodingSource(engine, source) : sourceRelation(engine, source, engine.from(source)),
  )
}

export const isIterable = (value: unknown): value is Iterable<unknown> =>
  typeof value === 'object' && value !== null && Symbol.iterator in value

const SOURCE_OPTIONS = {
  decode: ['true or false', (value: unknown) => typeof value === 'boolean'],
  signal: ['an AbortSignal', (value: unknown) => typeof (value as AbortSignal | null)?.throwIfAborted === 'function'],
  onProgress: ['a function', (value: unknown) => typeof value === 'function'],
} as const

export const checkSourceOptions = (options: unknown, known: (keyof typeof SOURCE_OPTIONS)[], origin: Origin): void => {
  if (!isRecord(options)) throw mistake(origin, `the options must be an object, but they are ${describeValue(options)}`)
  for (const [given, value] of Object.entries(options)) {
    const name = known.find(each => each === given)
    if (!name) throw mistake(origin, `there is no option ${describeValue(given)}; it takes ${known.join(', ')}`)
    const [expected, fits] = SOURCE_OPTIONS[name]
    if (value !== undefined && !fits(value))
      throw mistake(origin, `${name} must be ${expected}, but it is ${describeValue(value)}`)
  }
}

/**
 * A dataset of rows in memory. An action reads them and checks them against the codec, so an array is not copied.
 * With `decode`, the rows are in the codec's JSON form, with '1.50' for a decimal.
 *
 * @example from(arrayEngine, t.type({ id: int }), [{ id: 1 }, { id: 2 }])
 */
export const from = <F extends URIS, C extends Codec, Decodes extends boolean = false>(
  engine: ComputationEngine<F>,
  codec: C,
  rows: Iterable<[Decodes] extends [true] ? unknown : C['_A']>,
  options: { readonly decode?: Decodes } = {},
): Dataset<F, C['_A']> => {
  const origin = sourceOrigin('from', engine)
  const schema = schemaOf(codec, origin.verb)
  checkSourceOptions(options, ['decode'], origin)
  if (!isIterable(rows)) {
    const found = Symbol.asyncIterator in Object(rows) ? 'an async iterable; use fromAsync' : describeArgument(rows)
    throw mistake(origin, `the rows must be an array, but they are ${found}`)
  }
  const source: op.Source = { kind: 'rows', schema, origin, rows: Array.isArray(rows) ? rows : Array.from(rows) }
  return options.decode
    ? new Dataset(encodedSource(engine, source, jsonFormEntry(codec, schema)))
    : datasetFrom(engine, source)
}

export const isArrayOrTyped = (value: unknown): value is ArrayLike<unknown> =>
  Array.isArray(value) || (ArrayBuffer.isView(value) && 'length' in value)

/**
 * A dataset of records, from an array or a typed array for each field.
 *
 * @example fromColumns(engine, t.type({ id: int, x: t.number }), { id: new Int32Array([1, 2]), x: [0.5, 1.5] })
 */
export const fromColumns = <F extends URIS, C extends Codec<object>>(
  engine: ComputationEngine<F>,
  codec: C,
  columns: { readonly [Name in keyof C['_A']]: ArrayLike<C['_A'][Name]> },
): Dataset<F, C['_A']> => {
  const origin = sourceOrigin('fromColumns', engine)
  const schema = schemaOf(codec, origin.verb)
  const fields = requireRecord(schema, origin)
  if (!isRecord(columns)) throw mistake(origin, `expected { name: values }, but got ${describeArgument(columns)}`)

  const byName = new Map<string, unknown>(Object.entries(columns))
  const first = fields.find(({ name }) => isArrayOrTyped(byName.get(name)))?.name
  const length = first === undefined ? 0 : (byName.get(first) as ArrayLike<unknown>).length
  const issues = fields.flatMap(({ name, schema: { missing } }): SchemaIssue[] => {
    const values = byName.get(name)
    const issue = (problem: string) => [{ message: `the column ${JSON.stringify(name)} ${problem}`, column: name }]
    if (values === undefined) return missing === 'absent' ? [] : [unknownName(name, [...byName.keys()])]
    if (!isArrayOrTyped(values)) return issue(`must be an array or a typed array, but it is ${describeValue(values)}`)
    return values.length === length ? [] : issue(`has ${values.length} values, but "${first}" has ${length}`)
  })
  if (issues.length > 0) {
    throw new SchemaError(
      origin.verb,
      issues.map(issue => ({ ...issue, location: origin.site() })),
    )
  }
  const arrays = fields.map(({ name }) => (byName.get(name) ?? Array.from({ length })) as ArrayLike<unknown>)
  return datasetFrom(engine, { kind: 'columns', schema, origin, columns: arrays, length })
}

/** The whole numbers from `start` up to, but not including, `end`. */
export const range = <F extends URIS>(engine: ComputationEngine<F>, start: number, end: number): Dataset<F, number> => {
  const origin = sourceOrigin('range', engine)
  if (!Number.isSafeInteger(start) || !Number.isSafeInteger(end)) {
    const found = `${describeValue(start)} and ${describeValue(end)}`
    throw mistake(origin, `the start and the end must be whole numbers, but they are ${found}`)
  }
  return datasetFrom(engine, {
    kind: 'range',
    schema: simple('int'),
    origin,
    start: start + 0,
    end: Math.max(start, end),
  })
}
