import { exactDistance } from '@twinframe/core/engine/distance'
import type { Frame } from '@twinframe/core/engine/operations'
import { DOUBLE, INT } from '@twinframe/core/functions/declaration'
import { scaleOf } from '@twinframe/core/functions/exact'
import { decimalSchema, isFloating, MAX_DECIMAL_PRECISION } from '@twinframe/core/schema/schema'
import { storedTime } from '../functions/times'
import { literalOf } from '../sql/literals'
import { sql, type Sql } from '../sql/node'
import { windowClauses, type OrderKey } from '../sql/ordering'
import type { Whole } from '../sql/term'
import { typeOf } from '../sql/types'

/** Spark adds an offset to a row's position in 32 bits. No partition that it can hold is longer than this. */
const FURTHEST_ROW = 2 ** 30

/** Further than any two ints are apart, and still no overflow in a BIGINT. */
const FURTHEST_INT = 2 ** 55

export const clampRows = (offset: number): number => Math.max(-FURTHEST_ROW, Math.min(FURTHEST_ROW, offset))

/** A sort key as a number to which Spark can add any offset. */
const measurable = ({ schema, node }: Whole): Whole => {
  if (isFloating(schema)) return { schema: DOUBLE, node: sql`double(${node})` }
  if (schema.kind === 'int') return { schema, node }
  if (schema.kind === 'date' || schema.kind === 'timestamp') return { schema: INT, node: storedTime(node, schema) }
  const wide = decimalSchema(MAX_DECIMAL_PRECISION, scaleOf(schema))
  return { schema: wide, node: sql`CAST(${node} AS ${typeOf(wide)})` }
}

const distanceSql = (distance: number, { schema }: Whole): Sql => {
  if (schema.kind === 'decimal') return literalOf(exactDistance(distance, schema), schema)
  return literalOf(schema.kind === 'int' ? BigInt(Math.min(distance, FURTHEST_INT)) : distance, schema)
}

const between = ({ start, end }: Frame, distance: (size: number) => Sql): Sql => {
  const bound = (offset: number): Sql => {
    if (offset === 0) return sql`CURRENT ROW`
    return sql`${Number.isFinite(offset) ? distance(Math.abs(offset)) : sql`UNBOUNDED`} ${offset < 0 ? sql`PRECEDING` : sql`FOLLOWING`}`
  }
  return sql`BETWEEN ${bound(start)} AND ${bound(end)}`
}

/** Whether a frame is found by the values of the sort keys, so that Spark can be given no others to break ties by. */
export const goesByValue = ({ unit, start, end }: Frame): boolean =>
  unit === 'range' && (Number.isFinite(start) || Number.isFinite(end))

/** What goes in `OVER (…)`. `tieBreaks` is the order of the input. */
export const framedWindow = (
  partitionBy: readonly Whole[],
  orderBy: readonly OrderKey[],
  tieBreaks: readonly OrderKey[],
  frame: Frame,
): Sql => {
  if (!goesByValue(frame)) {
    return sql`${windowClauses(partitionBy, [...orderBy, ...tieBreaks])} ROWS ${between(frame, size => sql`${clampRows(size)}`)}`
  }
  const hasDistance = [frame.start, frame.end].some(offset => offset !== 0 && Number.isFinite(offset))
  const keys = hasDistance ? orderBy.map(key => ({ ...key, value: measurable(key.value) })) : orderBy
  return sql`${windowClauses(partitionBy, keys)} RANGE ${between(frame, size => distanceSql(size, keys[0]!.value))}`
}
