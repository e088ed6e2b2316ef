// Keys are packed into words as the digits of a mixed-radix number. A key with bounds [least, least + size) has
//
//   0 … size - 1   its values
//   size           any other value, which only a lookup can bring, and which therefore matches nothing
//   size + 1       null
import { lowWord, highWord } from '../vectors/int128'
import { stretchMask } from '../vectors/masks'
import { get, getMany, isGiven, put, putMany, Rows, Span, Storage } from '../vectors/span'

function addDigitAs<Value, Word>(
  count: u32,
  source: usize,
  validity: usize,
  least: i64,
  size: u64,
  weight: u64,
  target: usize,
): void {
  for (let row: u32 = 0; row < count; row++) {
    let digit = min<u64>(u64(i64(get<Value>(source, row)) - least), size)
    if (validity != 0) digit = select<u64>(digit, size + 1, get<bool>(validity, row))
    put<Word>(target, row, <Word>(digit * weight) + (weight == 1 ? 0 : get<Word>(target, row)))
  }
}

// @inline
function narrowDigits(source: usize, validity: usize, least: i32, size: u32, row: u32): v128 {
  const digits = i32x4.min_u(i32x4.sub(getMany<i32>(source, row), i32x4.splat(least)), i32x4.splat(size))
  return validity == 0 ? digits : v128.bitselect(digits, i32x4.splat(size + 1), stretchMask<u32>(validity, row))
}

function addNarrowDigit(
  count: u32,
  source: usize,
  validity: usize,
  least: i32,
  size: u32,
  weight: u32,
  target: usize,
): void {
  for (let row: u32 = 0; row < count; row += 4) {
    let digits = narrowDigits(source, validity, least, size, row)
    if (weight != 1) digits = i32x4.add(i32x4.mul(digits, i32x4.splat(weight)), getMany<u32>(target, row))
    putMany<u32>(target, row, digits)
  }
}

/** `addNarrowDigit` for a word of 64 bits, which takes a weight in two halves. */
function addNarrowDigitToWide(
  count: u32,
  source: usize,
  validity: usize,
  least: i32,
  size: u32,
  weight: u64,
  target: usize,
): void {
  for (let row: u32 = 0; row < count; row += 4) {
    const digits = narrowDigits(source, validity, least, size, row)
    const lows = i32x4.splat(u32(weight))
    const highs = i32x4.mul(digits, i32x4.splat(u32(weight >> 32)))
    let first = i64x2.add(i64x2.extmul_low_i32x4_u(digits, lows), i32x4.shuffle(i32x4.splat(0), highs, 0, 4, 1, 5))
    let second = i64x2.add(i64x2.extmul_high_i32x4_u(digits, lows), i32x4.shuffle(i32x4.splat(0), highs, 2, 6, 3, 7))
    if (weight != 1) {
      first = i64x2.add(first, getMany<u64>(target, row))
      second = i64x2.add(second, getMany<u64>(target, row + 2))
    }
    putMany<u64>(target, row, first)
    putMany<u64>(target, row + 2, second)
  }
}

/** The digit of weight 1 starts the word, and the others are added to it. */
export function addDigit(
  rows: Rows,
  values: Span,
  validity: Span,
  least: i64,
  size: u64,
  weight: u64,
  word: Span,
): void {
  const count = rows.count
  const mask = isGiven(validity) ? validity.data : 0
  const isNarrow = values.storage == Storage.Int32
  // A digit must fit a lane, that of null too, and a value less the least must not wrap round into the bounds.
  const fitsLanes = isNarrow && size < u32.MAX_VALUE && least >= i32.MIN_VALUE && least + i64(size) - 1 <= i32.MAX_VALUE
  if (word.storage == Storage.Int64) {
    if (fitsLanes) addNarrowDigitToWide(count, values.data, mask, i32(least), u32(size), weight, word.data)
    else if (isNarrow) addDigitAs<i32, u64>(count, values.data, mask, least, size, weight, word.data)
    else addDigitAs<i64, u64>(count, values.data, mask, least, size, weight, word.data)
  } else if (!isNarrow) addDigitAs<i64, u32>(count, values.data, mask, least, size, weight, word.data)
  else if (fitsLanes) addNarrowDigit(count, values.data, mask, i32(least), u32(size), u32(weight), word.data)
  else addDigitAs<i32, u32>(count, values.data, mask, least, size, weight, word.data)
}

export function splitWords(rows: Rows, values: Span, low: Span, high: Span): void {
  for (let row: u32 = 0, count = rows.count; row < count; row++) {
    put<u64>(low.data, row, lowWord(get<v128>(values.data, row)))
    put<i64>(high.data, row, highWord(get<v128>(values.data, row)))
  }
}
