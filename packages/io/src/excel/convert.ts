// Turns cells into stored values. A cell of text is read as a string in JSON is, so it may spell any type.
import { scaleOf } from '@twinframe/core/functions/exact'
import { isExact, isNumber, simple, type DecimalType, type Schema } from '@twinframe/core/schema/schema'
import type { Value } from '@twinframe/core/schema/value'
import type { Conversion } from '../json/convert'
import { converterBetween, isMoment } from '../table/convert'
import type { FileColumn } from '../table/file'
import { describePlace, placeOf, type Readings } from '../table/readings'
import { parseScalar } from '../text/parse'
import { isTime } from '../text/parse-time'
import { isNested } from '../text/print'
import { misfit, type Reading } from '../text/reading'
import { DIGITS, momentOfSerial, textOfCell, type Cell, type DateSystem, type Moment } from './cells'

/** Throws a `Misfit` if the cell does not fit. */
export type CellConverter = (cell: Cell) => Value

export interface CellContext {
  readonly conversion: Conversion
  readonly readings: Readings
  readonly dateSystem: DateSystem
  readonly nulls: readonly string[]
}

/** A cell with the format General shows nine places at most. */
const UNSEEN = 5e-10

/**
 * A number's digits, for a type with `scale` places. Subtraction can leave errors within Excel's 15 digits, as
 * 1000.3 - 1000 is 0.299999999999955. They are dropped if they are too small to be shown, and far below the last place.
 */
const exactDigits = (number: number, scale: number): string => {
  if (Math.abs(number) >= 10 ** (DIGITS - scale)) return textOfCell(number)
  const rounded = number.toFixed(scale)
  return Math.abs(Number(rounded) - number) < Math.min(UNSEEN, 10 ** -(scale + 4)) ? rounded : textOfCell(number)
}

/** The serial numbers of the years 1927 to 2173. Any other plain number is more likely a year, or 20250131. */
const isLikelySerial = (number: number): boolean => number >= 10_000 && number < 100_000

const mayBeRounded = (cell: number | bigint): boolean =>
  Math.abs(Number(cell)) >= 10 ** DIGITS && Number(Number(cell).toPrecision(DIGITS)) === Number(cell)

export const cellConverter = (column: FileColumn, context: CellContext): CellConverter => {
  const { conversion, readings, dateSystem, nulls } = context
  const [{ schema }, place] = [column, placeOf(column)]
  const { kind, nullable } = schema
  const parse = conversion.parser(place)
  const { epoch, onCut } = readings.at(place)
  const asStored: Reading = { decimal: '.', epoch, onCut }
  const fromDigits = (text: string): Value => {
    if (isNested(schema) || kind === 'binary') throw misfit(schema, text)
    return parseScalar(text, schema as Schema<DecimalType>, asStored)
  }

  const fromTimestamp = isMoment(schema) ? converterBetween(simple('timestamp'), schema) : undefined
  const fromMoment = (cell: Moment): Value => {
    if (fromTimestamp) return fromTimestamp(cell.time)
    if (isTime(schema) || kind === 'string') return fromDigits(textOfCell(cell))
    throw misfit(schema, textOfCell(cell), 'the cell is formatted as a date')
  }

  const needsDigits = isExact(schema) && !isTime(schema)
  const fromNumber = (cell: number | bigint): Value => {
    if (kind === 'double') return Number(cell)
    if ((needsDigits || kind === 'string') && mayBeRounded(cell))
      readings.warn(
        `${readings.file}, column ${describePlace(place)}: Excel keeps ${DIGITS} digits of a number, so the zeros that ` +
          'end longer ones may not be their own. If they are identifiers, enter them as text.',
      )
    if (typeof cell === 'bigint') return fromDigits(String(cell))
    if (kind === 'int' && Number.isSafeInteger(cell)) return cell + 0
    if (needsDigits) return fromDigits(exactDigits(cell, scaleOf(schema)))
    if (isTime(schema) && !epoch && isLikelySerial(cell))
      return fromMoment(momentOfSerial(cell, dateSystem, 'date') as Moment)
    return fromDigits(textOfCell(cell))
  }

  return cell => {
    if (cell === undefined) {
      if (nullable || kind === 'string') return nullable ? null : ''
      throw misfit(schema, undefined)
    }
    if (nullable && nulls.length > 0 && nulls.includes(textOfCell(cell))) return null
    if (typeof cell === 'string') return parse(cell)
    if (typeof cell === 'boolean') return kind === 'boolean' ? cell : fromDigits(textOfCell(cell))
    if (typeof cell !== 'object') return fromNumber(cell)
    if (cell.kind === 'unreadable') throw misfit(schema, cell.text)
    if (cell.kind !== 'duration') return fromMoment(cell)
    return isNumber(schema) && !isTime(schema) ? fromNumber(cell.days) : fromDigits(textOfCell(cell))
  }
}
