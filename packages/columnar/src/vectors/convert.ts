import { Storage } from '../generated/kernels'
import type { Scope } from '../program/scope'
import { between, hull } from './bounds'
import { repeated } from './constants'
import { isValid } from './masks'
import { type Encoding, encodingOf, isInteger, type Mask, type Span, type Vector } from './vector'

/** The same numbers in another storage, which they must fit. */
export function stored(scope: Scope, vector: Vector, storage: Storage): Vector {
  if (vector.storage === storage) return vector
  const { constant, validity } = vector
  const values =
    constant === undefined
      ? scope.produce(storage, 'convert', scope.rows, vector.values)
      : repeated(scope.program, storage, typeof constant === 'bigint' ? constant : Number(constant))
  const bounds = vector.storage === Storage.Byte ? between(0, 1) : vector.bounds
  return { storage, values, validity, constant, bounds: isInteger(storage) ? bounds : undefined }
}

/** Strings as views, whether or not they came as codes. */
export function plain(scope: Scope, vector: Vector): Vector {
  const { dictionary, validity } = vector
  if (!dictionary) return vector
  const entries = scope.program.spanAt(Storage.Text, dictionary.entries)
  return {
    storage: Storage.Text,
    values: scope.produce(Storage.Text, 'gather', scope.rows, vector.values, entries),
    validity,
  }
}

/** An encoding that holds the values of two leaves of one type. */
export function commonEncoding(a: Encoding, b: Encoding): Encoding {
  if (a.dictionary && a.dictionary === b.dictionary) return encodingOf(a)
  if (a.dictionary || b.dictionary || a.storage === Storage.Text)
    return { storage: Storage.Text, transient: a.transient || b.transient }
  return { storage: Math.max(a.storage, b.storage), bounds: a.bounds && b.bounds && hull(a.bounds, b.bounds) }
}

export const encodedAs = (scope: Scope, vector: Vector, encoding: Encoding): Vector =>
  stored(scope, encoding.dictionary ? vector : plain(scope, vector), encoding.storage)

/** A null takes on the other's encoding, so that it costs neither a dictionary nor tight bounds. */
export function unified(scope: Scope, a: Vector, b: Vector): [Vector, Vector, Encoding] {
  const nullLike = (other: Vector, { validity }: Vector): Vector => ({
    ...encodingOf(other),
    values: repeated(scope.program, other.storage, 0),
    validity,
    constant: null,
  })
  const [left, right] = a.constant === null ? [nullLike(b, a), b] : b.constant === null ? [a, nullLike(a, b)] : [a, b]
  const encoding = commonEncoding(left, right)
  return [encodedAs(scope, left, encoding), encodedAs(scope, right, encoding), encoding]
}

export const blendSpans = (scope: Scope, storage: Storage, mask: Mask, set: Span, unset: Span): Span =>
  set === unset ? set : scope.produce(storage, 'blend', scope.rows, mask, set, unset)

/** One vector where the mask is set, and another where it is not. */
export function blend(scope: Scope, mask: Mask, whenSet: Vector, whenUnset: Vector): Vector {
  const [set, unset, encoding] = unified(scope, whenSet, whenUnset)
  const values = blendSpans(scope, encoding.storage, mask, set.values, unset.values)
  if (!set.validity && !unset.validity) return { ...encoding, values }
  const validity = blendSpans(scope, Storage.Byte, mask, isValid(scope, set), isValid(scope, unset))
  return { ...encoding, values, validity }
}

/** A vector's values, with a chosen number under each null. */
export const filled = (scope: Scope, { storage, values, validity }: Vector, filler: number | bigint = 0): Span =>
  validity ? blendSpans(scope, storage, validity, values, repeated(scope.program, storage, filler)) : values

/** Doubles in which equal values have equal bits: no -0, and one NaN. */
export const canonical = (scope: Scope, { values, validity }: Vector): Vector => ({
  storage: Storage.Double,
  values: scope.produce(Storage.Double, 'canonicalDoubles', scope.rows, values),
  validity,
})
