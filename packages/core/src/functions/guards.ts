import { DataError, describeOrigin } from '../errors'
import { decoder } from '../schema/decode'
import { recordSchema } from '../schema/schema'
import type { Value } from '../schema/value'
import { BOOLEAN, INT, STRING, mismatch, operandSchema, scalar, textOption, withOptions } from './declaration'
import { needingNoInput } from './failed-input'
import { showValue } from './text'

const KEY = recordSchema([
  { name: 'shop', schema: STRING },
  { name: 'year', schema: INT },
])

/** Users do not call these. A verb checks its rows by keeping those for which `condition or breach(key)` is true. */
export const guardFunctions = {
  breach: scalar({
    summary:
      'Always fails, with a message in which the operand takes the place of `{}`. An engine must evaluate a condition ' +
      'that holds it on every row, whatever later steps need.',
    signature: ({ operands, options }) =>
      textOption(options, 'verb') ??
      textOption(options, 'message') ??
      (operands.length === 1 ? { operands, result: BOOLEAN } : mismatch('one operand', operands)),
    examples: [INT, KEY].flatMap(key => withOptions([key], { verb: 'join', message: 'no row has {}' })),
    canFail: () => true,
    isGuard: true,
    meaning: call => (key: Value) => {
      const schema = operandSchema(call)
      const origin = describeOrigin({ verb: call.options.verb as string, site: call.site })
      const message = (call.options.message as string).replace('{}', () => showValue(key, schema))
      throw needingNoInput(new DataError(`${origin}: ${message}`, { value: decoder(schema)(key) }))
    },
  }),
}
