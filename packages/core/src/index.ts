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
  vector,
} from './schema/codecs'
export type { Codec, ScalarCodec } from './schema/codecs'
