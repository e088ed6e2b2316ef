import type { URIS } from 'fp-ts/HKT'
import type { Origin } from '../../errors'
import type { Expression } from '../../expression/expression'
import type { Codec } from '../../schema/codecs'
import { schemaOf } from '../../schema/from-codec'
import { arraySchema, tupleSchema } from '../../schema/schema'
import { isRecord } from '../../schema/user-value'
import { applied, nameOrValue, originOf, requireSameEngine, resolve, type Relation } from '../relation'
import { countRows, reduce } from './aggregate'
import { ofRow, plainFunction, resultSchema } from './plain-functions'
import { asShared, sharedType } from './sets'

export interface Keyed<F extends URIS> {
  readonly rows: Relation<F>
  readonly key: Expression
}

export const groupByKey = <F extends URIS>(rows: Relation<F>, keyOrCodec: unknown, f: unknown): Keyed<F> => {
  const origin = originOf('groupByKey')
  if (f === undefined) return { rows, key: resolve(rows, origin, resolver => nameOrValue(resolver, keyOrCodec)) }
  return { rows, key: ofRow(rows.schema, f, schemaOf(keyOrCodec as Codec, origin.verb), origin) }
}

export const countGroups = <F extends URIS>({ rows, key }: Keyed<F>): Relation<F> => {
  const origin = originOf('count')
  return reduce(rows, [key], [countRows(origin)], origin)
}

export const reduceGroups = <F extends URIS>({ rows, key }: Keyed<F>, combine: unknown): Relation<F> => {
  const origin = originOf('reduceGroups')
  const concat = isRecord(combine) && typeof combine.concat === 'function' ? combine.concat.bind(combine) : combine
  const fn = plainFunction(concat, [rows.schema, rows.schema], rows.schema, origin)
  const schema = tupleSchema([key.schema, rows.schema])
  return applied('groupByKey', { schema, origin, keys: [key], mode: 'reduce', fn }, [rows, [1]])
}

/** Hands a function each key, with its rows from each of the inputs. */
export const applyToGroups = <F extends URIS>(
  mode: 'map' | 'flatMap',
  inputs: readonly Keyed<F>[],
  codec: Codec,
  f: unknown,
  origin: Origin,
): Relation<F> => {
  const relations = inputs.map(({ rows }) => rows)
  const first = relations[0]!
  for (const other of relations) requireSameEngine(first, other, origin)
  const keyType = inputs.map(({ key }) => key.schema).reduce((a, b) => sharedType(a, b, origin, 'the key'))
  const keys = inputs.map(({ key }) => asShared(key, keyType, origin))

  const schema = resultSchema(codec, origin)
  const parameters = [keyType, ...relations.map(rows => arraySchema(rows.schema))]
  const fn = plainFunction(f, parameters, mode === 'map' ? schema : arraySchema(schema), origin)
  return applied('groupByKey', { schema, origin, keys, mode, fn }, ...relations.map(rows => [rows] as const))
}
