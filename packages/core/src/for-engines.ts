// The module `twinframe/engine`.

// The contract: an engine implements `ComputationEngine`, whose operations carry expressions over schemas.
export type { BatchOptions, Cached, ComputationEngine, Progress, RunOptions } from './engine/computation-engine'
export type { EngineFiles, FileReadRequest, FileWriteRequest } from './engine/engine-files'
export type { ModuleRunner } from './dataset/pipeline'
export type * from './engine/operations'
export type { Action } from './engine/action'
export type * from './engine/batch'
export type * from './engine/threads'
export type * from './expression/expression'
export type { Origin, Site } from './errors'
export type { ArrayType, DecimalType, Field, MapType, Schema, SimpleType, StructType, Type } from './schema/schema'
export type { Value } from './schema/value'
export type { AggregateName } from './functions/aggregates'
export type { FunctionName } from './functions/scalars'
export { planBuilder, type Plan, type PlanHandle } from './engine/plan'

// For an engine's own sources and actions, such as `readTable` and `writeTable`.
export { dataOf, datasetOf } from './dataset/internal'
export { originOf } from './dataset/relation'
export { schemaOf } from './schema/from-codec'

// Values: between users' forms, stored forms and columns.
export { decoder } from './schema/decode'
export { sourceValues } from './engine/source-values'
export { toValues } from './engine/column-data'
export { lift, liftWindow } from './functions/plain-function'

// The reference meanings, for whatever an engine does not compute in a way of its own.
export { evaluate, evaluateAggregate } from './expression/evaluate'
export { canFail, children, isGuard } from './expression/traverse'
export { describeExpression } from './expression/describe'
export { comparator, hashKey, normalizer } from './schema/ordering'
