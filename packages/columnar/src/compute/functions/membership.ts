import { operandSchema } from '@twinframe/core/functions/declaration'
import type { searchFunctions } from '@twinframe/core/functions/searches'
import { comparator } from '@twinframe/core/schema/ordering'
import type { Schema } from '@twinframe/core/schema/schema'
import type { Value } from '@twinframe/core/schema/value'
import { type Address, type Mask, type Span, Storage } from '../../generated/kernels'
import type { VectorBatch } from '../../runtime/vector-batch'
import { between, INT64, isWithin } from '../../storage/bounds'
import { textBytes } from '../../storage/text'
import type { Vector } from '../../storage/vector'
import { allRows, constant } from '../vectors/constants'
import { canonical, stored } from '../vectors/convert'
import { type Family, unary } from './implementation'
import { constantViews, viewsOf } from './text'

/** The only NaN among canonical doubles. */
const NAN_BITS = 0x7ff8000000000000n

const canonicalBits = (value: number): bigint =>
  Number.isNaN(value) ? NAN_BITS : new BigInt64Array(Float64Array.of(value + 0).buffer)[0]!

/** A canonical double's bits as a signed integer in the same order, as `flipOrderedBits` gives it. */
const orderedBitsOf = (value: number): bigint => {
  const bits = canonicalBits(value)
  return bits < 0n ? bits ^ INT64.max : bits
}

const sortedWords = ({ program }: VectorBatch, words: readonly bigint[]): Address =>
  program.region.words(new Uint32Array(BigInt64Array.from(words).sort().buffer))

function amongWords(batch: VectorBatch, words: Span, members: readonly bigint[]): Mask {
  if (members.length === 0) return allRows(batch.program, false)
  return batch.produce(Storage.Byte, 'isAmong', batch.rows, words, sortedWords(batch, members), members.length)
}

/** Where a leaf is one of some constants, by binary search, if it is text or a number of up to 64 bits. */
export function searchMembers(
  batch: VectorBatch,
  leaf: Schema,
  vector: Vector,
  members: readonly Value[],
): Mask | undefined {
  if (leaf.kind === 'string' || leaf.kind === 'binary') {
    const sorted = members.toSorted(comparator(leaf)).map(member => textBytes(leaf, member))
    const [texts, views] = [viewsOf(batch, vector), constantViews(batch, sorted)]
    return batch.produce(Storage.Byte, 'isAmong', batch.rows, texts, views, members.length)
  }
  if (vector.storage === Storage.Double)
    return amongWords(batch, canonical(batch, vector).values, (members as number[]).map(canonicalBits))
  const { bounds } = vector
  if (!bounds || !isWithin(bounds, INT64)) return undefined
  const possible = (members as (number | bigint)[])
    .map(BigInt)
    .filter(member => isWithin(between(member, member), bounds))
  return amongWords(batch, stored(batch, vector, Storage.Int64).values, possible)
}

/** A leaf and some ascending constants as `placeAmong` compares them, if they are text or numbers of up to 64 bits. */
function searchable(
  batch: VectorBatch,
  leaf: Schema,
  vector: Vector,
  members: readonly Value[],
): [Span, Address] | undefined {
  if (leaf.kind === 'string' || leaf.kind === 'binary')
    return [
      viewsOf(batch, vector),
      constantViews(
        batch,
        members.map(member => textBytes(leaf, member)),
      ),
    ]
  if (vector.storage === Storage.Double) {
    const bits = batch.produce(Storage.Int64, 'flipOrderedBits', batch.rows, canonical(batch, vector).values)
    return [bits, sortedWords(batch, (members as number[]).map(orderedBitsOf))]
  }
  if (!vector.bounds) return undefined
  const words = (members as (number | bigint)[]).map(BigInt)
  if (!isWithin(between(words[0]!, words.at(-1)!), INT64) || !isWithin(vector.bounds, INT64)) return undefined
  return [stored(batch, vector, Storage.Int64).values, sortedWords(batch, words)]
}

const search = (mustEqual: boolean) =>
  unary((batch, vector, call) => {
    const members = call.options.values as readonly Value[]
    const { length } = members
    if (length === 0) return constant(batch.program, call.schema, mustEqual ? null : 0)
    const operands = searchable(batch, operandSchema(call), vector, members)
    if (!operands) return undefined
    const validity = mustEqual ? batch.program.span(Storage.Byte) : undefined
    const values = batch.produce(Storage.Int32, 'placeAmong', batch.rows, ...operands, length, validity ?? 0)
    return { storage: Storage.Int32, bounds: between(0, length), values, validity }
  })

export const searchImplementations: Family<typeof searchFunctions> = { bucket: search(false), positionIn: search(true) }
