// `collectAll` and `runChecks` without a promise, for unit tests of jobs.
import { originOf, readable, RELATION, type Relation } from '@twinframe/core/dataset/relation'
import { PipelineError, type Origin } from '@twinframe/core/errors'
import type { Check } from '@twinframe/core/jobs/checks'
import { namedRelations } from '@twinframe/core/jobs/job'
import type { Collected, NamedDatasets } from '@twinframe/core/jobs/together'
import { requireChecks, SAMPLE_ROWS, totalOf, verdictOf, type CheckResult } from '@twinframe/core/jobs/verdicts'
import { claimingDecoder } from '@twinframe/core/memory/heap-size'
import { mapAll } from '@twinframe/core/memory/large-arrays'
import { arrayEngine, type ArrayURI } from './engine'
import type { Rows } from './groups'
import { runAll, type ArrayPlan } from './run'

const storedRows = (relations: readonly Relation<ArrayURI>[], { verb }: Origin): Rows[] => {
  const other = relations.find(({ engine }) => engine.URI !== arrayEngine.URI)?.engine.name
  if (other === undefined) return runAll(relations.map(rows => readable(rows) as ArrayPlan))
  const advice = `On the ${other} engine, await ${verb.replace('Sync', '')}().`
  throw new PipelineError(`${verb} works only on arrayEngine. ${advice}`)
}

/** The rows of several datasets on the array engine, such as a job's outputs. */
export const collectAllSync = <Datasets extends NamedDatasets<Datasets>>(datasets: Datasets): Collected<Datasets> => {
  const origin = originOf('collectAllSync')
  const named = namedRelations<ArrayURI>(datasets, origin)
  const rows = storedRows(
    named.map(([, relation]) => relation),
    origin,
  )
  const collected = named.map(([name, { schema }], index) => {
    const decode = claimingDecoder(schema)
    return [name, mapAll(rows[index]!, row => decode(row))]
  })
  return Object.fromEntries(collected)
}

/** What each check finds on the array engine. */
export const runChecksSync = (checks: readonly Check<ArrayURI>[]): CheckResult[] => {
  const origin = originOf('runChecksSync')
  requireChecks(checks, origin)
  const totals = checks.map(totalOf)
  const rows = storedRows([...checks.map(check => check.rows[RELATION]), ...totals.filter(total => !!total)], origin)
  const checked = rows.splice(checks.length)
  return checks.map((check, index) => {
    const breaches = { count: rows[index]!.length, sample: rows[index]!.slice(0, SAMPLE_ROWS) }
    return verdictOf(check, breaches, totals[index] && (checked.shift()![0] as number)).result
  })
}
