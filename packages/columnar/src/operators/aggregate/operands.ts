// What an aggregate that has no running form keeps of each row that takes part in it.
import type { AggregateCall, Expression } from '@twinframe/core/expression/expression'
import type { AggregateName } from '@twinframe/core/functions/aggregates'
import { evaluate, evaluateLeaf } from '../../compute/expressions/evaluate'
import { asKey } from '../../compute/keys/comparable'
import { orderKey } from '../../compute/keys/order-key'
import { packElements } from '../../compute/lists/elements'
import { allValid, isTrue } from '../../compute/vectors/masks'
import { Storage } from '../../generated/kernels'
import type { VectorBatch } from '../../runtime/vector-batch'
import { type ColumnId, newId } from '../../storage/column-id'
import { leavesOf } from '../../storage/leaves'
import type { Vector } from '../../storage/vector'
import { orderedBits } from '../sort/levels'
import type { ColumnKey } from '../sort/normalise'

export interface AggregateInputs {
  /** What the result is made of. */
  readonly values: readonly ColumnId[]
  /** What rows are compared by, the best first, or told apart by. */
  readonly keys: readonly ColumnKey[]
  readonly columns: readonly ColumnId[]
  /** The rows that take part, with those columns. */
  readonly select: (batch: VectorBatch) => VectorBatch
}

const among = (name: AggregateName, ...names: AggregateName[]): boolean => names.includes(name)

export const wantsDistinct = ({ name }: AggregateCall): boolean => among(name, 'countDistinct', 'collectSet')

const compares = ({ name }: AggregateCall): boolean => among(name, 'min', 'max', 'minBy', 'maxBy')

export const picksOneRow = (call: AggregateCall): boolean => compares(call) || among(call.name, 'first', 'last')

type Form = typeof asKey

const eachLeaf = (batch: VectorBatch, leaves: readonly Vector[], { schema }: Expression, form: Form): Vector[] =>
  leavesOf(schema).map((leaf, index) => form(batch, leaves[index]!, leaf.schema))

function valuesOf(batch: VectorBatch, { name, operands }: AggregateCall, leaves: readonly Vector[]): readonly Vector[] {
  if (name === 'quantile') return [orderedBits(batch, leaves[0]!)]
  if (!among(name, 'collectList', 'collectSet')) return leaves
  return [{ storage: Storage.Text, values: packElements(batch, operands[0]!.schema, leaves) }]
}

export function operandsOf(call: AggregateCall): AggregateInputs {
  const { name, filter } = call
  const [value, key] = [call.operands[0]!, call.operands.at(-1)!]
  const idsFor = (expression: Expression): ColumnId[] => leavesOf(expression.schema).map(newId)
  const values = name === 'countDistinct' ? [] : among(name, 'collectList', 'collectSet') ? [newId()] : idsFor(value)
  const descending = among(name, 'max', 'maxBy')
  const keys = (compares(call) || wantsDistinct(call) || name === 'mode' ? idsFor(key) : []).map(id => ({
    id,
    descending,
    nullsFirst: descending,
  }))
  const select = (all: VectorBatch): VectorBatch => {
    const passing = filter ? all.where(isTrue(all, evaluateLeaf(all, filter))) : all
    const operands = call.operands.map(operand => evaluate(passing, operand))
    const known = allValid(
      passing,
      operands.map(leaves => leaves[0]!),
    )
    const batch = known === undefined ? passing : passing.where(known)
    const [first, last] = [operands[0]!, operands.at(-1)!].map(leaves =>
      leaves.map((leaf, index) => {
        const vector = index === 0 ? { ...leaf, validity: undefined, constant: undefined } : leaf
        return batch === passing ? vector : batch.inherit(vector)
      }),
    ) as [Vector[], Vector[]]
    const leaves =
      wantsDistinct(call) || among(name, 'min', 'max', 'mode') ? eachLeaf(batch, first, value, asKey) : first
    const keyLeaves =
      compares(call) || name === 'mode' ? eachLeaf(batch, name === 'mode' ? leaves : last, key, orderKey) : leaves
    valuesOf(batch, call, leaves).forEach((vector, index) => values[index] && batch.define(values[index], vector))
    keys.forEach(({ id }, index) => batch.define(id, keyLeaves[index]!))
    return batch
  }
  return { values, keys, columns: [...values, ...keys.map(({ id }) => id)], select }
}
