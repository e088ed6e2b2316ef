import { DOUBLE, LONG } from '@twinframe/core/functions/declaration'
import { decimalSchema, type DecimalType } from '@twinframe/core/schema/schema'
import { doubleLiteral } from '../literals'
import { sqlType } from '../types'
import type { AggregateContext } from './aggregates'
import { beyondInt } from './translation'

/**
 * Spark adds doubles plainly, so its total depends on how the rows are split. Here each value is cut, at these powers
 * of two, into parts with so few digits that their plain sums are exact, for 2^27 rows at the least. The total is then
 * rounded once, as a compensated sum is. Only digits below 2^-79 or totals above 2^79 are left to plain addition.
 */
const CUTS = [2 ** 26, 1, 2 ** -26]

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

/** Whole numbers are added in halves, cut at `unit`, so that only their total can overflow. `wide` is a decimal. */
const sumInHalves = ({ over }: AggregateContext, value: string, unit: number) => {
  const [high, low] = [over(`sum(${value} DIV ${unit}L)`, LONG), over(`sum(${value} % ${unit}L)`, LONG)]
  return { high, low, wide: `CAST(${high} AS DECIMAL(19, 0)) * ${unit} + ${low}` }
}

export const sumOfIntegers = (context: AggregateContext, value: string): string => {
  const {
    after,
    fail,
    call: { schema },
  } = context
  const { high, low, wide } = sumInHalves(context, value, 2 ** 32)
  const total = after(`if(${high} = 0L, ${low}, try_cast(${wide} AS BIGINT))`, schema)
  const overflow = `${total} IS NULL AND ${low} IS NOT NULL`
  return `if(${schema.kind === 'int' ? `${overflow} OR ${beyondInt(total)}` : overflow}, ${fail()}, ${total})`
}

/** Up to 15 digits come back whole from a double. With more than 27 digits and places, Spark would round the total. */
export const isShortDecimal = ({ precision, scale }: DecimalType): boolean => precision <= 15 && precision + scale <= 27

/** Spark makes several objects for each decimal that it adds, so short ones are added as counts of their last place. */
export const sumOfShortDecimals = (context: AggregateContext, value: string): string => {
  const { before, fail, call } = context
  const { precision, scale } = call.schema as DecimalType
  const units = before(`bigint(rint(double(${value}) * ${doubleLiteral(10 ** scale)}))`, LONG)
  const { low, wide } = sumInHalves(context, units, 2 ** 25)
  const total = `try_cast(${wide} AS ${sqlType(decimalSchema(precision, 0))}) * 1E-${scale}BD`
  return `coalesce(CAST(${total} AS ${sqlType(call.schema)}), if(${low} IS NULL, NULL, ${fail()}))`
}
