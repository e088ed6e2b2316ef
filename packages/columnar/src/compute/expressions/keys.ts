import type { Expression, Variable } from '@twinframe/core/expression/expression'
import { isColumn } from '../../plan/column'
import { type Pipeline, withStage } from '../../runtime/pipeline'
import type { VectorBatch } from '../../runtime/vector-batch'
import { newId } from '../../storage/column-id'
import { holdsDoubles } from '../../storage/leaves'
import type { Vector } from '../../storage/vector'
import { asKey } from '../keys/comparable'
import { evaluateLeaf } from './evaluate'

/** A single-leaf expression in the form that a `KeyIndex` takes. */
export const evaluateKey = (batch: VectorBatch, leaf: Expression): Vector =>
  asKey(batch, evaluateLeaf(batch, leaf), leaf.schema)

/** The pipeline with a column for each of some leaves, as keys. A column that is a key as it stands is not held twice. */
export function withKeys<Rows extends Pipeline>(
  pipeline: Rows,
  leaves: readonly Expression[],
): { pipeline: Rows; keys: Variable[] } {
  const keys = leaves.map((leaf): Variable =>
    isColumn(leaf) && !holdsDoubles(leaf.schema) ? leaf : { kind: 'variable', id: newId(), schema: leaf.schema },
  )
  const stage = (batch: VectorBatch): VectorBatch => {
    leaves.forEach((leaf, index) => leaf !== keys[index] && batch.define(keys[index]!.id, evaluateKey(batch, leaf)))
    return batch
  }
  return { pipeline: withStage(pipeline, stage), keys }
}
