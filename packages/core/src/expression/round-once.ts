// A decimal result that would pass 38 digits loses decimal places, and so does a quotient. Rounding such a result again
// would round twice: 1236.7549999 becomes 1236.755000, and then 1236.76. So a rounding or a cast has the arithmetic
// under it give what it needs: the digits cut toward zero, which round as the exact value does, or more places.
import { integerDigits } from '../functions/coercion'
import { decimalTypes, isInexact, isQuotient } from '../functions/decimal-results'
import { scaleOf, type Rounding } from '../functions/exact'
import { modeOf } from '../functions/rounding'
import type { FunctionName } from '../functions/scalars'
import { orNull, type DecimalType } from '../schema/schema'
import type { CallDetails } from './build'
import type { Call, Expression } from './expression'

/** Builds a call that is known to be well typed, and takes its operands as they are. */
export type MakeCall = (name: FunctionName, operands: readonly Expression[], details: CallDetails) => Expression

const CASTS: readonly FunctionName[] = ['cast', 'unsafeCast', 'castOrFail']

/** A quotient that is not a tie at some place misses one by a margin that the divisor's digits set. */
const cannotPassForATie = (quotient: Call, places: number): boolean => {
  const [dividend, divisor] = decimalTypes(quotient)
  return scaleOf(quotient.schema) >= Math.max(places, dividend.scale - divisor.scale, 0) + divisor.precision
}

/** How to drop some digits so that what is left still shows on which side of a half the exact value lies. */
const BEFORE_ROUNDING: Partial<Record<Rounding, Rounding>> = { 'half-up': 'down', 'half-even': 'sticky' }

/** The call, which rounds to so many places in some way, over arithmetic that leaves that rounding to it. */
const toPlaces = (call: Call, arithmetic: Call, places: number, rounding: Rounding): Call => {
  const scale = scaleOf(arithmetic.schema)
  if (places > scale || (isQuotient(arithmetic.name) && cannotPassForATie(arithmetic, places))) return call
  const options = { rounding: places < scale ? (BEFORE_ROUNDING[rounding] ?? rounding) : rounding }
  return { ...call, operands: [{ ...arithmetic, options }] }
}

const toMorePlaces = (cast: Call, arithmetic: Call, make: MakeCall): Expression => {
  const { site, schema } = cast
  const finer = make(arithmetic.name, arithmetic.operands, {
    options: { scale: scaleOf(schema) },
    site: arithmetic.site,
  })
  const otherwise = make(cast.name === 'cast' ? 'castOrFail' : cast.name, [finer], { target: schema, site })
  const hasAsMuchRoom = integerDigits(finer.schema as DecimalType) >= integerDigits(arithmetic.schema as DecimalType)
  if (hasAsMuchRoom || !schema.nullable) return otherwise
  // With more places there is less room, and a value that is too large must still be the cast's to refuse or make null.
  const condition = make('isNull', [{ ...cast, operands: [{ ...arithmetic, options: { rounding: 'half-up' } }] }], {})
  return { kind: 'when', condition, value: { kind: 'literal', value: null, schema: orNull(schema) }, otherwise, schema }
}

/** The same call, which rounds once, from the exact value, if it rounds or casts the result of inexact arithmetic. */
export const roundingOnce = (call: Call, make: MakeCall): Expression => {
  const { name, schema, site } = call
  const [arithmetic] = call.operands
  if (!isInexact(arithmetic)) return call
  if (name === 'round' || name === 'roundInMode')
    return toPlaces(call, arithmetic, call.options.digits as number, modeOf(call))
  if (name === 'floor' || name === 'ceil') return toPlaces(call, arithmetic, 0, name)
  if (!CASTS.includes(name)) return call
  if (schema.kind === 'int' || schema.kind === 'long') return toPlaces(call, arithmetic, 0, 'down')
  if (schema.kind === 'decimal') {
    const isFiner = schema.scale > scaleOf(arithmetic.schema)
    return isFiner ? toMorePlaces(call, arithmetic, make) : toPlaces(call, arithmetic, schema.scale, 'half-up')
  }
  // Text shows the places of its operand's type, and a quotient has no last digit to go by.
  if (schema.kind === 'string' || isQuotient(arithmetic.name)) return call
  const options = { operator: arithmetic.name }
  return make(name, [make('exactToDouble', arithmetic.operands, { options, site })], { target: schema, site })
}
