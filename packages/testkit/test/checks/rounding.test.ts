import * as t from 'io-ts'
import { definePipeline, from, int } from 'twinframe'
import { arrayEngine, assertEnginesAgree } from 'twinframe/testkit'
import { partsOf } from '@twinframe/core/dataset/internal'
import { carriesOnlyRounding } from '../../src/checks/rounding'
import { distorting } from './faulty-engine'

const Reading = t.type({ at: int, value: t.number })

test('accepts a statistic that is rounded one way in a plan and another way alone', async () => {
  // Alone, the grand total's aggregate skips the sort, and so meets the values in another order.
  const subtotals = definePipeline({
    inputs: { readings: Reading },
    run: ({ readings }) =>
      readings
        .orderBy(r => r.at.desc())
        .rollup(r => ({ isKnown: r.at.gt(0) }))
        .aggregate(r => ({ spread: r.value.stddev() })),
  })
  const readings = [1, 1844674407.3709552, 123.85].map((value, index) => ({ at: index + 1, value }))
  await expect(assertEnginesAgree(subtotals, { samples: { readings }, runs: 1 })).resolves.toMatchObject({ runs: 1 })
})

test.each([true, false])('allows that only of the statistic itself, and only so much (ordered: %p)', ordered => {
  const readings = from(
    arrayEngine,
    Reading,
    [1, 3, 5].map(value => ({ at: 0, value })),
  )
  const { data: plan } = partsOf(readings.aggregate(r => ({ spread: r.value.stddev(), top: r.value.max() })))
  const accepts = (...rows) => carriesOnlyRounding(plan, rows, ordered)
  expect(accepts([2 + 1e-12, 5])).toBe(true)
  expect([accepts([2 + 1e-8, 5]), accepts([2, 5 + 1e-12]), accepts([null, 5]), accepts([2, 5], [2, 5])]).not.toContain(
    true,
  )
})

describe('where a pipeline magnifies a last digit', () => {
  const readings = [1, 3, 5].map(value => ({ at: 0, value }))
  const spreadOf = rows => rows.aggregate(r => ({ spread: r.value.stddev() }))

  test('accepts rows that some last digit would give, and no others', () => {
    const { data: plan } = partsOf(spreadOf(from(arrayEngine, Reading, readings)).select(r => r.spread.floor()))
    expect([0, 1, 2, 3].filter(whole => carriesOnlyRounding(plan, [whole], true))).toEqual([1, 2])
  })

  test('accepts a failure that the array engine has too with that digit, and no other', async () => {
    const fussy = definePipeline({
      inputs: { readings: Reading },
      run: ({ readings }) => spreadOf(readings).select(r => r.spread.castOrFail(t.string).castOrFail(int)),
    })
    const check = (error: number) =>
      assertEnginesAgree(fussy, {
        engines: [distorting('aggregate', ([spread]) => [spread && spread + error])],
        samples: { readings },
        runs: 1,
        seed: 1,
      })
    await expect(check(1e-12)).resolves.toMatchObject({ runs: 1 })
    await expect(check(1e-6)).rejects.toThrow('disagree, first at aggregate')
  })
})
