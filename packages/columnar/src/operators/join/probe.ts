// From candidates to a join's rows: the residual condition, then what the type of join keeps.
import type { Expression } from '@twinframe/core/expression/expression'
import { spread } from '../../expressions/branches'
import { evaluateLeaf } from '../../expressions/evaluate'
import { Closing, Keep, Storage } from '../../generated/kernels'
import { NO_ROW } from '../../keys/key-index'
import type { JoinNode } from '../../plan/nodes'
import type { Scope } from '../../program/scope'
import { attach, type Table } from '../../tables/table'
import { filled } from '../../vectors/convert'
import { both, isTrue, not } from '../../vectors/masks'
import { type Mask, maskVector, type Span } from '../../vectors/vector'
import { keep } from '../row-wise'
import { isFound } from './build-side'
import type { Matcher } from './matcher'

/** The rows that a join gives for its probe side, each with its build row or `NO_ROW`. */
export interface Joined {
  readonly scope: Scope
  readonly buildRows: Span
}

export const keepsUnmatchedLeft = ({ type }: JoinNode): boolean => type === 'left' || type === 'full'

function narrowed({ scope, buildRows }: Joined, mask: Mask): Joined {
  const kept = keep(scope, mask)
  return { scope: kept, buildRows: kept.inheritSpan(Storage.Int32, buildRows) }
}

/** Where the residual holds. It is not evaluated on a row that has no build row. */
function passing({ scope, buildRows }: Joined, table: Table, residual: Expression, mayLackRows: boolean): Mask {
  const found = mayLackRows ? isFound(scope, buildRows) : undefined
  const subset = found === undefined ? scope : scope.where(found)
  const pairs = subset.select(subset.rows)
  attach(pairs, table, { positions: found === undefined ? buildRows : subset.inheritSpan(Storage.Int32, buildRows) })
  const holds = isTrue(pairs, evaluateLeaf(pairs, residual))
  return found === undefined ? holds : both(scope, spread(scope, subset, maskVector(holds)).values, found)
}

function probeSingle(node: JoinNode, table: Table, candidates: Joined): Joined {
  const { scope } = candidates
  const validity = node.residual && passing(candidates, table, node.residual, true)
  const joined = {
    scope,
    buildRows: filled(scope, { storage: Storage.Int32, values: candidates.buildRows, validity }, NO_ROW),
  }
  if (keepsUnmatchedLeft(node)) return joined
  const found = isFound(scope, joined.buildRows)
  return narrowed(joined, node.type === 'anti' ? not(scope, found) : found)
}

const KEPT: Readonly<Record<JoinNode['type'], number>> = {
  inner: Keep.Matches,
  right: Keep.Matches,
  left: Keep.Matches | Keep.Unmatched,
  full: Keep.Matches | Keep.Unmatched,
  semi: Keep.Matched,
  anti: Keep.Unmatched,
}

function probePairs(node: JoinNode, table: Table, pairsOf: (closing: Closing) => Joined): Joined {
  const { type, residual } = node
  if (KEPT[type] === Keep.Matches) {
    const pairs = pairsOf(Closing.Never)
    return residual ? narrowed(pairs, passing(pairs, table, residual, false)) : pairs
  }
  if (!residual && keepsUnmatchedLeft(node)) return pairsOf(Closing.IfNoCandidates)
  const pairs = pairsOf(Closing.Always)
  const { scope } = pairs
  const passes = residual ? passing(pairs, table, residual, true) : 0
  return narrowed(
    pairs,
    scope.produce(Storage.Byte, 'settlePairs', scope.rows, passes, KEPT[type], scope.program.region.rows()),
  )
}

export function probe(scope: Scope, node: JoinNode, table: Table, matcher: Matcher): Joined {
  const joined =
    'single' in matcher
      ? probeSingle(node, table, { scope, buildRows: matcher.single(scope) })
      : probePairs(node, table, closing => matcher.pairs(scope, closing))
  attach(joined.scope, table, { positions: joined.buildRows, isOptional: keepsUnmatchedLeft(node) })
  return joined
}
