import * as t from 'io-ts'
import { definePipeline, int, range } from 'twinframe'
import { arrayEngine, collectSync } from 'twinframe/testkit'

const above = definePipeline({
  inputs: { numbers: int },
  params: t.type({ least: int }),
  run: ({ numbers }, { least }) => numbers.where(n => n.gte(least)),
})
const numbers = range(arrayEngine, 0, 4)

test('runs with its parameters', () => expect(collectSync(above.run({ numbers }, { least: 2 }))).toEqual([2, 3]))

test('reports a wrong input and wrong parameters together', () => {
  expect(() => above.run({ numbers: Promise.resolve(numbers) }, { least: '2' })).toThrow(
    /"numbers" must be a dataset, but it is a promise; await it\n.*must be \{ least: int \}, but they are \{ least: "2" \}/,
  )
})

test('refuses an input codec that has no schema when it is defined', () => {
  expect(() => definePipeline({ inputs: { blobs: t.unknown }, run: ({ blobs }) => blobs })).toThrow('input "blobs"')
})

test('says so when a pipeline does not return a dataset', () => {
  expect(() => definePipeline({ inputs: {}, run: () => {} }).run({})).toThrow(
    'must return a dataset, but this one returned undefined',
  )
})
