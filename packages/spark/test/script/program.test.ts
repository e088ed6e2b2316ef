import * as t from 'io-ts'
import { definePipeline, from, int } from 'twinframe'
import { partsOf } from '@twinframe/core/dataset/internal'
import { planBuilder } from '@twinframe/core/engine/plan'
import { describeProgram } from '../../src/script/program'

const pipeline = definePipeline({
  inputs: { rows: t.type({ a: int, b: int }) },
  run: ({ rows }) => rows.map(int, row => row.a - row.b),
})

const describedWith = codec => {
  const rows = from({ name: 'planning', ...planBuilder() }, codec, [])
  const [inputs, result] = [new Map([['rows', partsOf(rows).data]]), partsOf(pipeline.run({ rows })).data]
  return describeProgram(pipeline, { exportName: 'default', params: undefined, inputs, result })
}

test("an input whose fields are in another order than its codec's is refused, since a function would get them swapped", () => {
  expect(() => describedWith(t.type({ b: int, a: int }))).toThrow("where the pipeline's own codecs give")
})

test('an input may have more fields after those of its codec', () => {
  expect(describedWith(t.type({ a: int, b: int, c: int })).functions).toHaveLength(1)
})
