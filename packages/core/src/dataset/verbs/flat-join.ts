// A join by the names of keys is a join of pairs, and then a selection that makes one record of each pair.
import type { URIS } from 'fp-ts/HKT'
import { bare } from '../../columns/lookup'
import type { Origin } from '../../errors'
import { coalesced, input, type NamedExpression } from '../../expression/build'
import { allOf } from '../../expression/conditions'
import type { Expression } from '../../expression/expression'
import { commonType } from '../../functions/coercion'
import { describeSchema } from '../../schema/describe'
import { fieldIndex, type Schema, type StructType } from '../../schema/schema'
import { describeValue } from '../../schema/user-value'
import { mistake, originOf, otherRelation, project, type Relation } from '../relation'
import { columnsOf, partsOfRow } from '../rows'
import { distinctRecord, keepingUnion } from './columns'
import { guardedJoin, GUARDS, guardsOf } from './guarded-join'
import { splitCondition } from './join-condition'
import { columnNamed, equalities, keyNamesOf, type KeyNames } from './named-keys'
import { choiceOf, optionsOf } from './options'
import { present } from './present'

const FLAT_JOIN_TYPES = ['inner', 'left', 'right', 'full'] as const

export type FlatJoinType = (typeof FLAT_JOIN_TYPES)[number]

/** Where a side may be missing, each of its columns is null as a callback would see it, and not absent or `none`. */
const columnsOfSide = (side: Expression): NamedExpression[] =>
  columnsOf(side).map(({ name, expression }) => ({
    name,
    expression: side.schema.nullable ? bare(expression) : expression,
  }))

const typeOf = (row: Schema, name: string): Schema => columnNamed(input(row), name).schema

/** The type of a key in a full join, which comes from whichever side is there. */
const mergedType = (key: KeyNames, left: Schema, right: Schema, origin: Origin): Schema => {
  const types = [typeOf(left, key.left), typeOf(right, key.right)] as const
  const common = commonType(...types)
  if (common) return common
  const found = types.map(describeSchema).join(' and ')
  throw mistake(origin, `no type holds both sides' values of ${key.left}, which are ${found}; cast one first`)
}

export const flatJoin = <F extends URIS>(left: Relation<F>, other: unknown, given: unknown): Relation<F> => {
  const origin = originOf('join')
  const right = otherRelation(left, other, origin)
  const { suffix, ...options } = optionsOf(given, ['on', 'how', 'suffix', ...GUARDS], origin)
  const how = choiceOf('how', options.how, FLAT_JOIN_TYPES, origin) ?? 'inner'
  if (suffix !== undefined && typeof suffix !== 'string')
    throw mistake(origin, `suffix must be a string, but it is ${describeValue(suffix)}`)
  const keys = keyNamesOf(options.on, origin)
  const condition = allOf(equalities(keys, { left: left.schema, right: right.schema }, 'eq', origin))!

  const pairs = guardedJoin(how, [left, right], splitCondition(condition), guardsOf(options, origin), origin)
  const [first, second] = partsOfRow(pairs.schema) as [Expression, Expression]
  const ours = columnsOfSide(first).map(column => {
    const key = keys.find(key => key.left === column.name)
    if (!key || how === 'inner' || how === 'left') return column
    const theirs = columnNamed(second, key.right)
    if (how === 'right') return { ...column, expression: theirs }
    const type = mergedType(key, left.schema, right.schema, origin)
    return { ...column, expression: present(coalesced([column.expression, theirs]), type) }
  })

  const theirs = columnsOfSide(second).filter(({ name }) => !keys.some(key => key.right === name))
  const isShared = ({ name }: NamedExpression): boolean => fieldIndex(left.schema as StructType, name) >= 0
  if (suffix === undefined && theirs.some(isShared)) {
    const names = theirs.filter(isShared).map(({ name }) => JSON.stringify(name))
    throw mistake(origin, `both sides have ${names.join(', ')}; give a suffix for the right's, or drop or rename it`)
  }
  const renamed = theirs.map(column => (isShared(column) ? { ...column, name: column.name + suffix } : column))
  const flat = distinctRecord([...ours, ...renamed], origin)
  // A record can be only one tagged union, and only of a side that is always there.
  const asLeft = first.schema.nullable ? flat : keepingUnion(left.schema, ours, flat)
  const result = asLeft !== flat || second.schema.nullable ? asLeft : keepingUnion(right.schema, theirs, flat)
  return project(pairs, result, origin)
}
