import type { shareFunctions } from '@twinframe/core/functions/shares'
import { Division } from '../../generated/kernels'
import { type Exact, exact } from '../vectors/exact'
import { both } from '../vectors/masks'
import { failWhere, fitted } from './failure'
import type { Family } from './implementation'

export const shareImplementations: Family<typeof shareFunctions> = {
  proportion: (batch, call, operands) => {
    const [amount, weight, total, highest] = operands.flat().map(vector => exact(batch, vector)) as [
      Exact,
      Exact,
      Exact,
      Exact?,
    ]
    failWhere(batch, call, operands, highest?.is('neq', amount))
    failWhere(batch, call, operands, both(batch, total.is('eq', 0), amount.is('neq', 0)))
    const [amountSign, totalSign] = [amount.sign, total.sign]
    const [dividend, divisor] = [amount.times(amountSign).times(weight.times(totalSign)), total.times(totalSign)]
    const share = dividend.over(divisor, Division.Floor)
    const isRemainder = call.options.part === 'remainder'
    return fitted(batch, call, operands, isRemainder ? dividend.minus(share.times(divisor)) : share.times(amountSign))
  },
}
