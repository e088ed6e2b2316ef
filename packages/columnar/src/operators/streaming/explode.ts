import { type ArrayType, elementOf, type MapType, orNull } from '@twinframe/core/schema/schema'
import { evaluateLeaf } from '../../compute/expressions/evaluate'
import { sizesOf } from '../../compute/lists/elements'
import { leavesIn, openSlots } from '../../compute/lists/slots'
import { compare } from '../../compute/vectors/compare'
import { integerConstant } from '../../compute/vectors/constants'
import { filled } from '../../compute/vectors/convert'
import { nullUnless } from '../../compute/vectors/masks'
import { Storage } from '../../generated/kernels'
import type { ExplodeNode } from '../../plan/nodes'
import { exploding, type Opener, withStage } from '../../runtime/pipeline'
import type { VectorBatch } from '../../runtime/vector-batch'
import { defineOutputs } from './row-wise'

function explode(parent: VectorBatch, { collection, outer, outputs }: ExplodeNode): VectorBatch {
  const { program } = parent
  const lists = evaluateLeaf(parent, collection)
  const sizes = sizesOf(parent, lists)
  const hasElements = outer ? compare(parent, 'neq', sizes, integerConstant(program, 0)) : undefined
  const slots = openSlots(parent, filled(parent, nullUnless(parent, sizes, hasElements), 1))
  const { batch, positions } = slots
  program.call('skipIfEmpty', batch.rows)
  const element = orNull(elementOf(collection.schema as ArrayType | MapType), outer)
  const position = nullUnless(batch, positions, hasElements && batch.inheritSpan(Storage.Byte, hasElements))
  return defineOutputs(batch, outputs, [position, ...leavesIn(parent, slots, lists, element)])
}

export const openExplode: Opener<ExplodeNode> = async (_, node, open) => {
  const input = await open(node.inputs[0])
  return withStage(input, batch => explode(batch, node), exploding(input))
}
