// A join on a unique key shows that the key decides the other side's columns, as a cached table's unique column decides
// the rest. Grouping by a customer's id, name and address then needs to compare only the id.
import type { Expression } from '@twinframe/core/expression/expression'
import { type Definition, idsOf, isColumn } from '../../plan/column'
import type { JoinNode } from '../../plan/nodes'
import type { Dependency } from '../../runtime/pipeline'
import type { ColumnId } from '../../storage/column-id'

/** What holds of a join's rows if no key repeats on its right. */
export function joinDependencies({ type, keys, residual, asOf, inputs }: JoinNode): Dependency[] {
  const dependents = idsOf(inputs[1].columns)
  const on = (key: readonly Expression[]): Dependency[] =>
    key.length > 0 && key.every(isColumn) ? [{ key: idsOf(key), dependents }] : []
  const [left, right] = [on(keys.map(key => key.left)), on(keys.map(key => key.right))]
  if (type === 'inner') return [...left, ...right]
  // With a further condition, one of two rows with the same key may be matched and the other not.
  return type === 'left' && !residual && !asOf ? left : []
}

function decidedBy(columns: readonly ColumnId[], dependencies: readonly Dependency[]): Set<ColumnId> {
  const decided = new Set(columns)
  for (let size = -1; size < decided.size;) {
    size = decided.size
    for (const { key, dependents, holds } of dependencies)
      if (key.every(id => decided.has(id)) && (holds?.() ?? true)) for (const id of dependents) decided.add(id)
  }
  return decided
}

/** Enough of the keys to tell all the groups apart. Strings cost the most to compare, so they are the first to go. */
export function decidingKeys(keys: readonly Definition[], dependencies: readonly Dependency[]): readonly Definition[] {
  if (dependencies.length === 0) return keys
  const isString = ({ column }: Definition): number => Number(column.schema.kind === 'string')
  return keys
    .toSorted((a, b) => isString(b) - isString(a))
    .reduce((kept, key) => {
      const others = kept.filter(other => other !== key)
      const known = idsOf(others.map(other => other.expression).filter(isColumn))
      return isColumn(key.expression) && decidedBy(known, dependencies).has(key.expression.id) ? others : kept
    }, keys)
}
