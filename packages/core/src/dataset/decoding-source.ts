// A source whose codec decodes in a way of its own. Engines know nothing of that, so its rows are given a custom type
// whose way to its base is that decoding, and the type is then taken off again.
import type { URIS } from 'fp-ts/HKT'
import { identity } from 'fp-ts/lib/function.js'
import { some, toUndefined, type Option } from 'fp-ts/lib/Option.js'
import type { ComputationEngine } from '../engine/computation-engine'
import type * as op from '../engine/operations'
import { recordAt } from '../engine/source-values'
import { field, input } from '../expression/build'
import { boxed } from '../schema/combine'
import { describeSchema } from '../schema/describe'
import { encoder } from '../schema/encode'
import { decodedSchema, entry, type Entry } from '../schema/own-decoding'
import type { Schema } from '../schema/schema'
import { warn } from '../warnings'
import { project, sourceRelation, type Relation } from './relation'

/** Rows in memory have their codec's type, so they may have been through its decoding already. */
export const warningEntry = ({ schema, origin }: op.Operation): Entry => {
  let hasWarned = false
  return entry(schema, change => {
    const problem = `its codec's validate turns ${change}, and would not keep that. Give the rows as they were before any decoding`
    if (!hasWarned) warn(origin, problem)
    hasWarned = true
  })
}

export const decodingSource = <F extends URIS>(engine: ComputationEngine<F>, source: op.Source): Relation<F> => {
  const { origin } = source
  const schema = decodedSchema(source.schema)
  const { custom, refinement, ...type } = schema
  const [enter, check, isOption] = [warningEntry(source), encoder(schema), schema.missing === 'option']
  const toBase = (given: unknown): unknown => {
    const row = source.kind === 'columns' ? recordAt(source, given as number) : given
    const whole = enter(isOption ? some(row) : row)
    if (refinement) check(whole)
    const decoded = isOption ? toUndefined(whole as Option<unknown>) : whole
    return custom ? custom.toBase(decoded) : decoded
  }
  const entering: Schema = {
    ...type,
    custom: { name: describeSchema(schema), toBase, fromBase: custom?.fromBase ?? identity },
  }
  // Columns are read a row at a time too: the engine is given the rows' positions.
  const data = engine.from(
    source.kind === 'columns'
      ? { kind: 'rows', schema: entering, origin, rows: Array.from({ length: source.length }, (_, row) => row) }
      : { ...source, schema: entering },
  )
  const entered = sourceRelation(engine, { schema: entering, origin }, data)
  return sourceRelation(engine, { schema, origin }, project(entered, input(schema), origin).data)
}

/** Rows in another form than their codec's values, which `enter` turns into those. In a box, even a null goes through it. */
export const encodedSource = <F extends URIS>(
  engine: ComputationEngine<F>,
  source: op.Source,
  enter: Entry,
): Relation<F> => {
  const schema = decodedSchema(source.schema)
  const entering: Schema = {
    ...boxed(schema),
    custom: { name: describeSchema(schema), toBase: enter, fromBase: identity },
  }
  const { origin } = source
  const boxes = sourceRelation(engine, { schema: entering, origin }, engine.from({ ...source, schema: entering }))
  return sourceRelation(engine, { schema, origin }, project(boxes, field(input(entering), 0), origin).data)
}
