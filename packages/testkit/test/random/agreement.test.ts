import fc from 'fast-check'
import { agreement, Engines, SETTINGS, spillCounts, SPILLING } from './agreement'
import { joinChains, randomPipelines } from './pipelines'

// Random arithmetic on wide decimals is warned of, and is meant.
jest.spyOn(console, 'warn').mockImplementation(() => undefined)

const holds = async (seed, numRuns, pipelines = randomPipelines(), settings: object[] = SETTINGS) => {
  const engines = new Engines()
  await fc.assert(agreement(engines, pipelines, [settings]), { seed, numRuns }).finally(() => engines.close())
}

test.each([1, 2, 3, 4, 5])(
  'the columnar engine agrees with the array engine on random pipelines, however it is set, fed and read (seed %i)',
  seed => holds(seed, 80),
)

test('and on inputs long enough for SIMD loops and dictionaries', () => holds(6, 30, randomPipelines({ maxRows: 200 })))

test('and on chains of joins', () => holds(7, 50, joinChains()))

test('and when it spills, which every operator does, in every way', async () => {
  await holds(8, 150, randomPipelines(), SPILLING)
  await holds(9, 15, joinChains(), SPILLING)
  expect([...spillCounts.keys()]).toEqual(
    expect.arrayContaining([
      ...['scan', 'sort', 'window', 'aggregate', 'groups', 'join', 'repartition', 'merge pass'],
      ...['window', 'aggregate', 'groups', 'join'].map(kind => `large ${kind} key`),
    ]),
  )
})
