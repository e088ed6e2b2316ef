// The module `twinframe`: codecs, sources, column functions and `Dataset`. It holds no engine.
export { DataError, PipelineError, ResourceError, SchemaError } from './errors'
export type { SchemaIssue } from './errors'
export type { CalendarDate } from './schema/calendar'
export {
  binary,
  custom,
  date,
  decimal,
  float,
  int,
  json,
  long,
  mapOf,
  nullable,
  option,
  timestamp,
  timestampMicros,
  timestampNanos,
  vector,
} from './schema/codecs'
export type { Codec, ScalarCodec } from './schema/codecs'
export * from './columns/index'
export type { ShowOptions } from './dataset/actions'
export { fromAsync } from './dataset/async-source'
export type { AsyncRows } from './dataset/async-source'
export { dateRange } from './dataset/date-range'
export type { Dataset } from './dataset/dataset'
export type { GroupedDataset, PivotedDataset, SubtotalledDataset } from './dataset/grouped-dataset'
export type { KeyedDataset } from './dataset/keyed-dataset'
export { definePipeline } from './dataset/pipeline'
export type { Inputs, Pipeline } from './dataset/pipeline'
export { from, fromColumns, range } from './dataset/sources'
export type { ColumnsOf } from './dataset/to-columns'
export type { JoinGuards } from './dataset/verbs/guarded-join'
export type { ColumnSummary } from './dataset/verbs/summary'
export { diffRows } from './analysis/diff'
export type { RowChange } from './analysis/diff'
export { lineage } from './analysis/lineage'
export type { ColumnLineage, Lineage, RowUse, SourceColumn } from './analysis/lineage'
export { trace } from './analysis/trace'
export type { Trace, TraceStep } from './analysis/trace'
export type { WindowBuilder, WindowColumn } from './columns/window-builder'
export type { ComputationEngine, Progress, RunOptions } from './engine/computation-engine'
export { check } from './jobs/checks'
export type { Check } from './jobs/checks'
export { explainJob } from './jobs/explain'
export { defineJob } from './jobs/job'
export type { Job, JobRun, Outputs } from './jobs/job'
export type { Margin } from './jobs/margin'
export { quarantine } from './jobs/quarantine'
export type { Quarantined } from './jobs/quarantine'
export { collectAll, runChecks } from './jobs/together'
export type { CheckResult } from './jobs/verdicts'
export { describeSchema } from './schema/describe'
export type { Schema } from './schema/schema'
export { Decimal } from 'decimal.js'
export type { URIS } from 'fp-ts/HKT'

// The rows of a generic step, by names that its author can write and that its declaration file can refer to.
export type { Phase } from './columns/generic'
export type { Bare, FieldOf } from './columns/types'
export type { FlatJoined } from './dataset/join-types'
export type {
  ElementOf,
  Filled,
  Flat,
  Merged,
  NonNull,
  Nulled,
  Renamed,
  Stacked,
  United,
  Without,
} from './dataset/types'
