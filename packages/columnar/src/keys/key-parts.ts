// Every key becomes a digit of a packed word, or whole words of its own, so that the tables compare only words.
import { Storage } from '../generated/kernels'
import type { Region } from '../memory/region'
import type { Scope } from '../program/scope'
import { between, INT32, isWithin, signedBits } from '../vectors/bounds'
import { integerConstant } from '../vectors/constants'
import { filled, plain, stored } from '../vectors/convert'
import type { Bounds, Encoding, Span, Vector } from '../vectors/vector'
import { indexOf, perEntry } from './dictionaries'
import { TextIndex } from './text-index'

export interface KeyEncoding extends Encoding {
  readonly nullable: boolean
}

export interface KeyPart {
  /** Integers of 32 or 64 bits, within `bounds` for every key that is inserted. */
  readonly digit?: { readonly bounds: Bounds; readonly of: (scope: Scope, key: Vector, inserting: boolean) => Span }
  readonly words?: (scope: Scope, key: Vector) => Span[]
  /** For plain text, which is numbered as it comes. */
  readonly index?: TextIndex
}

/** Leaves room in a word for the digits of null and of other values. */
const DIGIT_BOUNDS = signedBits(63)

function lookupText(scope: Scope, index: TextIndex, key: Vector): Span {
  if (!key.dictionary) return index.lookup(scope, key)
  const lookup = (entryScope: Scope, entries: Vector): Vector[] => [
    { storage: Storage.Int32, bounds: INT32, values: index.lookup(entryScope, entries) },
  ]
  return perEntry(scope, key, index, lookup)[0]!.values
}

function textPart(region: Region): KeyPart {
  const index = new TextIndex(region)
  const of = (scope: Scope, key: Vector, inserting: boolean): Span =>
    inserting ? index.insert(scope, plain(scope, key)) : lookupText(scope, index, key)
  return { index, digit: { bounds: between(0, INT32.max - 2n), of } }
}

function wholeWords(scope: Scope, key: Vector, storage: Storage): Span[] {
  const values = filled(scope, stored(scope, key, storage))
  if (storage !== Storage.Int128) return [values]
  const words = [scope.program.span(Storage.Int64), scope.program.span(Storage.Int64)] as const
  scope.program.call('splitWords', scope.rows, values, ...words)
  return [...words]
}

/** How to encode keys of one column. Doubles must be canonical. */
export function keyPart(
  region: Region,
  { storage, bounds = between(0, 1), dictionary, nullable }: KeyEncoding,
): KeyPart {
  if (storage === Storage.Text) return textPart(region)
  if (dictionary) {
    const of = (scope: Scope, key: Vector): Span =>
      key.dictionary === dictionary ? key.values : lookupText(scope, indexOf(scope.program.query, dictionary), key)
    return { digit: { bounds, of } }
  }
  if (storage !== Storage.Double && isWithin(bounds, DIGIT_BOUNDS)) {
    // A wider key saturates, which leaves it outside the bounds.
    const of = (scope: Scope, key: Vector): Span =>
      stored(scope, key, key.storage <= Storage.Int32 ? Storage.Int32 : Storage.Int64).values
    return { digit: { bounds, of } }
  }
  // A null is a zero word, and a digit tells it from a real zero.
  return {
    words: (scope, key) => wholeWords(scope, key, storage === Storage.Double ? storage : Storage.Int128),
    digit: nullable ? { bounds: between(0, 0), of: scope => integerConstant(scope.program, 0).values } : undefined,
  }
}
