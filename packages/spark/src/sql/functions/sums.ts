import { DOUBLE } from '@twinframe/core/functions/declaration'
import { doubleLiteral } from '../literals'
import type { AggregateContext } from './aggregates'
import { beyondInt } from './translation'

/**
 * Spark adds doubles plainly, so its total depends on how the rows are split. Here each value is cut, at these powers
 * of two, into parts with so few digits that their plain sums are exact, for 2^27 rows at the least. The total is then
 * rounded once, as a compensated sum is. Only digits below 2^-79 or totals above 2^79 are left to plain addition.
 */
const CUTS = [2 ** 26, 1, 2 ** -26]

const WORD = 2 ** 32

export const sumOfDoubles = ({ before, over, after, call }: AggregateContext, value: string): string => {
  const [operand] = call.operands
  const isWhole = operand?.kind === 'call' && operand.name === 'cast' && operand.operands[0]!.schema.kind === 'int'
  const sums: string[] = []
  let rest = value
  for (const cut of isWhole ? CUTS.slice(0, 1) : CUTS) {
    const rounded = `rint(${rest} * ${doubleLiteral(1 / cut)}) * ${doubleLiteral(cut)}`
    const part = before(cut === 1 ? `rint(${rest})` : rounded, DOUBLE)
    sums.push(over(`sum(${part})`, DOUBLE))
    rest = before(`${rest} - ${part}`, DOUBLE)
  }
  sums.push(over(`sum(${rest})`, DOUBLE))
  if (isWhole) return `(${sums.join(' + ')})`

  let high = sums[0]!
  const roundedAway = sums.slice(1).map(sum => {
    const previous = high
    high = after(`${previous} + ${sum}`, DOUBLE)
    return `((${previous} - (${high} - (${high} - ${previous}))) + (${sum} - (${high} - ${previous})))`
  })
  // An infinity makes every part after the first NaN.
  return `nanvl(${high} + (${roundedAway.join(' + ')}), ${sums[0]})`
}

/** Added in halves, so that only the total can overflow. */
export const sumOfIntegers = ({ over, after, fail, call: { schema } }: AggregateContext, value: string): string => {
  const [high, low] = [over(`sum(${value} DIV ${WORD})`, schema), over(`sum(${value} % ${WORD})`, schema)]
  const wide = `CAST(${high} AS DECIMAL(19, 0)) * ${WORD} + ${low}`
  const total = after(`if(${high} = 0, ${low}, try_cast(${wide} AS BIGINT))`, schema)
  const overflow = `${total} IS NULL AND ${low} IS NOT NULL`
  return `if(${schema.kind === 'int' ? `${overflow} OR ${beyondInt(total)}` : overflow}, ${fail()}, ${total})`
}
