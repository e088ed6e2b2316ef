import { Decimal } from 'decimal.js'
import * as t from 'io-ts'
import { date, decimal, fromColumns, int, long, timestamp, udf, type Codec } from '@twinframe/core/index'
import { test } from '../case'
import { forbid } from '../fixtures'

const Letter = t.type({ to: t.type({ lines: t.array(t.string) }) })
const Positive = t.refinement(int, n => n > 0, 'Positive')

const MISFITS: [Codec, unknown][] = [
  [int, 0.5],
  [int, 2 ** 53],
  [int, null],
  [long, 2n ** 63n],
  [t.number, '1'],
  [decimal(4, 2), new Decimal('100')],
  [decimal(4, 2), new Decimal('0.001')],
  [date, '2025-02-29'],
  [timestamp, new Date(NaN)],
  [t.literal('a'), 'b'],
  [Positive, 0],
  [t.tuple([int]), []],
]

export const errors = [
  test('says which row and field do not fit, what was expected and what came', async ({ of, fails, same }) => {
    const letters = [{ to: { lines: [] } }, { to: { lines: ['a', 5 as never] } }]
    const { row, path, expected, value } = await fails(
      of(Letter, letters),
      /row 1 .*to\.lines\[1\]: expected string, but got 5/,
    )
    same({ row, path, expected, value }, { row: 1, path: 'to.lines[1]', expected: 'string', value: 5 })
  }),

  test('checks every kind of value on entry', async ({ of, fails }) => {
    for (const [codec, value] of MISFITS)
      await fails(of(t.type({ x: codec as t.Mixed }), [{ x: value }]), /row 0 .* at x/)
  }),

  test('checks columns, typed arrays too', ({ engine, fails }) =>
    fails(
      fromColumns(engine, t.type({ id: int }), { id: new Float64Array([1, 1.5]) }),
      /row 1 .* at id: expected int, but got 1\.5/,
    )),

  test('checks what every kind of plain function returns', async ({ of, fails }) => {
    const numbers = of(Positive, [1, 1])
    const keyed = numbers.groupByKey(n => n)
    await fails(
      numbers.map(t.type({ n: Positive }), n => ({ n: -n })),
      /^map.* at n: expected Positive, but got -1/,
    )
    await fails(
      numbers.flatMap(int, n => [n, n / 2]),
      /^flatMap.*expected int, but got 0\.5/,
    )
    await fails(
      numbers.filter(() => 'yes' as never),
      /^filter.*expected boolean/,
    )
    await fails(
      numbers.select(n => udf(int, (value: number) => value / 2)(n)),
      /expected int, but got 0\.5/,
    )
    await fails(
      keyed.mapGroups(t.string, () => undefined as never),
      /^mapGroups.*expected string, but got undefined/,
    )
    await fails(
      keyed.reduceGroups((a, b) => a - b),
      /^reduceGroups.*expected Positive, but got 0/,
    )
  }),

  test('names the verb whose function threw, keeps the cause, and goes on working', async ({
    of,
    gives,
    fails,
    same,
  }) => {
    const numbers = of(int, [1])
    const { cause } = await fails(numbers.map(int, forbid), /^map.*called with 1/)
    same((cause as Error).message, 'called with 1')
    await fails(numbers.filter(forbid), /^filter.*called with 1/)
    await fails(numbers.groupByKey(int, forbid).count(), /^groupByKey.*called with 1/)
    await fails(numbers.groupByKey(n => n).flatMapGroups(int, forbid), /^flatMapGroups.*called with 1/)
    await gives(numbers, [1])
  }),

  test('throws a SchemaError from the verb, before any data is read', ({ of, refuses }) =>
    refuses(() => of(Letter, [0 as never]).orderBy('too' as never), /^orderBy: .*too/)),
]
