import { type ArrayType, elementOf, type MapType, orNull } from '@twinframe/core/schema/schema'
import { evaluateLeaf } from '../expressions/evaluate'
import { sizesOf } from '../functions/lists/elements'
import { leavesIn, openSlots } from '../functions/lists/slots'
import { Storage } from '../generated/kernels'
import type { ExplodeNode } from '../plan/nodes'
import { withStage } from '../program/pipeline'
import type { Scope } from '../program/scope'
import { compare } from '../vectors/compare'
import { integerConstant } from '../vectors/constants'
import { filled } from '../vectors/convert'
import { nullUnless } from '../vectors/masks'
import type { Opener } from './open'
import { defineOutputs } from './row-wise'

function explode(parent: Scope, { collection, outer, outputs }: ExplodeNode): Scope {
  const { program } = parent
  const lists = evaluateLeaf(parent, collection)
  const sizes = sizesOf(parent, lists)
  const hasElements = outer ? compare(parent, 'neq', sizes, integerConstant(program, 0)) : undefined
  const slots = openSlots(parent, filled(parent, nullUnless(parent, sizes, hasElements), 1))
  const { scope, positions } = slots
  program.call('skipIfEmpty', scope.rows)
  const element = orNull(elementOf(collection.schema as ArrayType | MapType), outer)
  const position = nullUnless(scope, positions, hasElements && scope.inheritSpan(Storage.Byte, hasElements))
  return defineOutputs(scope, outputs, [position, ...leavesIn(parent, slots, lists, element)])
}

export const openExplode: Opener<ExplodeNode> = async (_, node, open) =>
  withStage(await open(node.inputs[0]), scope => explode(scope, node), { keepsRows: false, maxRows: Infinity })
