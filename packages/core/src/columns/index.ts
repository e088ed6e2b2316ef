export { blameCaller } from '../expression/site'
export type { RoundingMode } from '../functions/exact'
export type { DateUnit, TimeUnit } from '../functions/times'
export type { Cases } from './cases'
export {
  and,
  array,
  coalesce,
  concat,
  concatWith,
  count,
  cumeDist,
  denseRank,
  fromEpochMilliseconds,
  fromEpochSeconds,
  greatest,
  isNotNull,
  isNull,
  least,
  lit,
  makeDate,
  makeTimestamp,
  mapFrom,
  not,
  ntile,
  or,
  percentRank,
  rank,
  rowNumber,
  struct,
  toJson,
  when,
} from './functions'
export { matchToType, type TypeCases } from './match-to-type'
export type { Filter } from './methods/aggregates'
export type { BusinessCalendar, Weekday } from './methods/business-days'
export type { ArrayColumn, MapColumn, StructColumn } from './methods/collections'
export type { AnyColumn, BooleanColumn, SortOptions, SortOrder } from './methods/general'
export type { DecimalColumn, LongColumn, NumberColumn, NumberMarks } from './methods/numbers'
export type { BinaryColumn, StringColumn } from './methods/strings'
export type { DateColumn, TimestampColumn } from './methods/times'
export {
  c,
  col,
  colArray,
  colArrayInt,
  colArrayString,
  colBinary,
  colBoolean,
  colDate,
  colDouble,
  colFloat,
  colInstant,
  colInt,
  colLocalDate,
  colLong,
  colMap,
  colMapString,
  colNull,
  colString,
  colStruct,
  colTimestamp,
  getChild,
  row,
} from './named'
export type { Column, Condition, Named, Operand, Ref, RowOf, Selector, Typed } from './types'
export type { UntypedColumn } from './untyped'
export { aggregator, udf, windowFunction } from './user-functions'
