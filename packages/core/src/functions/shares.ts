// An amount's share for one weight among others, in whole units of the amount's last place. `allocate` is made of these.
import { decimalSchema, type Schema } from '../schema/schema'
import type { Application } from './application'
import { arithmeticType } from './arithmetic'
import { INT, LONG, choiceOption, commonTypeOfAll, mismatch, scalar, withOptions } from './declaration'
import { divideRounding, fit, magnitude } from './exact'
import { doesNotFit, orFail } from './failure'

type Whole = number | bigint

const exactType = (...schemas: readonly Schema[]): Schema | undefined => {
  const type = arithmeticType(commonTypeOfAll(schemas))
  return type?.kind === 'double' ? undefined : type
}

const obstacleTo = (amount: Whole, _: Whole, total: Whole, highest: Whole = amount): string | undefined => {
  if (amount !== highest) return 'allocate takes one amount for each partition, but the rows of this one have several'
  return Number(total) === 0 && Number(amount) !== 0 ? 'the weights that allocate was given add up to zero' : undefined
}

/** It is worked out for the amount without its sign, so that a refund is shared as the charge was. */
const proportion = (call: Application, amount: bigint, weight: bigint, total: bigint): Whole | undefined => {
  const [dividend, divisor] = [magnitude(amount) * (total < 0n ? -weight : weight), magnitude(total) || 1n]
  const share = divideRounding(dividend, divisor, 'floor')
  return fit(call.options.part === 'remainder' ? dividend - share * divisor : amount < 0n ? -share : share, call.schema)
}

const MONEY = decimalSchema(10, 2)

export const shareFunctions = {
  proportion: scalar({
    summary:
      "An amount times a weight over the total weight: its `share`, with the amount's size rounded down, or the `remainder` of that division. A fourth operand must equal the amount.",
    signature: ({ operands, options }) => {
      const [first, weight, total, highest = first] = operands
      const [amounts, weights] =
        total && operands.length <= 4 ? [exactType(first!, highest!), exactType(weight!, total)] : []
      if (!amounts || !weights) return mismatch('ints, longs or decimals', operands)
      return (
        choiceOption(options, 'part', ['share', 'remainder']) ?? {
          operands: [amounts, weights, weights, amounts].slice(0, operands.length),
          result: options.part === 'share' ? amounts : weights,
        }
      )
    },
    examples: [
      [INT, INT, INT],
      [LONG, MONEY, MONEY],
      [decimalSchema(38, 2), decimalSchema(38, 15), decimalSchema(38, 15)],
      [MONEY, INT, INT, MONEY],
    ].flatMap(operands => withOptions(operands, { part: 'share' }, { part: 'remainder' })),
    canFail: () => true,
    meaning: call =>
      orFail(
        call,
        (amount: Whole, weight: Whole, total: Whole, highest?: Whole) =>
          obstacleTo(amount, weight, total, highest)
            ? undefined
            : proportion(call, BigInt(amount), BigInt(weight), BigInt(total)),
        (...operands: Parameters<typeof obstacleTo>) => obstacleTo(...operands) ?? doesNotFit(call),
      ),
  }),
}
