// An upsert is a full join in which the change, where there is one, takes the place of the row.
import type { URIS } from 'fp-ts/HKT'
import { conditional, field, input } from '../../expression/build'
import { allOf } from '../../expression/conditions'
import type { Expression } from '../../expression/expression'
import { originOf, otherRelation, project, requireRecord, tracedTo, type Relation } from '../relation'
import { call, partsOfRow } from '../rows'
import { differIn } from '../unique-key'
import { guardDistinct, shownKey } from './guards'
import { splitCondition } from './join-condition'
import { joinOn } from './join-step'
import { columnNamed, equalities, keyNamesOf } from './named-keys'
import { optionsOf } from './options'
import { present } from './present'
import { alignedTo, sharedType } from './sets'

const REPEATED = 'several of the changes have the key {}; keep one for each key first, as distinctBy does'

export const upsert = <F extends URIS>(rows: Relation<F>, other: unknown, options: unknown): Relation<F> => {
  const origin = originOf('upsert')
  const given = otherRelation(rows, other, origin)
  const names = keyNamesOf(optionsOf(options, ['on'], origin).on, origin)
  const schema = sharedType(rows.schema, given.schema, origin)
  const fields = requireRecord(schema, origin)
  const [current, changes] = [alignedTo(rows, schema, origin), alignedTo(given, schema, origin)]
  const condition = allOf(equalities(names, { left: current.schema, right: changes.schema }, 'eqNullSafe', origin))!

  const keys = names.map(({ right }) => columnNamed(input(changes.schema), right))
  const checked = differIn(changes.uniqueKey, keys)
    ? changes
    : guardDistinct(changes, keys, { message: REPEATED, key: shownKey(keys) }, origin)
  const pairs = joinOn('full', current, checked, splitCondition(condition), origin)
  const [row, change] = partsOfRow(pairs.schema) as [Expression, Expression]
  const isUnchanged = call('isNull', [change], origin)
  const merged = fields.map((part, index) =>
    present(conditional(isUnchanged, field(row, index), field(change, index)), part.schema),
  )
  return tracedTo(project(pairs, { kind: 'struct', schema, fields: merged }, origin), rows, 'reshaped')
}
