import { typed } from '@twinframe/core/columns/column'
import { int, type Column, type Typed } from '@twinframe/core/index'
import { test } from '../case'

/** Only verbs call this function, so no column has a method for it. */
const breach = typed<(key: Typed<unknown>) => Column<boolean>>('breach', (build, key: unknown) =>
  build.call('breach', [key], { verb: 'check', message: '{} is too large' }),
)

export const guardFunctions = [
  test('fails with the message of a breach, on only the rows that reach it', async ({ of, gives, fails }) => {
    const checked = (values: number[]) => of(int, values).select(n => n.lt(3).or(breach(n)))
    await gives(checked([1, 2]), [true, true])
    await fails(checked([1, 3]), /^check.*: 3 is too large$/)
  }),
]
