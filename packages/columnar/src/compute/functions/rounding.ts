import { operandSchema } from '@twinframe/core/functions/declaration'
import { scaleOf } from '@twinframe/core/functions/exact'
import { modeOf, type roundingFunctions } from '@twinframe/core/functions/rounding'
import { MAX_DECIMAL_PRECISION } from '@twinframe/core/schema/schema'
import { Division, DoubleFunction } from '../../generated/kernels'
import { exact, EXACT_IN_DOUBLE } from '../vectors/exact'
import { ROUNDINGS } from './arithmetic'
import { mapDoubles, roundDoubles } from './doubles'
import { fitted } from './failure'
import { type Family, type Implementation, unary } from './implementation'

const toward = (double: DoubleFunction, rounding: Division.Floor | Division.Ceiling) =>
  unary((batch, value, call) =>
    call.schema.kind === 'double'
      ? mapDoubles(batch, double, value)
      : exact(batch, value).shifted(-scaleOf(operandSchema(call)), rounding).vector,
  )

const round: Implementation = (batch, call, operands) => {
  const [value, digits, mode] = [operands[0]![0]!, call.options.digits as number, modeOf(call)]
  // Other places need the double's text itself, which the host writes.
  if (call.schema.kind === 'double')
    return digits >= 0 && digits <= EXACT_IN_DOUBLE.digits ? [roundDoubles(batch, value, digits, mode)] : undefined
  // Beyond one digit more than a number can have, nothing is left to drop, and no result but zero fits.
  const shift = (places: number): number => Math.min(Math.max(places, 0), MAX_DECIMAL_PRECISION + 1)
  const kept = exact(batch, value).shifted(-shift(scaleOf(operandSchema(call)) - digits), ROUNDINGS[mode])
  return fitted(batch, call, operands, kept.shifted(shift(-digits)))
}

export const roundingImplementations: Family<typeof roundingFunctions> = {
  round,
  roundInMode: round,
  floor: toward(DoubleFunction.Floor, Division.Floor),
  ceil: toward(DoubleFunction.Ceiling, Division.Ceiling),
}
