// Decimal arithmetic that is told how to round. Spark only rounds a half up, at its own scale, so its result is moved by
// one in its last place, according to the digits that it dropped. Those are worked out on whole numbers, for which
// Spark's types keep all 38 digits.
import { decimalTypes, exactPlaces, isQuotient, roundingOf } from '@twinframe/core/functions/decimal-results'
import { scaleOf, tenTo } from '@twinframe/core/functions/exact'
import { MAX_DECIMAL_PRECISION } from '@twinframe/core/schema/schema'
import { isNull, sql, type Sql } from '../sql/node'
import { typeOf } from '../sql/types'
import type { CallContext, Translation } from './translation'

const decimalType = (scale: number): Sql => sql`DECIMAL(${MAX_DECIMAL_PRECISION}, ${scale})`

/** A decimal's digits as a whole number, without its sign. */
const digitsOf = (decimal: Sql): Sql => sql`CAST(translate(string(${decimal}), '-.', '') AS ${decimalType(0)})`

/** A whole number's digits with so many of them after the point. */
const withPlaces = (digits: Sql, places: number, sign = sql`''`): Sql =>
  sql`CAST(concat(${sign}, string(${digits}), 'E-${places}') AS ${decimalType(places)})`

/** What is left over beyond a result's last place, as the fraction `rest / unit` of one in that place. */
interface Dropped {
  readonly rest: Sql
  readonly unit: Sql
}

const droppedFromProduct = ({ call }: CallContext, a: Sql, b: Sql): Dropped | undefined => {
  const count = exactPlaces(call) - scaleOf(call.schema)
  if (2 * count > MAX_DECIMAL_PRECISION) return undefined
  const unit = sql`${tenTo(count)}BD`
  return { rest: sql`((${digitsOf(a)} % ${unit}) * (${digitsOf(b)} % ${unit}) % ${unit})`, unit }
}

const droppedFromQuotient = ({ call }: CallContext, a: Sql, b: Sql): Dropped | undefined => {
  const [dividend, divisor] = decimalTypes(call)
  const places = divisor.scale + scaleOf(call.schema)
  if (places < dividend.scale || places > MAX_DECIMAL_PRECISION) return undefined
  return { rest: digitsOf(sql`try_mod(${a}, ${withPlaces(digitsOf(b), places)})`), unit: digitsOf(b) }
}

/** Adds the options `scale` and `rounding` to a translation that gives Spark's own result. */
export const withRounding =
  (translate: Translation): Translation =>
  (context, a, b) => {
    const { call, options } = context
    if ('scale' in options) return undefined
    const [nearest, rounding] = [translate(context, a, b)!, roundingOf(call)]
    const isRounded = call.schema.kind === 'decimal' && rounding !== 'half-up'
    if (!isRounded || exactPlaces(call) <= scaleOf(call.schema)) return nearest
    const dropped = (
      isQuotient(call.name) ? droppedFromQuotient : call.name === 'mul' ? droppedFromProduct : undefined
    )?.(context, a, b)
    if (!dropped) return undefined
    const { rest, unit } = dropped
    const isNegative = sql`((${a} < 0BD) <> (${b} < 0BD))`
    const wentAway = sql`int(${rest} >= ${unit} - ${rest})`
    const cut = sql`(${digitsOf(nearest)} - ${wentAway})`
    const goesAway = {
      'half-even': sql`int(${rest} > ${unit} - ${rest} OR ${rest} = ${unit} - ${rest} AND ${cut} % 2 = 1)`,
      sticky: sql`int(${rest} > 0 AND ${cut} % 5 = 0)`,
      up: sql`int(${rest} > 0)`,
      down: sql`0`,
      floor: sql`int(${rest} > 0 AND ${isNegative})`,
      ceil: sql`int(${rest} > 0 AND NOT ${isNegative})`,
    }[rounding]
    const digits = sql`${digitsOf(nearest)} + (${goesAway} - ${wentAway})`
    const moved = withPlaces(digits, scaleOf(call.schema), sql`if(${isNegative}, '-', '')`)
    return sql`if(${isNull(nearest)}, NULL, CAST(${moved} AS ${typeOf(call.schema)}))`
  }
