import { Decimal } from 'decimal.js'
import { isFloating, type Schema } from '../schema/schema'

/** The digits after the point that a distance along a sort key may have. For floats and doubles there is no limit. */
export const distanceScale = (key: Schema): number => {
  if (key.kind === 'decimal') return key.scale
  return isFloating(key) ? Infinity : 0
}

/** A range frame's offset in the stored unit of a long or decimal sort key: 1.5 along a `decimal(9, 2)` is `150n`. */
export const exactDistance = (offset: number, key: Schema): bigint =>
  BigInt(new Decimal(offset).toFixed(distanceScale(key)).replace('.', ''))
