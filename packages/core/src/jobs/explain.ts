import type { URIS } from 'fp-ts/HKT'
import { Dataset } from '../dataset/dataset'
import type { OwnPlan as Step } from '../dataset/plan'
import { originOf, RELATION } from '../dataset/relation'
import type { RunOptions } from '../engine/computation-engine'
import { describeOrigin, type Origin } from '../errors'
import { describeExpression } from '../expression/describe'
import { children } from '../expression/traverse'
import { printableLines } from '../printable'
import { argumentsOf, datasetsIn, requireJobRun, type JobRun } from './job'
import { sharesBelow, sharesOf, withShares, type Share } from './sharing'

const indented = (text: string): string => text.replace(/^/gm, '  ')

const capitalised = (text: string): string => text[0]!.toUpperCase() + text.slice(1)

/** The steps that are computed once, each with what it keeps and what reads it. */
const overviewOf = <F extends URIS>(run: JobRun<F>): string => {
  const results = datasetsIn(run).map(([name, rows]) => ({ name, step: rows[RELATION].plan }))
  const shares = sharesOf(results.map(({ step }) => step))
  if (shares.length === 0) return 'Nothing is shared.'
  const inputs = new Map(
    Object.entries(argumentsOf(run)?.inputs ?? {}).map(([name, rows]) => [rows[RELATION].plan, name]),
  )
  const numbers = new Map(shares.map(({ step }, index) => [step, `#${index + 1}`]))
  const isShared = (step: Step): boolean => numbers.has(step)
  const readers = [
    ...shares.map(({ step }) => ({ name: numbers.get(step)!, reads: sharesBelow(step, isShared) })),
    ...results.map(({ name, step }) => ({ name, reads: isShared(step) ? [step] : sharesBelow(step, isShared) })),
  ]
  const describe = ({ step, filter, narrowing }: Share): string => {
    const what = inputs.has(step) ? `the input ${inputs.get(step)}` : describeOrigin(step.operation.origin)
    const columns = narrowing && children(narrowing.kept).filter(({ kind }) => kind !== 'literal')
    const kept = columns ? columns.map(column => describeExpression(column)).join(', ') || 'no column' : 'every column'
    const names = readers.filter(({ reads }) => reads.includes(step)).map(({ name }) => name)
    const lines = [`keeps ${kept}${filter ? ` where ${describeExpression(filter)}` : ''}`, `for ${names.join(', ')}`]
    return `${numbers.get(step)} ${what}\n${indented(lines.join('\n'))}`
  }
  return `Computed once:\n${indented(shares.map(describe).join('\n'))}`
}

const sectionsOf = <F extends URIS>(run: JobRun<F>, manner: string, plans: readonly string[]): string => {
  const sections = datasetsIn(run).map(
    ([name], index) => `${capitalised(name)}, ${manner}:\n${indented(plans[index]!)}`,
  )
  return printableLines([overviewOf(run), ...sections].join('\n\n'))
}

const analyzeJob = async <F extends URIS>(run: JobRun<F>, origin: Origin, options: RunOptions): Promise<string> => {
  const results = datasetsIn(run).map(([, rows]) => rows[RELATION])
  return withShares(results, origin, options, async reading => {
    const plans: string[] = []
    for (const rows of results) plans.push(await new Dataset(reading(rows)).explain({ analyze: true, ...options }))
    return sectionsOf(run, 'after the shared steps', plans)
  })
}

/** What a job computes once, and the engine's plan for each output and check. It reads no data. */
export function explainJob<F extends URIS>(run: JobRun<F>, options?: { readonly analyze?: false }): string
/** Runs a job without writing anything, and explains it with what each operator took. */
export function explainJob<F extends URIS>(
  run: JobRun<F>,
  options: RunOptions & { readonly analyze: true },
): Promise<string>
export function explainJob<F extends URIS>(
  run: JobRun<F>,
  { analyze, ...options }: RunOptions & { readonly analyze?: boolean } = {},
): string | Promise<string> {
  const origin = originOf('explainJob')
  requireJobRun(run, origin)
  if (analyze) return analyzeJob(run, origin, options)
  const plans = datasetsIn(run).map(([, rows]) => rows.explain())
  return sectionsOf(run, 'from its sources', plans)
}
