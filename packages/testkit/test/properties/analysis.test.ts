import fc from 'fast-check'
import { lineage, lit, trace } from 'twinframe'
import { columnarEngine } from 'twinframe/columnar'
import { arrayEngine, collectSync } from 'twinframe/testkit'
import { recordFields } from '@twinframe/core/dataset/relation'
import { datasetsOn } from '../../src/checks/trials'
import { randomPipelines } from '../random/pipelines'
import { evaluate, spell } from '../random/vocabulary'

// Random arithmetic on wide decimals is warned of, and is meant.
jest.spyOn(console, 'warn').mockImplementation(() => undefined)

const RUNS = 40
const pipelines = fc.sample(randomPipelines({ maxRows: 8 }), { seed: 22, numRuns: RUNS })

test('a column stays the same when a source column outside its lineage is shuffled', () => {
  let compared = 0
  for (const { pipeline, inputs, code } of pipelines) {
    const sources = datasetsOn(arrayEngine, pipeline, inputs)
    const result = pipeline.run(sources)
    if (!recordFields(result.schema)) continue
    const { columns, rows } = lineage(result, { sources })
    const expected = collectSync(result)
    for (const source of ['a', 'b']) {
      const own = inputs[source] as object[]
      for (const { name } of recordFields(sources[source].schema) ?? []) {
        const uses = ({ from }) => from.some(c => c.source === source && `${c.column}.`.includes(name))
        if (uses(rows)) continue
        const rotated = own.map((row, at) => ({ ...row, [name]: own[(at + 1) % own.length][name] }))
        let actual
        try {
          actual = collectSync(pipeline.run(datasetsOn(arrayEngine, pipeline, { ...inputs, [source]: rotated })))
        } catch {
          // The new rows broke a guard or a tagged union, or overflowed.
          continue
        }
        const kept = all =>
          all.map(row => columns.filter(column => !uses(column)).map(column => spell(row[column.name])))
        expect([code, name, kept(actual)]).toEqual([code, name, kept(expected)])
        compared++
      }
    }
  }
  expect(compared).toBeGreaterThan(RUNS)
})

test('marks change no row of a pipeline, and the engines trace alike', async () => {
  const engine = await columnarEngine({ threads: 1 })
  const isChosen = evaluate('r => udf(t.boolean, row => digest(row) > 1)(r)')
  for (const { pipeline, inputs, code } of pipelines) {
    const sources = datasetsOn(arrayEngine, pipeline, inputs)
    const result = pipeline.run(sources)
    const all = await trace(result, sources.a, lit(true))
    const [reached, expected] = [all.rows, result].map(rows => collectSync(rows).map(row => spell(row)))
    // Only rows that no row of `a` went into may be left out.
    const isWhole =
      !/unionByName|upsert|diffRows|cogroup|'(right|full)'|(right|full)Join/.test(code) && inputs.a.length > 0
    const isInOrder = reached.reduce(
      (rest, row) => (rest?.includes(row) ? rest.slice(rest.indexOf(row) + 1) : undefined),
      expected,
    )
    expect([code, isWhole && !/aggregate|describe/.test(code) ? reached : isInOrder && expected]).toEqual([
      code,
      expected,
    ])

    const theirs = datasetsOn(engine, pipeline, inputs)
    const some = await trace(result, sources.a, isChosen)
    const counts = ({ steps }) => steps.map(({ location, ...step }) => step)
    expect([code, counts(await trace(pipeline.run(theirs), theirs.a, isChosen))]).toEqual([code, counts(some)])
    expect([code, some.steps[0].rowsOut]).toEqual([code, await sources.a.where(isChosen).count()])
    expect([code, some.steps.filter(({ rowsIn, dropped }) => dropped < 0 || dropped > rowsIn)]).toEqual([code, []])
  }
  await engine.close()
})
