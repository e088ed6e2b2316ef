// Keys are packed into words as the digits of a mixed-radix number. A key with bounds [least, least + size) has
//
//   0 … size - 1   its values
//   size           any other value, which only a lookup can bring, and which therefore matches nothing
//   size + 1       null
import { stretchMask } from '../vectors/masks'
import { get, getMany, isGiven, Mask, Optional, put, putMany, Rows, Span, Storage } from '../vectors/span'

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
function addToWords<Word>(target: usize, row: u32, terms: v128, isFirst: bool): void {
  putMany<Word>(target, row, isFirst ? terms : v128.add<Word>(terms, getMany<Word>(target, row)))
}

/** `addDigitAs` for four values at once. Lanes cannot be multiplied by 64 bits, so such a weight goes in two halves. */
function addNarrowDigit<Word>(
  count: u32,
  source: usize,
  validity: usize,
  least: i32,
  size: u32,
  weight: u64,
  target: usize,
): void {
  const isFirst = weight == 1
  const lows = i32x4.splat(u32(weight))
  const zeros = i32x4.splat(0)
  for (let row: u32 = 0; row < count; row += 4) {
    let digits = i32x4.min_u(i32x4.sub(getMany<i32>(source, row), i32x4.splat(least)), i32x4.splat(size))
    if (validity != 0) digits = v128.bitselect(digits, i32x4.splat(size + 1), stretchMask<u32>(validity, row))
    if (sizeof<Word>() == 4) addToWords<Word>(target, row, isFirst ? digits : i32x4.mul(digits, lows), isFirst)
    else {
      const highs = i32x4.mul(digits, i32x4.splat(u32(weight >> 32)))
      const first = i64x2.add(i64x2.extmul_low_i32x4_u(digits, lows), i32x4.shuffle(zeros, highs, 0, 4, 1, 5))
      const second = i64x2.add(i64x2.extmul_high_i32x4_u(digits, lows), i32x4.shuffle(zeros, highs, 2, 6, 3, 7))
      addToWords<Word>(target, row, first, isFirst)
      addToWords<Word>(target, row + 2, second, isFirst)
    }
  }
}

function addDigitTo<Word>(
  count: u32,
  values: Span,
  mask: usize,
  least: i64,
  size: u64,
  weight: u64,
  target: usize,
): void {
  // A digit must fit a lane, that of null too, and a value less the least must not wrap round into the bounds.
  const fitsLanes = size < u32.MAX_VALUE && least >= i32.MIN_VALUE && least + i64(size) - 1 <= i32.MAX_VALUE
  if (values.storage != Storage.Int32) addDigitAs<i64, Word>(count, values.data, mask, least, size, weight, target)
  else if (fitsLanes) addNarrowDigit<Word>(count, values.data, mask, i32(least), u32(size), weight, target)
  else addDigitAs<i32, Word>(count, values.data, mask, least, size, weight, target)
}

/** The digit of weight 1 starts the word, and the others are added to it. */
export function addDigit(
  rows: Rows,
  values: Span,
  validity: Optional<Mask>,
  least: i64,
  size: u64,
  weight: u64,
  word: Span,
): void {
  const mask = isGiven(validity) ? validity.data : 0
  if (word.storage == Storage.Int64) addDigitTo<u64>(rows.count, values, mask, least, size, weight, word.data)
  else addDigitTo<u32>(rows.count, values, mask, least, size, weight, word.data)
}

export function splitWords(rows: Rows, values: Span, low: Span, high: Span): void {
  const source = values.data
  const lows = low.data
  const highs = high.data
  for (let row: u32 = 0, count = rows.count; row < count; row++) {
    put<u64>(lows, row, get<u64>(source, 2 * row))
    put<u64>(highs, row, get<u64>(source, 2 * row + 1))
  }
}
