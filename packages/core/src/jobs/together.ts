// The actions that run several datasets at once.
import type { URIS } from 'fp-ts/HKT'
import { originOf } from '../dataset/relation'
import type { RunOptions } from '../engine/computation-engine'
import type { Check } from './checks'
import { namedRelations } from './job'
import { withShares } from './sharing'
import { examinationOf, requireChecks, type CheckResult } from './verdicts'

/** Datasets by their names. */
export type NamedDatasets<Datasets> = Readonly<Record<keyof Datasets, { collect(): Promise<unknown[]> }>>

/** The rows of each. */
export type Collected<Datasets extends NamedDatasets<Datasets>> = {
  -readonly [Name in keyof Datasets]: Awaited<ReturnType<Datasets[Name]['collect']>>
}

/**
 * The rows of several datasets. Each source is read once, and each step that they share is computed once.
 *
 * @example const { valid, invalid } = await collectAll(job.run(inputs).outputs)
 */
export const collectAll = async <Datasets extends NamedDatasets<Datasets>>(
  datasets: Datasets,
  { signal, onProgress }: RunOptions = {},
): Promise<Collected<Datasets>> => {
  const [origin, options] = [originOf('collectAll'), { signal, onProgress }]
  const named = namedRelations(datasets, origin)
  const results = named.map(([, rows]) => rows)
  return withShares(results, origin, options, async reading => {
    const collected = []
    for (const [name, rows] of named) collected.push([name, await rows.engine.collect(reading(rows).data, options)])
    return Object.fromEntries(collected)
  })
}

/**
 * What each check finds, whether or not it passes. They are run together, as `collectAll` runs datasets.
 *
 * @example const failed = (await runChecks(checks)).filter(({ passed }) => !passed)
 */
export const runChecks = async <F extends URIS>(
  checks: readonly Check<F>[],
  { signal, onProgress }: RunOptions = {},
): Promise<CheckResult[]> => {
  const [origin, options] = [originOf('runChecks'), { signal, onProgress }]
  requireChecks(checks, origin)
  const examinations = checks.map(examinationOf)
  const results = examinations.flatMap(({ results }) => results)
  return withShares(results, origin, options, async reading => {
    const found = []
    for (const { run } of examinations) found.push((await run(reading, options)).result)
    return found
  })
}
