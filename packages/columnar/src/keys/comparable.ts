import type { Expression } from '@twinframe/core/expression/expression'
import { type ArrayType, elementOf, type MapType, type Schema } from '@twinframe/core/schema/schema'
import { evaluateLeaf } from '../expressions/evaluate'
import { mapElements } from '../functions/lists/slots'
import { Storage } from '../generated/kernels'
import { type ColumnId, newId } from '../plan/column'
import { type Pipeline, withStage } from '../program/pipeline'
import type { Scope } from '../program/scope'
import { canonical } from '../vectors/convert'
import { holdsDoubles, leavesOf } from '../vectors/leaves'
import type { Vector } from '../vectors/vector'

/** A leaf in which equal values have equal bits. This is also how a key comes out. */
export function asKey(scope: Scope, vector: Vector, leaf: Schema): Vector {
  if (vector.storage === Storage.Double) return canonical(scope, vector)
  if (!holdsDoubles(leaf)) return vector
  const element = elementOf(leaf as ArrayType | MapType)
  return mapElements(scope, vector, element, element, (inner, leaves) =>
    leavesOf(element).map(({ schema }, index) => asKey(inner, leaves[index]!, schema)),
  )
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
