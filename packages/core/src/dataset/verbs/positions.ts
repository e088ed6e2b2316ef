// The verbs that go by a row's position. Each numbers the rows with a window that has no partitions and no order.
import type { URIS } from 'fp-ts/HKT'
import type { Origin } from '../../errors'
import { convert, field, input, literal } from '../../expression/build'
import type { Expression } from '../../expression/expression'
import { INT, LONG } from '../../functions/declaration'
import { describeValue } from '../../schema/user-value'
import { mistake, originOf, project, tracedTo, type Relation } from '../relation'
import { call, columnsOf } from '../rows'
import { distinctRecord, keepingUnion, keepWhere, ownColumns } from './columns'
import { optionsOf } from './options'
import { requireCount } from './order'
import { numbered } from './window'

/** The rows, each with its number from 1. */
const withNumbers = <F extends URIS>(rows: Relation<F>, origin: Origin) => {
  const pairs = numbered(rows, origin)
  const pair = input(pairs.schema)
  return { pairs, row: field(pair, 0), number: field(field(pair, 1), 0) }
}

const keepByNumber = <F extends URIS>(
  rows: Relation<F>,
  test: (number: Expression) => Expression,
  origin: Origin,
): Relation<F> => {
  const { pairs, row, number } = withNumbers(rows, origin)
  return tracedTo(project(keepWhere(pairs, test(number), origin), row, origin), rows, [])
}

export const offset = <F extends URIS>(rows: Relation<F>, count: number): Relation<F> => {
  const origin = originOf('offset')
  requireCount(count, origin)
  return count === 0 ? rows : keepByNumber(rows, number => call('gt', [number, literal(count, INT)], origin), origin)
}

export const withRowIndex = <F extends URIS>(rows: Relation<F>, name: unknown): Relation<F> => {
  const origin = originOf('withRowIndex')
  ownColumns(rows, origin)
  if (typeof name !== 'string') throw mistake(origin, `expected the new column's name, but got ${describeValue(name)}`)
  const { pairs, row, number } = withNumbers(rows, origin)
  const index = { name, expression: call('sub', [number, literal(1, INT)], origin) }
  const own = columnsOf(row)
  const result = keepingUnion(rows.schema, own, distinctRecord([...own, index], origin))
  return tracedTo(project(pairs, result, origin), rows, 'reshaped')
}

export interface SampleOptions {
  /** The chance that each row is kept, from 0 to 1. */
  readonly fraction: number
  /** A whole number that decides which rows those are; 0 unless given. */
  readonly seed?: number
}

/** The multipliers of a 32-bit hash from Hash Prospector. They are below 2^31, so every product fits a long. */
const MULTIPLIERS = [0x21f0aaadn, 0x735a2d97n] as const

/** Spreads a seed over 64 bits, as SplitMix64 does, so that neighbouring seeds give unrelated samples. */
const spread = (seed: number): bigint => {
  const round = (bits: bigint, shift: bigint, factor: bigint): bigint =>
    BigInt.asUintN(64, (bits ^ (bits >> shift)) * factor)
  const start = BigInt.asUintN(64, BigInt(seed) + 0x9e3779b97f4a7c15n)
  return round(round(round(start, 30n, 0xbf58476d1ce4e5b9n), 27n, 0x94d049bb133111ebn), 31n, 1n)
}

/** A row's draw: a long below 2^32 that depends only on its number and the seed. Changing it changes users' samples. */
const drawFor = (number: Expression, seed: number, origin: Origin): Expression => {
  const apply = (name: 'add' | 'mul' | 'bitAnd' | 'bitXor', value: Expression, constant: bigint): Expression =>
    call(name, [value, literal(constant, LONG)], origin)
  const low = (value: Expression): Expression => apply('bitAnd', value, 0xffffffffn)
  const folded = (value: Expression, bits: number): Expression =>
    call('bitXor', [value, call('shiftRight', [value], origin, { options: { bits } })], origin)
  const key = spread(seed)
  const start = low(apply('add', convert(number, LONG), key >> 32n))
  const first = low(apply('mul', folded(start, 16), MULTIPLIERS[0]))
  const keyed = apply('bitXor', first, BigInt.asUintN(32, key))
  return folded(low(apply('mul', folded(keyed, 15), MULTIPLIERS[1])), 15)
}

export const sample = <F extends URIS>(rows: Relation<F>, options: unknown): Relation<F> => {
  const origin = originOf('sample')
  const { fraction, seed = 0 } = optionsOf(options, ['fraction', 'seed'], origin)
  if (typeof fraction !== 'number' || !(fraction >= 0 && fraction <= 1))
    throw mistake(origin, `fraction must be a number from 0 to 1, but it is ${describeValue(fraction)}`)
  if (typeof seed !== 'number' || !Number.isSafeInteger(seed))
    throw mistake(origin, `seed must be a whole number, but it is ${describeValue(seed)}`)
  const threshold = literal(BigInt(Math.round(fraction * 2 ** 32)), LONG)
  return keepByNumber(rows, number => call('lt', [drawFor(number, seed, origin), threshold], origin), origin)
}
