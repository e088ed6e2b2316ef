import { comparator } from '@twinframe/core/functions/ordering'
import type { Schema } from '@twinframe/core/schema/schema'
import type { Value } from '@twinframe/core/schema/value'
import { textBytes } from '../boundary/text'
import { Storage } from '../generated/kernels'
import type { Scope } from '../program/scope'
import { between, INT64, isWithin } from '../vectors/bounds'
import { allRows } from '../vectors/constants'
import { canonical, stored } from '../vectors/convert'
import type { Mask, Span, Vector } from '../vectors/vector'
import { constantViews, viewsOf } from './text'

/** The only NaN among canonical doubles. */
const NAN_BITS = 0x7ff8000000000000n

const canonicalBits = (value: number): bigint =>
  Number.isNaN(value) ? NAN_BITS : new BigInt64Array(Float64Array.of(value + 0).buffer)[0]!

function amongWords(scope: Scope, words: Span, members: readonly bigint[]): Mask {
  const { program } = scope
  if (members.length === 0) return allRows(program, false)
  const sorted = program.region.words(new Uint32Array(BigInt64Array.from(members).sort().buffer))
  return scope.produce(Storage.Byte, 'isAmong', scope.rows, words, sorted, members.length)
}

/** Where a leaf is one of some constants, by binary search, if it is text or a number of up to 64 bits. */
export function searchMembers(scope: Scope, leaf: Schema, vector: Vector, members: readonly Value[]): Mask | undefined {
  if (leaf.kind === 'string' || leaf.kind === 'binary') {
    const sorted = members.toSorted(comparator(leaf)).map(member => textBytes(leaf, member))
    const [texts, views] = [viewsOf(scope, vector), constantViews(scope, sorted)]
    return scope.produce(Storage.Byte, 'isAmong', scope.rows, texts, views, members.length)
  }
  if (vector.storage === Storage.Double)
    return amongWords(scope, canonical(scope, vector).values, (members as number[]).map(canonicalBits))
  const { bounds } = vector
  if (!bounds || !isWithin(bounds, INT64)) return undefined
  const possible = (members as (number | bigint)[])
    .map(BigInt)
    .filter(member => isWithin(between(member, member), bounds))
  return amongWords(scope, stored(scope, vector, Storage.Int64).values, possible)
}
