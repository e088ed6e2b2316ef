// The contract: an engine implements `ComputationEngine`, whose operations carry expressions over schemas.
export type { Cached, ComputationEngine, Progress, RunOptions } from './computation-engine'
export type * from './operations'
export type * from './batch'
export type * from '../expression/expression'
export type { Origin, Site } from '../errors'
export type { ArrayType, DecimalType, Field, MapType, Schema, SimpleType, StructType, Type } from '../schema/schema'
export type { Value } from '../schema/value'
export type { AggregateName } from '../functions/aggregates'
export type { FunctionName } from '../functions/scalars'
export { planBuilder, type Plan } from './plan'

// Values: between users' forms, stored forms and columns.
export { decoder } from '../schema/decode'
export { sourceValues } from './source-values'
export { toValues } from './column-data'
export { lift, liftWindow } from './plain-function'

// The reference meanings, for whatever an engine does not compute in a way of its own.
export { evaluate, evaluateAggregate } from '../expression/evaluate'
export { canFail, children } from '../expression/traverse'
export { describeExpression } from '../expression/describe'
export { comparator, hashKey, normalizer } from '../functions/ordering'
