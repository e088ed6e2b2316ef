import type { Call } from '@twinframe/core/expression/expression'
import type { comparisonFunctions } from '@twinframe/core/functions/comparison'
import { operandSchema } from '@twinframe/core/functions/declaration'
import type { Schema } from '@twinframe/core/schema/schema'
import type { Value } from '@twinframe/core/schema/value'
import { asKey } from '../keys/comparable'
import { orderKey } from '../keys/order-key'
import type { Scope } from '../program/scope'
import { compare, type Relation } from '../vectors/compare'
import { allRows, constant } from '../vectors/constants'
import { blend } from '../vectors/convert'
import { exact } from '../vectors/exact'
import { boundsOf, leavesOf, leafValues } from '../vectors/leaves'
import { allValid, both, differ, either, isValid, not, nullUnless } from '../vectors/masks'
import { type Mask, maskVector, type Vector } from '../vectors/vector'
import { aligned, scaledOperands } from './arithmetic'
import { type Family, type Implementation, unary } from './implementation'
import { searchMembers } from './membership'

type Leaves = readonly Vector[]

/** Where a relation holds between two leaves of one type, whatever their validity. */
function relate(scope: Scope, relation: Relation, leaf: Schema, a: Vector, b: Vector): Mask {
  if (boundsOf(leaf)) return exact(scope, a).is(relation, exact(scope, b))
  if (leaf.kind !== 'array' && leaf.kind !== 'map') return compare(scope, relation, a, b)
  const key = relation === 'eq' || relation === 'neq' ? asKey : orderKey
  return compare(scope, relation, key(scope, a, leaf), key(scope, b, leaf))
}

/** Given where two leaves are equal if neither is null: where they are equal or both null. */
function orBothNull(scope: Scope, equal: Mask | undefined, a: Vector, b: Vector): Mask | undefined {
  const equalValues = both(scope, equal, allValid(scope, [a, b]))
  if (!a.validity || !b.validity) return equalValues
  return either(scope, equalValues!, not(scope, either(scope, a.validity, b.validity)))
}

/** For each leaf of two values, where it is the same in both. Two presences can differ only in their validity. */
const sameLeaves = (scope: Scope, schema: Schema, a: Leaves, b: Leaves): (Mask | undefined)[] =>
  leavesOf(schema).map((leaf, index) => {
    const equal = leaf.isPresence ? undefined : relate(scope, 'eq', leaf.schema, a[index]!, b[index]!)
    return orBothNull(scope, equal, a[index]!, b[index]!)
  })

/** Where two values are equal. At any depth, null equals null. */
export const areSame = (scope: Scope, schema: Schema, a: Leaves, b: Leaves): Mask =>
  sameLeaves(scope, schema, a, b).reduce((all, same) => both(scope, all, same)) ?? allRows(scope.program, true)

/** Where one value comes before another. The first leaf in which they differ decides, and nulls are last. */
function precedes(scope: Scope, schema: Schema, a: Leaves, b: Leaves): Mask {
  const below = leavesOf(schema).map((leaf, index) => {
    const [x, y] = [a[index]!, b[index]!]
    const isLess = leaf.isPresence ? allRows(scope.program, false) : relate(scope, 'lt', leaf.schema, x, y)
    return both(scope, y.validity ? either(scope, isLess, not(scope, y.validity)) : isLess, x.validity)
  })
  const same = below.length > 1 ? sameLeaves(scope, schema, a, b) : []
  return below.reduceRight((later, here, index) => either(scope, here, both(scope, later, same[index])))
}

function relateStructs(scope: Scope, relation: Relation, schema: Schema, a: Leaves, b: Leaves): Mask {
  const holds =
    relation === 'eq' || relation === 'neq'
      ? areSame(scope, schema, a, b)
      : relation === 'lt' || relation === 'gte'
        ? precedes(scope, schema, a, b)
        : precedes(scope, schema, b, a)
  return relation === 'eq' || relation === 'lt' || relation === 'gt' ? holds : not(scope, holds)
}

/** Two decimals are of different scales only where no type holds both. */
function relateOperands(scope: Scope, relation: Relation, call: Call, a: Leaves, b: Leaves): Mask {
  const schema = operandSchema(call)
  if (schema.kind === 'struct') return relateStructs(scope, relation, schema, a, b)
  if (schema.kind !== 'decimal') return relate(scope, relation, schema, a[0]!, b[0]!)
  const [left, right] = aligned(...scaledOperands(scope, call, a[0]!, b[0]!))
  return left.is(relation, right)
}

const comparison =
  (relation: Relation): Implementation =>
  (scope, call, [a, b]) => [maskVector(relateOperands(scope, relation, call, a!, b!))]

const extreme =
  (direction: 'lowest' | 'highest'): Implementation =>
  (scope, { schema }, operands) =>
    operands.reduce((best, next) => {
      const wins =
        direction === 'lowest'
          ? precedes(scope, schema, next, best)
          : differ(scope, precedes(scope, schema, best, next), oneIsNull(scope, best[0]!, next[0]!))
      const leaves = best.map((leaf, index) => blend(scope, wins, next[index]!, leaf))
      return best[0]!.validity && next[0]!.validity ? leaves : leaves.with(0, { ...leaves[0]!, validity: undefined })
    })

/** A null comes last but is never the highest, so the order is turned round in these rows. */
const oneIsNull = (scope: Scope, a: Vector, b: Vector): Mask => differ(scope, isValid(scope, a), isValid(scope, b))

/** Up to this many, testing each constant in turn with SIMD is faster than a search. */
const FEW_CONSTANTS = 8

const isIn: Implementation = (scope, call, [operand]) => {
  const [schema, values] = [operandSchema(call), call.options.values as readonly Value[]]
  const found = values.length > FEW_CONSTANTS ? searchMembers(scope, schema, operand![0]!, values) : undefined
  if (found) return [maskVector(found)]
  const leaves = leavesOf(schema)
  const present = operand!.with(0, { ...operand![0]!, validity: undefined })
  const matches = values.map(value => {
    const member = leafValues(schema, value).map((part, index) => constant(scope.program, leaves[index]!.schema, part))
    return areSame(scope, schema, present, member)
  })
  return [maskVector(matches.reduce((any, match) => either(scope, any, match), allRows(scope.program, false)))]
}

export const comparisonImplementations: Family<typeof comparisonFunctions> = {
  eq: comparison('eq'),
  neq: comparison('neq'),
  lt: comparison('lt'),
  lte: comparison('lte'),
  gt: comparison('gt'),
  gte: comparison('gte'),
  eqNullSafe: (scope, call, [a, b]) => [
    maskVector(orBothNull(scope, relateOperands(scope, 'eq', call, a!, b!), a![0]!, b![0]!)!),
  ],
  isIn,
  isNull: unary((scope, { validity }) => maskVector(validity ? not(scope, validity) : allRows(scope.program, false))),
  not: unary((scope, { values }) => maskVector(not(scope, values))),
  nullUnless: (scope, _, [value, keep]) => value!.map(leaf => nullUnless(scope, leaf, keep![0]!.values)),
  least: extreme('lowest'),
  greatest: extreme('highest'),
}
