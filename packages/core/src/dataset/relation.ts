// A relation is what a `Dataset` holds: an engine's data, with the schema and the plan that core keeps beside it. Each
// verb makes a new one from others through the functions here.
import type { Kind, URIS } from 'fp-ts/HKT'
import { resolving, type Resolver, type Scope } from '../columns/resolver'
import type { ComputationEngine } from '../engine/computation-engine'
import type * as op from '../engine/operations'
import { describeOrigin, PipelineError, SchemaError, type Origin } from '../errors'
import type { Expression } from '../expression/expression'
import { captureSite } from '../expression/site'
import { describeSchema } from '../schema/describe'
import type { Field, Schema } from '../schema/schema'
import { describeValue } from '../schema/user-value'
import { EMPTY_BAG, itemsIn, mergeBags, type Bag } from './bag'
import { locate, type Ancestry, type Parent } from './ancestry'
import type { Leaf, Lease, OwnPlan } from './plan'
import { keptBy, type UniqueKey } from './unique-key'

/** A dataset without its row type: what the verbs work on. */
export interface Relation<F extends URIS> {
  readonly engine: ComputationEngine<F>
  readonly schema: Schema
  readonly data: Kind<F, unknown>
  readonly plan: OwnPlan
  readonly ancestry: Ancestry
  /** The cached results that it reads. */
  readonly leases: Bag<Lease>
  /** What readers noted of the files behind it, for writers to keep clear of. Core only hands these on. */
  readonly readings: Bag<object>
  readonly uniqueKey?: UniqueKey
}

/** Where a `Dataset` keeps its relation. The symbol is shared, since a process may load both builds of the library. */
export const RELATION: unique symbol = Symbol.for('twinframe.relation')

/** The user's call that is running, under the name that errors should give it. Take it before the first `await`. */
export const originOf = (verb: string): Origin => ({ verb, site: captureSite() })

/** The error for one mistake in a verb's call. */
export const mistake = ({ verb, site }: Origin, message: string): SchemaError =>
  new SchemaError(verb, [{ message, location: site() }])

/** The relation of data that an engine has from a source, or that it has cached. */
export const sourceRelation = <F extends URIS>(
  engine: ComputationEngine<F>,
  { schema, origin, description, cached }: op.Operation & Omit<Leaf, 'data'>,
  data: Kind<F, unknown>,
): Relation<F> => ({
  engine,
  schema,
  data,
  plan: { step: 'held', operation: { schema, origin, held: { data, description, cached } }, inputs: [] },
  ancestry: { parents: [] },
  leases: EMPTY_BAG,
  readings: EMPTY_BAG,
})

/** An input of a step, with the place of its row in the step's, if it has one. */
type Placed<F extends URIS> = readonly [input: Relation<F>, row?: Parent['row']]

/** The relation of some rows that were made from others. */
export const derived = <F extends URIS>(
  { data, plan }: Pick<Relation<F>, 'data' | 'plan'>,
  ...inputs: Placed<F>[]
): Relation<F> => ({
  engine: inputs[0]![0].engine,
  schema: plan.operation.schema,
  data,
  plan,
  ancestry: { parents: inputs.flatMap(([{ ancestry }, row]) => (row ? [{ ancestry, row }] : [])) },
  leases: mergeBags(inputs.map(([input]) => input.leases)),
  readings: mergeBags(inputs.map(([input]) => input.readings)),
})

type Primitive = Exclude<OwnPlan['step'], 'from' | 'read' | 'held'>

type OperationOf<Step extends Primitive> = Extract<OwnPlan, { readonly step: Step }>['operation']

/** The relation that one of the engine's primitives gives. */
export const applied = <F extends URIS, Step extends Primitive>(
  step: Step,
  operation: OperationOf<Step>,
  ...inputs: Placed<F>[]
): Relation<F> => {
  const { engine } = inputs[0]![0]
  const operands = inputs.map(([input]) => input.data)
  const primitive = engine[step] as (...operands: unknown[]) => Kind<F, unknown>
  const data = primitive.call(engine, ...(step === 'groupByKey' ? [operands] : operands), operation)
  const plan = { step, operation, inputs: inputs.map(([input]) => input.plan) } as OwnPlan
  return derived({ data, plan }, ...inputs)
}

/** The relation of some or all of `input`'s rows, in any order, and with none repeated. */
export const subsetOf = <F extends URIS, Step extends 'where' | 'orderBy' | 'limit'>(
  input: Relation<F>,
  step: Step,
  operation: OperationOf<Step>,
): Relation<F> => ({ ...applied(step, operation, [input, []]), uniqueKey: input.uniqueKey })

/** The same rows as `result`, which several operations made from `input`, and which `row` places `input`'s rows in. */
export const tracedTo = <F extends URIS>(result: Relation<F>, input: Relation<F>, row: Parent['row']): Relation<F> => ({
  ...result,
  ancestry: { parents: [{ ancestry: input.ancestry, row }] },
})

export const project = <F extends URIS>(input: Relation<F>, expression: Expression, origin: Origin): Relation<F> => {
  const { schema } = expression
  const selected = applied('select', { schema, origin, expression }, [input, 'reshaped'])
  return { ...selected, uniqueKey: keptBy(expression, input.uniqueKey) }
}

/** A relation's data, for an action. */
export const readable = <F extends URIS>({ data, leases }: Relation<F>): Kind<F, unknown> => {
  const ended = itemsIn(leases).find(lease => lease.released)
  if (!ended) return data
  throw new PipelineError(
    `This dataset reads the result of ${describeOrigin(ended.origin)}, which has been released. ` +
      'Call release() after the last action, or cache the original again.',
  )
}

const scopeOf = <F extends URIS>({ schema, ancestry }: Relation<F>): Scope => ({
  schema,
  locate: ancestor => locate(ancestry, ancestor)?.path,
})

/** Resolves a verb's arguments against a relation's rows, and throws every mistake in them as one error. */
export const resolve = <F extends URIS, Result>(
  input: Relation<F>,
  origin: Origin,
  gather: (resolver: Resolver) => Result,
): Result => resolving(origin, [scopeOf(input)], gather)

/** One column or row-shaped value, which may also be given by name. */
export const nameOrValue = (resolver: Resolver, argument: unknown): Expression =>
  typeof argument === 'string' ? resolver.sortKeys([argument])[0]!.expression : resolver.value(argument)

/** The fields of rows that users see as plain records. */
export const recordFields = (schema: Schema): readonly Field[] | undefined =>
  schema.kind === 'struct' && schema.form === 'record' && !schema.nullable && !schema.custom ? schema.fields : undefined

export const requireRecord = (schema: Schema, origin: Origin): readonly Field[] => {
  const fields = recordFields(schema)
  if (fields) return fields
  throw mistake(origin, `the rows must be records, but they are ${describeSchema(schema)}; select a record first`)
}

export const requireSameEngine = <F extends URIS>(a: Relation<F>, b: Relation<F>, origin: Origin): void => {
  if (a.engine === b.engine) return
  const engines =
    a.engine.name === b.engine.name
      ? `two instances of the ${a.engine.name} engine`
      : `the ${a.engine.name} and ${b.engine.name} engines`
  throw mistake(origin, `the datasets belong to ${engines}; make both from the same engine`)
}

/** A wrong argument, for a message. The commonest is a promise of the right one. */
export const describeArgument = (value: unknown): string =>
  typeof (value as PromiseLike<unknown> | null)?.then === 'function' ? 'a promise; await it' : describeValue(value)

/** The relation of a dataset that was passed to a verb of `input`. */
export const otherRelation = <F extends URIS>(input: Relation<F>, other: unknown, origin: Origin): Relation<F> => {
  const relation = (other as { [RELATION]?: Relation<F> } | null | undefined)?.[RELATION]
  if (!relation) throw mistake(origin, `expected a dataset, but got ${describeArgument(other)}`)
  requireSameEngine(input, relation, origin)
  return relation
}
