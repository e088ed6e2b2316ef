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

/** The primitives of a `ComputationEngine` whose datasets are plans: each adds one step. */
export const planBuilder = <Held>() => {
  type P = Plan<Held>
  return {
    from: (operation: op.Source): P => ({ step: 'from', operation, inputs: [] }),
    read: (operation: op.ExternalSource): Promise<P> => Promise.resolve({ step: 'read', operation, inputs: [] }),
    select: (rows: P, operation: op.Select): P => ({ step: 'select', operation, inputs: [rows] }),
    where: (rows: P, operation: op.Where): P => ({ step: 'where', operation, inputs: [rows] }),
    map: (rows: P, operation: op.Apply): P => ({ step: 'map', operation, inputs: [rows] }),
    flatMap: (rows: P, operation: op.Apply): P => ({ step: 'flatMap', operation, inputs: [rows] }),
    explode: (rows: P, operation: op.Explode): P => ({ step: 'explode', operation, inputs: [rows] }),
    join: (left: P, right: P, operation: op.Join): P => ({ step: 'join', operation, inputs: [left, right] }),
    aggregate: (rows: P, operation: op.Aggregate): P => ({ step: 'aggregate', operation, inputs: [rows] }),
    groupByKey: (inputs: readonly P[], operation: op.GroupByKey): P => ({ step: 'groupByKey', operation, inputs }),
    window: (rows: P, operation: op.Window): P => ({ step: 'window', operation, inputs: [rows] }),
    orderBy: (rows: P, operation: op.OrderBy): P => ({ step: 'orderBy', operation, inputs: [rows] }),
    limit: (rows: P, operation: op.Limit): P => ({ step: 'limit', operation, inputs: [rows] }),
    union: (first: P, second: P, operation: op.Operation): P => ({ step: 'union', operation, inputs: [first, second] }),
  }
}
