import { describeCount } from '../counts'
import { SchemaError } from '../errors'
import { MAX_DEPTH } from '../graph'
import type * as op from './operations'

type Step<Name extends string, Operation, Inputs> = {
  readonly step: Name
  readonly operation: Operation
  readonly inputs: Inputs
}

/** A pipeline as a tree, for engines that see all of it before they run any. `Held` is the engine's own kind of leaf. */
export type Plan<Held> =
  | Step<'from', op.Source, readonly []>
  | Step<'read', op.ExternalSource, readonly []>
  | Step<'held', op.Operation & { readonly held: Held }, readonly []>
  | Step<'select', op.Select, readonly [Plan<Held>]>
  | Step<'where', op.Where, readonly [Plan<Held>]>
  | Step<'map', op.Apply, readonly [Plan<Held>]>
  | Step<'flatMap', op.Apply, readonly [Plan<Held>]>
  | Step<'explode', op.Explode, readonly [Plan<Held>]>
  | Step<'join', op.Join, readonly [Plan<Held>, Plan<Held>]>
  | Step<'aggregate', op.Aggregate, readonly [Plan<Held>]>
  | Step<'groupByKey', op.GroupByKey, readonly Plan<Held>[]>
  | Step<'window', op.Window, readonly [Plan<Held>]>
  | Step<'orderBy', op.OrderBy, readonly [Plan<Held>]>
  | Step<'limit', op.Limit, readonly [Plan<Held>]>
  | Step<'union', op.Operation, readonly [Plan<Held>, Plan<Held>]>

/**
 * What an engine of plans registers in `URItoKind`, in place of `Plan`. Wherever a pipeline is generic in its engine, the
 * compiler intersects all the registered types, and it multiplies unions out. This is no union, and every plan is one.
 */
export interface PlanHandle<URI extends string> {
  /** The plan's last operation, which has the schema of its rows. */
  readonly operation: op.Operation
  /** Never present. It keeps one engine's plans from passing for another's. */
  readonly engine?: URI
}

const depths = new WeakMap<object, number>()

const tooLong = (): string =>
  `the pipeline is more than ${describeCount(MAX_DEPTH)} steps long: cache() its result so far, and go on from that`

/** The primitives of a `ComputationEngine` whose datasets are plans: each adds one step. */
export const planBuilder = <Held>() => {
  type P = Plan<Held>
  const add = (plan: P): P => {
    const depth = 1 + Math.max(...plan.inputs.map(input => depths.get(input) ?? 0))
    const { verb, site } = plan.operation.origin
    if (depth > MAX_DEPTH) throw new SchemaError(verb, [{ message: tooLong(), location: site() }])
    depths.set(plan, depth)
    return plan
  }
  return {
    from: (operation: op.Source): P => ({ step: 'from', operation, inputs: [] }),
    read: (operation: op.ExternalSource): Promise<P> => Promise.resolve({ step: 'read', operation, inputs: [] }),
    select: (rows: P, operation: op.Select): P => add({ step: 'select', operation, inputs: [rows] }),
    where: (rows: P, operation: op.Where): P => add({ step: 'where', operation, inputs: [rows] }),
    map: (rows: P, operation: op.Apply): P => add({ step: 'map', operation, inputs: [rows] }),
    flatMap: (rows: P, operation: op.Apply): P => add({ step: 'flatMap', operation, inputs: [rows] }),
    explode: (rows: P, operation: op.Explode): P => add({ step: 'explode', operation, inputs: [rows] }),
    join: (left: P, right: P, operation: op.Join): P => add({ step: 'join', operation, inputs: [left, right] }),
    aggregate: (rows: P, operation: op.Aggregate): P => add({ step: 'aggregate', operation, inputs: [rows] }),
    groupByKey: (inputs: readonly P[], operation: op.GroupByKey): P => add({ step: 'groupByKey', operation, inputs }),
    window: (rows: P, operation: op.Window): P => add({ step: 'window', operation, inputs: [rows] }),
    orderBy: (rows: P, operation: op.OrderBy): P => add({ step: 'orderBy', operation, inputs: [rows] }),
    limit: (rows: P, operation: op.Limit): P => add({ step: 'limit', operation, inputs: [rows] }),
    union: (first: P, second: P, operation: op.Operation): P =>
      add({ step: 'union', operation, inputs: [first, second] }),
  }
}
