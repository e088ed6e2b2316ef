import type { Application } from './application'
import { NUMERIC_TYPES, canOverflow, unaryTyping } from './arithmetic'
import { integerDigits } from './coercion'
import { isInexact, isQuotient } from './decimal-results'
import { checking, choiceOption, on, operandSchema, scalar, wholeOption, withOptions, type Typing } from './declaration'
import {
  ROUNDING_MODES,
  boundedDecimal,
  fit,
  parseDigits,
  rescale,
  scaleOf,
  type Rounding,
  type RoundingMode,
} from './exact'
import { orFail } from './failure'

/** Beyond this, no double has a digit to round. */
const MAX_DIGITS = 340

/** Rounds the number's shortest decimal text, so 1.015 goes up although the nearest double is just below it. */
const roundDouble = (value: number, digits: number, mode: RoundingMode): number => {
  const text = parseDigits(String(value))
  if (!text) return value
  return text.scale <= digits ? value + 0 : Number(`${rescale(text.unscaled, text.scale, digits, mode)}e${-digits}`)
}

const beyondQuotient = ({ operands: [operand], options: { digits } }: Application): string | undefined =>
  isInexact(operand) && isQuotient(operand.name) && (digits as number) > scaleOf(operand.schema)
    ? `the quotient has only ${scaleOf(operand.schema)} places; for ${digits}, write ${operand.name}(other, { scale: ${digits} })`
    : undefined

const toward = (summary: string, double: (value: number) => number, rounding: Rounding) =>
  scalar({
    summary,
    signature: unaryTyping(type => (type.scale === 0 ? type : boundedDecimal(integerDigits(type) + 1, 0))),
    examples: on(...NUMERIC_TYPES.map(type => [type])),
    meaning: call => {
      if (['int', 'double'].includes(call.schema.kind)) return double
      const scale = scaleOf(operandSchema(call))
      return (value: bigint) => rescale(value, scale, 0, rounding)
    },
  })

const roundingTyping: Typing = request => {
  const digits = request.options.digits as number
  const typing = unaryTyping(type => {
    const scale = Math.max(0, Math.min(type.scale, digits))
    return boundedDecimal(Math.max(integerDigits(type), -digits) + 1 + scale, scale)
  })
  return wholeOption(request.options, 'digits', -MAX_DIGITS, MAX_DIGITS) ?? typing(request)
}

export const modeOf = ({ options }: Application): RoundingMode =>
  (options.mode as RoundingMode | undefined) ?? 'half-up'

const round = scalar({
  summary:
    'The number to so many decimal places (tens, hundreds and so on if negative), half away from zero. Never -0.',
  signature: roundingTyping,
  examples: NUMERIC_TYPES.flatMap(type =>
    withOptions([type], { digits: 0 }, { digits: 1 }, { digits: 3 }, { digits: -1 }),
  ),
  canFail: call => (call.options.digits as number) < 0 && canOverflow(call),
  doubt: beyondQuotient,
  meaning: call => {
    const [digits, mode] = [call.options.digits as number, modeOf(call)]
    if (call.schema.kind === 'double') return (value: number) => roundDouble(value, digits, mode)
    const scale = scaleOf(operandSchema(call))
    return orFail(call, (value: number | bigint) =>
      fit(rescale(rescale(BigInt(value), scale, digits, mode), digits, scaleOf(call.schema)), call.schema),
    )
  },
})

export const roundingFunctions = {
  round,
  // It has a name of its own, since an engine with its own `round` would pass over an option that it does not know.
  roundInMode: scalar({
    ...round,
    summary: 'As round, but in a mode: `half-even`, `down` (toward zero), `up` (away from it), `floor` or `ceil`.',
    signature: checking(roundingTyping, options => choiceOption(options, 'mode', ROUNDING_MODES)),
    examples: NUMERIC_TYPES.flatMap(type =>
      withOptions(
        [type],
        ...ROUNDING_MODES.slice(1).map(mode => ({ digits: 1, mode })),
        { digits: 0, mode: 'half-even' },
        { digits: -1, mode: 'half-even' },
        { digits: -2, mode: 'up' },
      ),
    ),
  }),
  floor: toward('The highest whole number that is not above the operand.', Math.floor, 'floor'),
  ceil: toward('The lowest whole number that is not below the operand.', Math.ceil, 'ceil'),
}
