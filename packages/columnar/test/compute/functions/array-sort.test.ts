import { input } from '@twinframe/core/expression/build'
import { BOOLEAN, DOUBLE, INT, STRING } from '@twinframe/core/functions/declaration'
import { describeSchema } from '@twinframe/core/schema/describe'
import { arraySchema, decimalSchema, orNull, tupleSchema } from '@twinframe/core/schema/schema'
import fc from 'fast-check'
import { call, expectAgreement, useEngines } from './agreement'
import { SIZES, valuesOf } from './values'

const engines = useEngines()

const ELEMENTS = [
  orNull(DOUBLE),
  decimalSchema(38, 2),
  orNull(arraySchema(orNull(STRING))),
  orNull(tupleSchema([orNull(BOOLEAN), orNull(tupleSchema([INT])), DOUBLE])),
]

test.each(ELEMENTS.map(element => [describeSchema(element), element] as const))(
  'sorts long lists of %s',
  async (_, element) => {
    const values = fc.oneof(...SIZES.map(size => valuesOf(element, size)))
    const rows = fc.sample(fc.array(values, { maxLength: 70, size: 'max' }), { seed: 1, numRuns: 15, unbiased: true })
    const schema = arraySchema(element)
    for (const descending of [false, true])
      await expectAgreement(
        engines[1]!,
        { schema, rows },
        call('arraySort', [input(schema)], { options: { descending } }),
      )
  },
)
