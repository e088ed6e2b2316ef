// This folder holds the smallest steps on vectors, from which all others are built: constants, masks, comparisons,
// exact integer arithmetic and, in this file, changes of encoding. Each function adds kernel calls to a batch's
// program, and gives the vector or span that will hold their result.
import { type Mask, type Span, Storage } from '../../generated/kernels'
import type { SpanOf } from '../../memory/region'
import type { VectorBatch } from '../../runtime/vector-batch'
import { between, hull } from '../../storage/bounds'
import { type Encoding, encodingOf, isInteger, isTransient, textRegionsOf, type Vector } from '../../storage/vector'
import { repeated } from './constants'
import { isValid } from './masks'

/** The same numbers in another storage, which they must fit. */
export function stored(batch: VectorBatch, vector: Vector, storage: Storage): Vector {
  if (vector.storage === storage) return vector
  const { constant, validity } = vector
  const values =
    constant === undefined
      ? batch.produce(storage, 'convert', batch.rows, vector.values)
      : repeated(batch.program, storage, typeof constant === 'bigint' ? constant : Number(constant))
  const bounds = vector.storage === Storage.Byte ? between(0, 1) : vector.bounds
  return { storage, values, validity, constant, bounds: isInteger(storage) ? bounds : undefined }
}

/** Strings as views, whether or not they came as codes. */
export function plain(batch: VectorBatch, vector: Vector): Vector {
  const { dictionary, validity } = vector
  if (!dictionary) return vector
  const entries = batch.program.spanAt(Storage.Text, dictionary.entries)
  return {
    storage: Storage.Text,
    values: batch.produce(Storage.Text, 'gather', batch.rows, vector.values, entries),
    validity,
    text: [dictionary.region],
  }
}

/** An encoding that holds the values of two leaves of one type. */
function commonEncoding(a: Encoding, b: Encoding): Encoding {
  if (a.dictionary && a.dictionary === b.dictionary) return encodingOf(a)
  if (a.dictionary || b.dictionary || a.storage === Storage.Text) {
    const text = isTransient(a) || isTransient(b) ? undefined : [...new Set([a, b].flatMap(textRegionsOf))]
    return { storage: Storage.Text, text }
  }
  return { storage: Math.max(a.storage, b.storage), bounds: a.bounds && b.bounds && hull(a.bounds, b.bounds) }
}

export const encodedAs = (batch: VectorBatch, vector: Vector, encoding: Encoding): Vector =>
  stored(batch, encoding.dictionary ? vector : plain(batch, vector), encoding.storage)

/** A null takes on the other's encoding, so that it costs neither a dictionary nor tight bounds. */
export function unified(batch: VectorBatch, a: Vector, b: Vector): [Vector, Vector, Encoding] {
  const nullLike = (other: Vector, { validity }: Vector): Vector => ({
    ...encodingOf(other),
    values: repeated(batch.program, other.storage, 0),
    validity,
    constant: null,
  })
  const [left, right] = a.constant === null ? [nullLike(b, a), b] : b.constant === null ? [a, nullLike(a, b)] : [a, b]
  const encoding = commonEncoding(left, right)
  return [encodedAs(batch, left, encoding), encodedAs(batch, right, encoding), encoding]
}

export const blendSpans = <S extends Storage>(
  batch: VectorBatch,
  storage: S,
  mask: Mask,
  set: SpanOf<S>,
  unset: SpanOf<S>,
): SpanOf<S> => (set === unset ? set : batch.produce(storage, 'blend', batch.rows, mask, set, unset))

/** One vector where the mask is set, and another where it is not. */
export function blend(batch: VectorBatch, mask: Mask, whenSet: Vector, whenUnset: Vector): Vector {
  const [set, unset, encoding] = unified(batch, whenSet, whenUnset)
  const values = blendSpans(batch, encoding.storage, mask, set.values, unset.values)
  if (!set.validity && !unset.validity) return { ...encoding, values }
  const validity = blendSpans(batch, Storage.Byte, mask, isValid(batch, set), isValid(batch, unset))
  return { ...encoding, values, validity }
}

/** A vector's values, with a chosen number under each null. */
export const filled = (batch: VectorBatch, { storage, values, validity }: Vector, filler: number | bigint = 0): Span =>
  validity ? blendSpans(batch, storage, validity, values, repeated(batch.program, storage, filler)) : values

/** Doubles in which equal values have equal bits: no -0, and one NaN. */
export const canonical = (batch: VectorBatch, { values, validity }: Vector): Vector => ({
  storage: Storage.Double,
  values: batch.produce(Storage.Double, 'canonicalDoubles', batch.rows, values),
  validity,
})
