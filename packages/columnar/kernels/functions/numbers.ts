import { get, getMany, put, putMany, Rows, Span } from '../vectors/span'

/** The functions of one double that IEEE 754 defines to the bit. */
export const enum DoubleFunction {
  Negate,
  Magnitude,
  SquareRoot,
  Floor,
  Ceiling,
  Truncate,
  ToFloat,
}

// @inline
function apply(name: DoubleFunction, values: v128): v128 {
  if (name == DoubleFunction.Negate) return f64x2.neg(values)
  if (name == DoubleFunction.Magnitude) return f64x2.abs(values)
  if (name == DoubleFunction.SquareRoot) return f64x2.sqrt(values)
  if (name == DoubleFunction.Floor) return f64x2.floor(values)
  if (name == DoubleFunction.Ceiling) return f64x2.ceil(values)
  if (name == DoubleFunction.Truncate) return f64x2.trunc(values)
  return f64x2.promote_low_f32x4(f32x4.demote_f64x2_zero(values))
}

export function mapDoubles(name: DoubleFunction, rows: Rows, values: Span, out: Span): void {
  const source = values.data
  const target = out.data
  for (let row: u32 = 0, count = rows.count; row < count; row += 2)
    putMany<f64>(target, row, apply(name, getMany<f64>(source, row)))
}

export function remainDoubles(rows: Rows, left: Span, right: Span, out: Span): void {
  for (let row: u32 = 0, count = rows.count; row < count; row++)
    put<f64>(out.data, row, get<f64>(left.data, row) % get<f64>(right.data, row))
}

/** From here on every double is whole, and from twice this not every whole number is a double. */
const WHOLE: f64 = 4503599627370496

/** The leading 26 bits, so that the product of two halves is exact. */
// @inline
function upperHalf(value: f64): f64 {
  const spread = value * 134217729
  return spread - (spread - value)
}

/** What rounding took from the product, by Dekker's method. */
// @inline
function productError(a: f64, b: f64): f64 {
  const x = upperHalf(a)
  const y = upperHalf(b)
  return x * y - a * b + x * (b - y) + (a - x) * y + (a - x) * (b - y)
}

export const enum DoubleRounding {
  HalfUp,
  HalfEven,
  Down,
  Up,
  Floor,
  Ceiling,
}

/**
 * Rounds a positive double's shortest decimal text to a multiple of `1 / scale`, without writing that text. A quotient
 * of exact doubles is rounded as its text would be when read, so it tells which texts stand for the value.
 */
// @inline
function roundMagnitude(mode: DoubleRounding, value: f64, scale: f64, isNegative: bool): f64 {
  const scaled = value * scale
  if (!(scaled < 2 * WHOLE)) return value
  const error = productError(value, scale)
  const below = floor(scaled) - f64(floor(scaled) == scaled && error < 0)
  if (below / scale == value || (below + 1) / scale == value) return value
  if (mode > DoubleRounding.HalfEven) {
    const outward = select<DoubleRounding>(DoubleRounding.Floor, DoubleRounding.Ceiling, isNegative)
    return (below + f64(mode == DoubleRounding.Up || mode == outward)) / scale
  }
  const middle = (below + 0.5) / scale
  if (below < WHOLE && middle != value) return (below + f64(value > middle)) / scale
  // The text has just one digit more, the nearest, and that is 5 where the fraction is between 0.45 and 0.55.
  const tieStays = mode == DoubleRounding.HalfEven && floor(below / 2) * 2 == below
  return (below + f64(scaled - below + error > (tieStays ? 0.55 : 0.45))) / scale
}

/** `scale` is a power of ten that a double holds exactly. Adding zero turns -0 into 0. */
export function roundDoubles(mode: DoubleRounding, rows: Rows, values: Span, scale: f64, out: Span): void {
  for (let row: u32 = 0, count = rows.count; row < count; row++) {
    const value = get<f64>(values.data, row)
    put<f64>(out.data, row, copysign(roundMagnitude(mode, abs(value), scale, value < 0), value) + 0)
  }
}

export function countBits(rows: Rows, values: Span, out: Span): void {
  for (let row: u32 = 0, count = rows.count; row < count; row++)
    put<u32>(out.data, row, u32(popcnt(get<u64>(values.data, row))))
}
