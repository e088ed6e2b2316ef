import { saturate, widen } from './int128'
import { addressAt, get, getMany, put, putMany, Rows, Span, Storage } from './span'

function convertEach<From, To>(count: u32, source: usize, target: usize): void {
  for (let row: u32 = 0; row < count; row++) {
    const value = sizeof<From>() == 16 ? saturate(get<v128>(source, row)) : get<From>(source, row)
    if (sizeof<To>() == 16) put<v128>(target, row, widen(i64(value)))
    else put<To>(target, row, <To>value)
  }
}

function convertFrom<From>(count: u32, source: usize, out: Span): void {
  if (out.storage == Storage.Byte) convertEach<From, u8>(count, source, out.data)
  else if (out.storage == Storage.Int32) convertEach<From, i32>(count, source, out.data)
  else if (out.storage == Storage.Int64) convertEach<From, i64>(count, source, out.data)
  else if (out.storage == Storage.Double) convertEach<From, f64>(count, source, out.data)
  else convertEach<From, v128>(count, source, out.data)
}

// @inline
function putFour<To>(target: usize, index: u32, words: v128): void {
  putMany<To>(target, index, sizeof<To>() == 4 ? words : i64x2.extend_low_i32x4_u(words))
  if (sizeof<To>() == 8) putMany<To>(target, index + 2, i64x2.extend_high_i32x4_u(words))
}

// @inline
function putEight<To>(target: usize, index: u32, halves: v128): void {
  putFour<To>(target, index, i32x4.extend_low_i16x8_u(halves))
  putFour<To>(target, index + 4, i32x4.extend_high_i16x8_u(halves))
}

function widenBytes<To>(count: u32, source: usize, target: usize): void {
  for (let row: u32 = 0; row < count; row += 16) {
    const bytes = getMany<u8>(source, row)
    const place = addressAt<To>(target, row)
    putEight<To>(place, 0, i16x8.extend_low_i8x16_u(bytes))
    putEight<To>(place, 8, i16x8.extend_high_i8x16_u(bytes))
  }
}

/** Changes the storage of numbers that fit the new one. A 128-bit integer that does not fit 64 bits saturates. */
export function convert(rows: Rows, values: Span, out: Span): void {
  const count = rows.count
  const source = values.data
  const target = out.data
  const from = values.storage
  if (from == Storage.Int32 && out.storage == Storage.Int64)
    for (let row: u32 = 0; row < count; row += 2) putMany<i64>(target, row, v128.load32x2_s(source + row * 4))
  else if (from == Storage.Int32 && out.storage == Storage.Double)
    for (let row: u32 = 0; row < count; row += 2)
      putMany<f64>(target, row, f64x2.convert_low_i32x4_s(getMany<i32>(source, row)))
  else if (from == Storage.Int64 && out.storage == Storage.Int32)
    for (let row: u32 = 0; row < count; row += 4)
      putMany<i32>(target, row, i32x4.shuffle(getMany<i64>(source, row), getMany<i64>(source, row + 2), 0, 2, 4, 6))
  else if (from == Storage.Double && out.storage == Storage.Int32)
    for (let row: u32 = 0; row < count; row += 2)
      v128.store64_lane(target + row * 4, i32x4.trunc_sat_f64x2_s_zero(getMany<f64>(source, row)), 0)
  else if (from == Storage.Byte && out.storage == Storage.Int32) widenBytes<i32>(count, source, target)
  else if (from == Storage.Byte && out.storage == Storage.Int64) widenBytes<i64>(count, source, target)
  else if (from == Storage.Byte) convertFrom<u8>(count, source, out)
  else if (from == Storage.Int32) convertFrom<i32>(count, source, out)
  else if (from == Storage.Int64) convertFrom<i64>(count, source, out)
  else if (from == Storage.Double) convertFrom<f64>(count, source, out)
  else convertFrom<v128>(count, source, out)
}

/** `convert` for numbers whose storage is known only when they come. It borrows those that need no change. */
export function convertIfNeeded(rows: Rows, values: Span, out: Span): void {
  out.data = values.storage == out.storage ? values.data : out.home
  if (values.storage != out.storage) convert(rows, values, out)
}

/** Adding zero turns -0 into 0. */
// @inline
function canonical(doubles: v128): v128 {
  return v128.bitselect(f64x2.add(doubles, f64x2.splat(0)), i64x2.splat(0x7ff8000000000000), f64x2.eq(doubles, doubles))
}

/** Gives equal doubles equal bits. */
export function canonicalDoubles(rows: Rows, values: Span, out: Span): void {
  const source = values.data
  const target = out.data
  for (let row: u32 = 0, count = rows.count; row < count; row += 2)
    putMany<f64>(target, row, canonical(getMany<f64>(source, row)))
}

/** Turns canonical doubles into signed integers in the same order, and those back into the doubles. */
export function flipOrderedBits(rows: Rows, values: Span, out: Span): void {
  const source = values.data
  const target = out.data
  for (let row: u32 = 0, count = rows.count; row < count; row += 2) {
    const bits = getMany<i64>(source, row)
    putMany<i64>(target, row, v128.xor(bits, i64x2.shr_u(i64x2.lt_s(bits, i64x2.splat(0)), 1)))
  }
}
