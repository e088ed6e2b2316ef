import type { URIS } from 'fp-ts/HKT'
import type { Origin } from '../../errors'
import { input } from '../../expression/build'
import type { Expression, PlainFunction } from '../../expression/expression'
import type { Codec } from '../../schema/codecs'
import { schemaOf } from '../../schema/from-codec'
import { arraySchema, simple, type Schema } from '../../schema/schema'
import { describeValue } from '../../schema/user-value'
import { applied, mistake, originOf, type Relation } from '../relation'
import { keepWhere } from './columns'

export const plainFunction = (
  apply: unknown,
  parameters: readonly Schema[],
  result: Schema,
  origin: Origin,
): PlainFunction => {
  if (typeof apply !== 'function') {
    const advice = origin.verb === 'filter' ? '; for a column, use where' : ''
    throw mistake(origin, `expected a function, but got ${describeValue(apply)}${advice}`)
  }
  return { apply: apply as PlainFunction['apply'], parameters, result, origin }
}

/** The schema of what a verb's function returns. */
export const resultSchema = (codec: Codec, origin: Origin): Schema => {
  if (typeof codec !== 'function') return schemaOf(codec, origin.verb)
  throw mistake(origin, `the codec of the function's result comes first: ${origin.verb}(codec, f)`)
}

/** A function of the whole row, as a column. */
export const ofRow = (row: Schema, f: unknown, schema: Schema, origin: Origin): Expression => ({
  kind: 'udf',
  schema,
  fn: plainFunction(f, [row], schema, origin),
  operands: [input(row)],
})

export const apply = <F extends URIS>(
  verb: 'map' | 'flatMap',
  rows: Relation<F>,
  codec: Codec,
  f: unknown,
): Relation<F> => {
  const origin = originOf(verb)
  const schema = resultSchema(codec, origin)
  const fn = plainFunction(f, [rows.schema], verb === 'map' ? schema : arraySchema(schema), origin)
  return applied(verb, { schema, origin, fn }, [rows])
}

export const filter = <F extends URIS>(rows: Relation<F>, predicate: unknown): Relation<F> => {
  const origin = originOf('filter')
  return keepWhere(rows, ofRow(rows.schema, predicate, simple('boolean'), origin), origin)
}
