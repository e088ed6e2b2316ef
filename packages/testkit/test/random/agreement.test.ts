import fc from 'fast-check'
import { agreement, Engines } from './agreement'

const engines = new Engines()
afterAll(() => engines.close())

test('the columnar engine agrees with the array engine on random pipelines, however it is set, fed and read', () =>
  fc.assert(agreement(engines), { seed: 1, numRuns: 400 }))

test('and on inputs long enough for SIMD loops and dictionaries', () =>
  fc.assert(agreement(engines, { maxRows: 200 }), { seed: 2, numRuns: 30 }))
