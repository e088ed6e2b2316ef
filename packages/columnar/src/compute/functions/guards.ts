import type { guardFunctions } from '@twinframe/core/functions/guards'
import { allRows, constant } from '../vectors/constants'
import { failWhere } from './failure'
import type { Family } from './implementation'

export const guardImplementations: Family<typeof guardFunctions> = {
  breach: (batch, call, operands) => {
    failWhere(batch, call, operands, allRows(batch.program, true))
    return [constant(batch.program, call.schema, false)]
  },
}
