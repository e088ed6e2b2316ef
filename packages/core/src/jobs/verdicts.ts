// Runs checks, and puts what they found into words.
import type { URIS } from 'fp-ts/HKT'
import { describeCount, describeRows } from '../counts'
import { describeArgument, mistake, project, RELATION, type Relation } from '../dataset/relation'
import { partsOfRow } from '../dataset/rows'
import { formatTable } from '../dataset/table'
import { countRows, reduce } from '../dataset/verbs/aggregate'
import { toValues } from '../engine/column-data'
import type { RunOptions } from '../engine/computation-engine'
import type { Origin } from '../errors'
import { printable } from '../printable'
import { decoder } from '../schema/decode'
import type { Value } from '../schema/value'
import { isCheck, termsOf, type Check } from './checks'
import { rowsAllowed } from './margin'
import type { Reading } from './sharing'

/** What a check found. */
export interface CheckResult {
  /** What must be true, in words. */
  readonly label: string
  /** A check that is broken beyond its margin has `failed`, or with `orWarn`, `warned`. */
  readonly status: 'passed' | 'warned' | 'failed'
  /** False only if it has `failed`. */
  readonly passed: boolean
  /** How many rows break it. */
  readonly count: number
  /** How many rows may break it. */
  readonly allowed: number
  /** The first few rows that break it. */
  readonly rows: readonly unknown[]
  /** The file and line at which the check was written. */
  readonly location?: string
}

/** The rows that break a check: how many, and the first few as stored values. */
export interface Breaches {
  readonly count: number
  readonly sample: readonly Value[]
}

export const SAMPLE_ROWS = 5

export const requireChecks = <F extends URIS>(checks: readonly Check<F>[], origin: Origin): void => {
  if (!Array.isArray(checks))
    throw mistake(origin, `the checks must be an array, but they are ${describeArgument(checks)}`)
  const odd = checks.findIndex(each => !isCheck(each))
  if (odd < 0) return
  const found = describeArgument(checks[odd])
  throw mistake(origin, `checks[${odd}] must be made by check.unique, check.each or the like, but it is ${found}`)
}

/** For a check whose margin is a share, a dataset whose one row is the number of rows checked. */
export const totalOf = <F extends URIS>(check: Check<F>): Relation<F> | undefined => {
  const { margin, subjects, origin } = termsOf(check)
  if (typeof margin === 'number') return undefined
  const counted = reduce(subjects[0]!, [], [countRows(origin)], origin)
  return project(counted, partsOfRow(counted.schema)[0]!, origin)
}

/** A check with what it found. */
export interface Verdict<F extends URIS> extends Breaches {
  readonly check: Check<F>
  readonly result: CheckResult
}

export const verdictOf = <F extends URIS>(check: Check<F>, { count, sample }: Breaches, total = 0): Verdict<F> => {
  const { margin, onlyWarns, origin } = termsOf(check)
  const [allowed, decode] = [rowsAllowed(margin, total), decoder(check.rows.schema)]
  const status = count <= allowed ? 'passed' : onlyWarns ? 'warned' : 'failed'
  const [rows, passed] = [sample.map(row => decode(row)), status !== 'failed']
  const result = { label: check.label, status, passed, count, allowed, rows, location: origin.site() } as const
  return { check, count, sample, result }
}

/** One pass counts the rows and keeps the first few, so that no step of the check is computed twice. */
const breachesIn = async <F extends URIS>({ engine, schema, data }: Relation<F>, options: RunOptions) => {
  const sample: Value[] = []
  let count = 0
  for await (const batch of engine.batches(data, options)) {
    sample.push(...toValues(batch.data, schema, Math.min(batch.length, SAMPLE_ROWS - sample.length)))
    count += batch.length
  }
  return { count, sample: sample.slice(0, SAMPLE_ROWS) }
}

/** The datasets that a check runs, and the way to run them once what they share has been computed. */
export interface Examination<F extends URIS> {
  readonly results: readonly Relation<F>[]
  run(reading: Reading<F>, options: RunOptions): Promise<Verdict<F>>
}

export const examinationOf = <F extends URIS>(check: Check<F>): Examination<F> => {
  const [rows, total] = [check.rows[RELATION], totalOf(check)]
  return {
    results: total ? [rows, total] : [rows],
    async run(reading, options) {
      const [checked] = total ? await total.engine.collect(reading(total).data, options) : []
      return verdictOf(check, await breachesIn(reading(rows), options), checked as number | undefined)
    },
  }
}

export const describeResult = ({ label, count, allowed, location }: CheckResult): string => {
  const margin = allowed > 0 ? `, where ${describeCount(allowed)} may` : ''
  const found = `${describeRows(count)} ${count === 1 ? 'breaks' : 'break'} it${margin}`
  return printable(`${label}${location ? ` (${location})` : ''}: ${found}`)
}

/** A check's label, line and count, above a table of the first rows that break it. */
export const describeVerdict = <F extends URIS>({ check, sample, result }: Verdict<F>): string => {
  const heading = describeResult(result) + (result.count > sample.length ? `. The first ${sample.length}:` : ':')
  return `${heading}\n${formatTable(check.rows.schema, sample)}`
}
