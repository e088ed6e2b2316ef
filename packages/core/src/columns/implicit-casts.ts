import { convert } from '../expression/build'
import type { Expression } from '../expression/expression'
import { interchangeable } from '../functions/coercion'
import { conversion } from '../functions/conversion'
import type { Request } from '../functions/declaration'
import { decimalSchema, timeUnitOf, type Schema } from '../schema/schema'

/** An implicit cast goes only up this list, so that it never cuts a number short or drops a time of day. */
const RANKS: readonly Schema['kind'][] = [
  'null',
  'boolean',
  'int',
  'long',
  'decimal',
  'float',
  'double',
  'date',
  'timestamp',
  'string',
]

const LONG_AS_DECIMAL = decimalSchema(19, 0)

const rank = ({ kind }: Schema): number => RANKS.indexOf(kind)

/** A fine time goes nowhere: as a number or as text, it would be compared with other times by its count of ticks. */
const goesUp = (from: Schema, to: Schema): boolean =>
  interchangeable(from, to) ||
  (!timeUnitOf(from) && rank(from) < rank(to) && to.kind !== 'float' && conversion(from, to)?.safe === true)

/** The ways to cast operands that do not fit as they are, best first: to each other's types, then to a function's. */
export const implicitCasts = (operands: readonly Expression[], examples: readonly Request[]): Expression[][] => {
  const schemas = operands.map(({ schema }) => schema)
  const hasDecimal = schemas.some(({ kind }) => kind === 'decimal')
  const candidates = [
    schemas.map(schema => (hasDecimal && schema.kind === 'long' ? LONG_AS_DECIMAL : schema)),
    ...schemas.toSorted((a, b) => rank(a) - rank(b)).map(target => schemas.map(() => target)),
    ...examples.map(({ operands: types }) => schemas.map((schema, index) => types[index] ?? types.at(-1) ?? schema)),
  ]
  return candidates
    .filter(targets => targets.every((target, index) => goesUp(schemas[index]!, target)))
    .map(targets => operands.map((operand, index) => convert(operand, targets[index]!)))
}
