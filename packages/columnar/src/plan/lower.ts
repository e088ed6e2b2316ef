import type { Plan } from '@twinframe/core/engine/plan'
import { hasGuard, inputsOf } from '@twinframe/core/engine/steps'
import type { Origin } from '@twinframe/core/errors'
import type { Schema } from '@twinframe/core/schema/schema'
import { rewrite } from '@twinframe/core/expression/traverse'
import { countReaders, recurse, type Recursion } from '@twinframe/core/graph'
import type { HeldTable } from '../storage/held'
import { isColumn, newColumn } from './column'
import * as operators from './lower-operators'
import { present, type QueryPlan, type ScanNode, type Share } from './nodes'
import { worthRepeating } from './repeating'
import { columnsIn, newOutputs } from './rows'
import type { Subplan } from './subplan'

export type ColumnarPlan = Plan<HeldTable>

function scan(source: ScanNode['source'], { schema, origin }: { schema: Schema; origin: Origin }): Subplan {
  const { outputs, value } = newOutputs(schema)
  return { node: { kind: 'scan', origin, inputs: [], columns: present(outputs), source, outputs }, row: value }
}

function readShare(share: Share, { row }: Subplan, origin: Origin): Subplan {
  const outputs = share.columns.map(({ schema, name }) => newColumn(schema, name))
  const copies = new Map(share.columns.map(({ id }, index) => [id, outputs[index]!]))
  return {
    node: { kind: 'scan', origin, inputs: [], columns: outputs, source: { kind: 'shared', share }, outputs },
    row: rewrite(row, part => (isColumn(part) ? { ...copies.get(part.id)!, schema: part.schema } : undefined)),
  }
}

function lowerStep(plan: ColumnarPlan, inputs: readonly Subplan[]): Subplan {
  const { step, operation } = plan
  const [input, other] = inputs as [Subplan, Subplan]
  switch (step) {
    case 'from':
      return scan({ kind: 'values', operation }, operation)
    case 'read':
      return scan({ kind: 'external', operation }, operation)
    case 'held':
      return scan({ kind: 'held', held: operation.held }, operation)
    case 'select':
      return operators.select(input, operation)
    case 'where':
      return operators.where(input, operation)
    case 'map':
    case 'flatMap':
      return operators.apply(step, input, operation)
    case 'explode':
      return operators.explode(input, operation)
    case 'join':
      return operators.join(input, other, operation)
    case 'aggregate':
      return operators.aggregate(input, operation)
    case 'groupByKey':
      return operators.groupByKey(inputs, operation)
    case 'window':
      return operators.window(input, operation)
    case 'orderBy':
      return operators.orderBy(input, operation)
    case 'limit':
      return operators.limit(input, operation, hasGuard(plan))
    case 'union':
      return operators.union(inputs, operation)
  }
}

/** Turns the graph of primitives over rows into a tree of operators over columns, and the shares that it reads. */
export function lower(root: ColumnarPlan, memoryLimit: number): QueryPlan {
  const isWorthRepeating = worthRepeating(memoryLimit)
  const readers = countReaders(root, inputsOf)
  const shares = new Map<ColumnarPlan, readonly [Share, Subplan]>()

  /** Unions that only another reads become one with it. */
  const branchesOf = (union: ColumnarPlan): ColumnarPlan[] => {
    const branches: ColumnarPlan[] = []
    const pending = inputsOf(union).toReversed()
    for (let next = pending.pop(); next; next = pending.pop()) {
      if (next.step === 'union' && readers.get(next) === 1) pending.push(...next.inputs.toReversed())
      else branches.push(next)
    }
    return branches
  }

  function* visit(plan: ColumnarPlan, isReaderRepeated = false): Recursion<Subplan> {
    if (!shares.has(plan)) {
      const isReadOnce = readers.get(plan) === 1 && !isReaderRepeated
      const isRepeated = !isReadOnce && isWorthRepeating(plan)
      const inputs: Subplan[] = []
      for (const input of plan.step === 'union' ? branchesOf(plan) : plan.inputs)
        inputs.push(yield visit(input, isRepeated))
      const subplan = lowerStep(plan, inputs)
      if (isReadOnce || isRepeated) return subplan
      shares.set(plan, [{ node: subplan.node, columns: columnsIn([subplan.row]), readers: 0 }, subplan])
    }
    return readShare(...shares.get(plan)!, plan.operation.origin)
  }

  const { node, row } = recurse(visit(root))
  return { root: node, row, shares: [...shares.values()].map(([share]) => share) }
}
