import fc from 'fast-check'
import { toValues } from 'twinframe/engine'
import { arrayEngine } from 'twinframe/testkit'
import { createEngine, type ColumnarEngine } from '@twinframe/columnar/engine'
import { decoder } from '@twinframe/core/schema/decode'
import { disagreement } from '../../src/checks/disagreement'
import { datasetsOn } from '../../src/checks/trials'
import { scarce } from '../../src/columnar'
import { storedRows } from '../../src/plans/replay'
import { Dice } from './dice'
import type { RandomPipeline } from './pipelines'
import { SOURCES } from './sources'

/** Between them, these have each switch on and off, and put the edges of batches and morsels everywhere. */
export const SETTINGS = [
  {},
  { batchSize: 1, morselSize: 1, threads: 1 },
  { batchSize: 2, morselSize: 4, parallelRows: 1, threads: 2 },
  { batchSize: 3, threads: 1, optimize: false, generateCode: false },
  { batchSize: 5, morselSize: 5, parallelRows: 1, threads: 3, dictionaries: false },
  { batchSize: 17, morselSize: 34, parallelRows: 1, threads: 2, optimize: false },
  { batchSize: 64, threads: 1, dictionaries: false, generateCode: false },
]

/** How often each operator has spilled, and each way of spilling has been used, on the engines below. */
export const spillCounts = new Map<string, number>()

const onSpill = (way: string) => spillCounts.set(way, (spillCounts.get(way) ?? 0) + 1)

/** These take so little memory to be free that a few rows spill, are partitioned again, and merge in several passes. */
export const SPILLING = [
  { workspace: scarce(200), threads: 1, batchSize: 64 },
  { workspace: scarce(400), batchSize: 3, threads: 1, optimize: false, dictionaries: false },
  { workspace: scarce(800), batchSize: 1, morselSize: 1, threads: 1 },
  { workspace: scarce(1600), batchSize: 16, threads: 1 },
  { workspace: scarce(3200), batchSize: 2, morselSize: 2, parallelRows: 4, threads: 2 },
].map(settings => ({ ...settings, onSpill }))

/** One engine for each of the settings, made when it is first needed. */
export class Engines {
  private readonly made = new Map<object, ColumnarEngine>()

  async with(settings: object): Promise<ColumnarEngine> {
    if (!this.made.has(settings)) this.made.set(settings, await createEngine(settings))
    return this.made.get(settings)!
  }

  /** Also after a fault, which may have left an engine's memory in any state. */
  async close(): Promise<void> {
    const engines = [...this.made.values()]
    this.made.clear()
    await Promise.all(engines.map(engine => engine.close()))
  }
}

/** Throws unless an engine gives the array engine's rows, and has freed all its memory and disk afterwards. */
export const assertAgreement = async (engine, pipeline, rows, { source = 'rows', seed = 0 } = {}): Promise<void> => {
  const inUse = () => engine.memoryUsage().live + engine.memoryUsage().spilled
  const before = inUse()
  const [inputs, dice] = [{}, Dice.seeded(seed)]
  for (const [name, codec] of Object.entries(pipeline.inputs)) {
    inputs[name] = await SOURCES[source](engine, codec, rows[name], dice)
  }
  const reference = datasetsOn(arrayEngine, pipeline, rows)
  const finding = await disagreement({ build: pipeline.run, reference, engine, inputs, ordered: true })
  if (finding) throw new Error(Object.values(await finding()).join('\n'))
  if (source === 'cached') for (const input of Object.values(inputs)) await input.release()
  const leaked = inUse() - before
  if (leaked !== 0) throw new Error(`The query left ${leaked} bytes in use.`)
}

/** Makes `collect` read batches, which an engine computes by another route. */
const streaming = engine => ({
  ...engine,
  collect: async plan => {
    const { schema } = plan.operation
    return (await storedRows(engine, plan, schema)).map(row => decoder(schema)(row))
  },
})

/** Makes `collect` borrow batches, as a writer does. */
const borrowing = engine => ({
  ...engine,
  collect: async plan => {
    const [{ schema }, rows] = [plan.operation, []]
    for await (const batch of engine.batches(plan, { borrows: true }))
      for (const row of toValues(batch.data, schema, batch.length)) rows.push(decoder(schema)(row))
    return rows
  },
})

/** Makes `collect` cache the result first. */
const caching = engine => ({
  ...engine,
  collect: async (plan, options) => {
    const { data, release } = await engine.cache(plan, options)
    return engine.collect(data, options).finally(release)
  },
})

const ACTIONS = { collect: engine => engine, stream: streaming, borrow: borrowing, cache: caching }

/** Some settings, from which each run takes one. */
export type Pool = readonly object[]

const circumstancesWith = (pools: readonly Pool[]) =>
  fc.record(
    {
      settings: fc.tuple(...pools.map(pool => fc.noBias(fc.constantFrom(...pool)))),
      source: fc.noBias(fc.constantFrom(...Object.keys(SOURCES))),
      action: fc.noBias(fc.constantFrom('collect', ...Object.keys(ACTIONS))),
      seed: fc.noShrink(fc.nat()),
    },
    { noNullPrototype: true },
  )

/** That the columnar engine agrees with the array engine, however it is set, fed and read. It runs once for each pool. */
export const agreement = (
  engines: Engines,
  pipelines: fc.Arbitrary<RandomPipeline>,
  pools: readonly Pool[] = [SETTINGS],
) =>
  fc.asyncProperty(pipelines, circumstancesWith(pools), async ({ pipeline, inputs }, { settings, action, ...feed }) => {
    try {
      for (const one of settings)
        await assertAgreement(ACTIONS[action](await engines.with(one)), pipeline, inputs, feed)
    } catch (failure) {
      await engines.close()
      throw failure
    }
  })
