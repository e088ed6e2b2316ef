// A join with guards is made of primitives that have none. Each side's rows are tagged with what the guards need to
// know of them, the tagged rows are joined, the pairs are checked, and the tags are taken off again.
//
// Where only keys decide the matches, a row's tally is the number of rows of its side that have its key, so the other
// side streams past and is not held. Under any other condition the tally is the row's number, and pairs are counted by it.
import { Decimal } from 'decimal.js'
import type { URIS } from 'fp-ts/HKT'
import { distanceScale, exactDistance } from '../../engine/distance'
import type * as op from '../../engine/operations'
import type { Origin } from '../../errors'
import { convert, field, input, literal, logical, record, tuple } from '../../expression/build'
import type { Expression } from '../../expression/expression'
import { readsInput } from '../../expression/traverse'
import { DOUBLE, INT } from '../../functions/declaration'
import { asOption } from '../../schema/combine'
import { describeSchema } from '../../schema/describe'
import { decimalSchema, MAX_DECIMAL_PRECISION } from '../../schema/schema'
import { describeValue } from '../../schema/user-value'
import { derived, mistake, project, type Relation } from '../relation'
import { call, partsOfRow, substitute } from '../rows'
import { differIn } from '../unique-key'
import { reduce } from './aggregate'
import { keepWhere } from './columns'
import { anyOf, countedBy, guard, guardDistinct, isOne, shownKey } from './guards'
import { joinOn, mayBeMissing, type Matching } from './join-step'
import { choiceOf } from './options'
import { present } from './present'
import { MEASURABLE, numbered, ROW_NUMBER, windowed } from './window'

/** What must be true of a join's matches. A breach is a `DataError` that shows the key. */
export interface JoinGuards {
  /** With `many-to-one`, a left row may match at most one right row. `one-to-many` is the reverse, and `one-to-one` both. */
  readonly expect?: 'one-to-one' | 'many-to-one' | 'one-to-many'
  /** Every left row must have a match. In a right join every right row must, and in a full join the rows of both. */
  readonly unmatched?: 'error'
}

export interface AsOfOptions extends JoinGuards {
  /** How far away the nearest match may be: in days for dates, in milliseconds for timestamps, or in a number's own unit. */
  readonly within?: number
}

export const GUARDS = ['expect', 'unmatched'] as const

export const guardsOf = (options: { readonly [Name in keyof AsOfOptions]?: unknown }, origin: Origin): AsOfOptions => {
  const { within } = options
  if (within !== undefined && !(typeof within === 'number' && within >= 0))
    throw mistake(origin, `within must be a number, 0 or more, but it is ${describeValue(within)}`)
  return {
    expect: choiceOf('expect', options.expect, ['one-to-one', 'many-to-one', 'one-to-many'], origin),
    unmatched: choiceOf('unmatched', options.unmatched, ['error'], origin),
    within: within === Infinity ? undefined : within,
  }
}

type Side = 0 | 1

const SIDES = [0, 1] as const
const NAMES = ['left', 'right'] as const

const opposite = (side: Side): Side => (side === 0 ? 1 : 0)

/** The fields of a tagged row. `COMPARED` is the side's operand in the inequality of an as-of join. */
const [ROW, KEY, TALLY, COMPARED] = [0, 1, 2, 3]

const NOTHING = literal(0, INT)

const keysOf = ({ keys }: Matching, side: Side): Expression[] => keys.map(key => key[NAMES[side]])

/** What a message shows of a row: the values that it was matched by, or with none of those, the whole row. */
const keyToShow = ({ keys, asOf }: Matching, side: Side, row: Expression): Expression => {
  const between = [...keys, ...(asOf ? [asOf] : [])].filter(pair => NAMES.every(name => readsInput(pair[name], 0)))
  if (between.length > 0) return shownKey(between.map(pair => pair[NAMES[side]]))
  return row.schema.nullable ? record([{ name: 'row', expression: row }]) : row
}

/** `tallied` is the rows as a window gave them, if they need a tally. */
const tagged = <F extends URIS>(
  rows: Relation<F>,
  tallied: Relation<F> | undefined,
  matching: Matching,
  side: Side,
  origin: Origin,
): Relation<F> => {
  const own = input(rows.schema)
  const whole = input((tallied ?? rows).schema)
  const row = tallied ? field(whole, 0) : whole
  const [key, compared] = [keyToShow(matching, side, own), matching.asOf?.[NAMES[side]] ?? NOTHING]
  const tally = tallied ? field(field(whole, 1), 0) : NOTHING
  return project(tallied ?? rows, tuple([row, substitute(key, 0, row), tally, substitute(compared, 0, row)]), origin)
}

/** The same condition, between tagged rows. */
const betweenTagged = <F extends URIS>({ keys, residual, asOf }: Matching, sides: readonly Relation<F>[]): Matching => {
  const untag = (expression: Expression, side: Side, index: Side = 0): Expression =>
    substitute(expression, index, field(input(sides[side]!.schema, index), ROW))
  const [left, right] = sides.map(({ schema }) => field(input(schema), COMPARED)) as [Expression, Expression]
  return {
    keys: keys.map(key => ({ ...key, left: untag(key.left, 0), right: untag(key.right, 1) })),
    ...(residual && { residual: untag(untag(residual, 0), 1, 1) }),
    ...(asOf && { asOf: { ...asOf, left, right } }),
  }
}

/** Whether one value is at most a distance above another. The subtraction is done in a type in which it cannot fail. */
const isWithin = (high: Expression, low: Expression, distance: number, origin: Origin): Expression => {
  const { schema } = high
  if (!MEASURABLE.includes(schema.kind))
    throw mistake(origin, `within needs an inequality of numbers, dates or timestamps, not ${describeSchema(schema)}`)
  if (new Decimal(distance).decimalPlaces() > distanceScale(schema))
    throw mistake(origin, `within is ${distance}, which is finer than the ${describeSchema(schema)} that it measures`)
  const isAtMost = (gap: Expression, limit: Expression): Expression => call('lte', [gap, limit], origin)

  if (schema.kind === 'date' || schema.kind === 'timestamp') {
    const options = { unit: schema.kind === 'date' ? 'day' : 'millisecond' }
    return isAtMost(call('timeDiff', [high, low], origin, { options }), literal(distance, DOUBLE))
  }
  if (schema.kind === 'long' || schema.kind === 'decimal') {
    const target = decimalSchema(MAX_DECIMAL_PRECISION, distanceScale(schema))
    const exact = [high, low].map(value => (schema.kind === 'long' ? convert(value, decimalSchema(19, 0)) : value))
    const gap = call('unsafeCast', [call('sub', exact, origin)], origin, { target })
    const [limit, largest] = [exactDistance(distance, schema), 10n ** BigInt(MAX_DECIMAL_PRECISION) - 1n]
    return isAtMost(gap, literal(limit < largest ? limit : largest, target))
  }
  const gap = call('sub', [convert(high, DOUBLE), convert(low, DOUBLE)], origin)
  // Two equal infinities differ by NaN.
  return logical('or', call('eq', [high, low], origin), isAtMost(gap, literal(distance, DOUBLE)))
}

/** The pairs of an as-of join, without the matches that are too far away. */
const nearEnough = <F extends URIS>(pairs: Relation<F>, isBackward: boolean, within: number, origin: Origin) => {
  const [left, right] = partsOfRow(pairs.schema) as [Expression, Expression]
  const [high, low] = isBackward ? [left, right] : [right, left]
  const isNear = isWithin(field(high, COMPARED), field(low, COMPARED), within, origin)
  return project(pairs, tuple([left, call('nullUnless', [right, isNear], origin)]), origin)
}

/** The first pair of each numbered left row. */
const firstPairs = <F extends URIS>(pairs: Relation<F>, origin: Origin): Relation<F> => {
  const partitionBy = [field(field(input(pairs.schema), 0), TALLY)]
  const placed = windowed(pairs, { partitionBy, orderBy: [] }, [ROW_NUMBER], origin)
  const [pair, place] = partsOfRow(placed.schema) as [Expression, Expression]
  return project(keepWhere(placed, isOne(field(place, 0), origin), origin), pair, origin)
}

/** A join of sides of which none that may be missing is nullable, with its guards. */
export const guardedJoin = <F extends URIS>(
  type: op.Join['type'],
  sides: readonly [Relation<F>, Relation<F>],
  matching: Matching,
  { expect, unmatched, within }: AsOfOptions,
  origin: Origin,
): Relation<F> => {
  const isUnique = (side: Side): boolean =>
    differIn(sides[side].uniqueKey, keysOf(matching, side)) || (side === 1 && matching.asOf !== undefined)
  const isExpectedOnce = (side: Side): boolean => expect?.split('-to-')[side] === 'one'
  /** The sides of which a row of the other must not match several. */
  const limited = SIDES.filter(side => isExpectedOnce(side) && !isUnique(side))
  if (limited.length === 0 && !unmatched && within === undefined) return joinOn(type, ...sides, matching, origin)

  const isByKeys = !matching.residual && !matching.asOf
  const isFilter = type === 'semi' || type === 'anti'
  const mayRepeat = isFilter && !isExpectedOnce(1) && !isUnique(1)
  if (mayRepeat && isByKeys && limited.length === 0 && matching.keys.length > 0) {
    // Only the right's keys matter, so one row for each will do.
    const distinct = reduce(sides[1], keysOf(matching, 1), [], origin)
    const parts = partsOfRow(distinct.schema)
    const keys = matching.keys.map((key, index) => ({ ...key, right: parts[index]! }))
    return guardedJoin(type, [sides[0], distinct], { keys }, { unmatched }, origin)
  }

  const isCounted = isByKeys && !mayRepeat
  const tallied = (side: Side): Relation<F> | undefined => {
    if (isCounted) return limited.includes(side) ? countedBy(sides[side], keysOf(matching, side), origin) : undefined
    return limited.includes(opposite(side)) || (mayRepeat && side === 0) ? numbered(sides[side], origin) : undefined
  }
  const [left, right] = SIDES.map(side => tagged(sides[side], tallied(side), matching, side, origin))
  const keepsUnmatched = type === 'anti' || (unmatched && (type === 'inner' || type === 'semi'))
  const pairing = keepsUnmatched ? 'left' : type === 'semi' ? 'inner' : type
  let pairs = joinOn(pairing, left!, right!, betweenTagged(matching, [left!, right!]), origin)
  if (within !== undefined) pairs = nearEnough(pairs, matching.asOf!.comparison.startsWith('g'), within, origin)

  const parts = partsOfRow(pairs.schema) as [Expression, Expression]
  // The tally is null just where its row is missing, and testing it needs none of the row's own columns.
  const isMissing = (side: Side): Expression => call('isNull', [field(parts[side], TALLY)], origin)
  const exempt = SIDES.filter(side => mayBeMissing(pairing, side)).map(isMissing)
  for (const side of limited) {
    const other = opposite(side)
    const message = `expected ${expect}, but the ${NAMES[other]} row with {} matches several ${NAMES[side]} rows; make those unique, or match on more columns`
    const breach = { message, key: field(parts[other], KEY) }
    pairs = isCounted
      ? guard(pairs, anyOf([...exempt, isOne(field(parts[side], TALLY), origin)]), breach, origin)
      : guardDistinct(pairs, [field(parts[other], TALLY)], { ...breach, exempt }, origin)
  }
  for (const side of SIDES.filter(side => unmatched && mayBeMissing(pairing, opposite(side)))) {
    const message = `the ${NAMES[side]} row with {} matches no ${NAMES[opposite(side)]} row, and unmatched is 'error'`
    const isMatched = call('not', [isMissing(opposite(side))], origin)
    pairs = guard(pairs, isMatched, { message, key: field(parts[side], KEY) }, origin)
  }

  if (type === 'anti') pairs = keepWhere(pairs, isMissing(1), origin)
  else if (mayRepeat) pairs = firstPairs(pairs, origin)
  const rowOf = (side: Side): Expression => {
    const { schema } = sides[side]
    return present(field(parts[side], ROW), mayBeMissing(type, side) ? asOption(schema) : schema)
  }
  const result = project(pairs, isFilter ? rowOf(0) : tuple(SIDES.map(rowOf)), origin)
  return isFilter ? derived(result, [sides[0], []], [sides[1]]) : derived(result, [sides[0], [0]], [sides[1], [1]])
}
