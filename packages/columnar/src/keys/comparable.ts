import type { Expression } from '@twinframe/core/expression/expression'
import { orNull, type Schema } from '@twinframe/core/schema/schema'
import type { Value } from '@twinframe/core/schema/value'
import { computeOnHost } from '../boundary/write'
import { evaluateLeaf } from '../expressions/evaluate'
import { Storage } from '../generated/kernels'
import { type ColumnId, newId } from '../plan/column'
import { type Pipeline, withStage } from '../program/pipeline'
import type { Scope } from '../program/scope'
import { canonical } from '../vectors/convert'
import { holdsDoubles } from '../vectors/leaves'
import type { Vector } from '../vectors/vector'

const canonicalValue = (value: Value): Value =>
  Array.isArray(value) ? value.map(canonicalValue) : Number.isNaN(value) ? NaN : value === 0 ? 0 : value

/** A leaf in which equal values have equal bits. This is also how a key comes out. */
export function asKey(scope: Scope, vector: Vector, leaf: Schema): Vector {
  if (vector.storage === Storage.Double) return canonical(scope, vector)
  if (!holdsDoubles(leaf)) return vector
  return computeOnHost(scope, [vector], [leaf], orNull(leaf, vector.validity !== undefined), ([list]) =>
    canonicalValue(list!),
  )[0]!
}

export const evaluateKey = (scope: Scope, leaf: Expression): Vector =>
  asKey(scope, evaluateLeaf(scope, leaf), leaf.schema)

/** The pipeline with a new column for each of some leaves, as keys. */
export function withKeys(pipeline: Pipeline, leaves: readonly Expression[]): { pipeline: Pipeline; keys: ColumnId[] } {
  const keys = leaves.map(newId)
  const stage = (scope: Scope): Scope => {
    leaves.forEach((leaf, index) => scope.define(keys[index]!, evaluateKey(scope, leaf)))
    return scope
  }
  return { pipeline: withStage(pipeline, stage), keys }
}
