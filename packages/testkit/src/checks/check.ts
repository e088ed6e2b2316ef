// Runs a check of a pipeline on generated inputs, and reports the smallest on which it fails.
import fc from 'fast-check'
import { isPipeline } from '@twinframe/core/dataset/pipeline'
import { describeArgument } from '@twinframe/core/dataset/relation'
import { describeOrigin, PipelineError, SchemaError } from '@twinframe/core/errors'
import { datasetsIn, isJob, type JobRun } from '@twinframe/core/jobs/job'
import { describeCause } from '@twinframe/core/schema/misfit'
import { arrayEngine, planOf, type ArrayURI } from '../array-engine/engine'
import type { Rows } from '../array-engine/groups'
import { runAll, type ArrayPlan } from '../array-engine/run'
import { nameCode, rowsCode, toCode } from '../rows/code'
import { built, datasetsOn, trialsOf, type CheckOptions, type Subject, type Trial } from './trials'

/** What a check that passed has tried. */
export interface CheckReport {
  readonly runs: number
  /** The runs in which the array engine gave at least one row. */
  readonly runsWithRows: number
  /** The runs in which the array engine failed, which leaves nothing to compare. */
  readonly runsWithErrors: number
  /** Those outputs of a job that had no row in any run, and of which the check therefore says little. */
  readonly emptyOutputs?: readonly string[]
  readonly seed: number
}

/** A check that found a difference, or that could prove nothing. */
export class CheckFailure extends Error {
  override readonly name: string = 'CheckFailure'
  /** The smallest inputs that show the difference. There are none if the check proved nothing. */
  readonly inputs?: Trial['inputs']
  readonly params?: unknown

  constructor(
    message: string,
    /** Pass it as the option `seed` to try the same inputs again. */
    readonly seed: number,
    trial?: Trial,
  ) {
    super(message)
    Object.assign(this, trial)
  }
}

/** A difference that a trial shows. Only that of the smallest trial is put into words. */
export type Finding = () => Promise<{ readonly headline: string; readonly details: string }>

export const inputsCode = (inputs: Trial['inputs']): string =>
  `{\n${Object.entries(inputs)
    .map(([name, rows]) => `  ${nameCode(name)}: ${rowsCode(rows, '  ')},\n`)
    .join('')}}`

const trialCode = ({ inputs, params }: Trial): string =>
  `const inputs = ${inputsCode(inputs)}${params === undefined ? '' : `\nconst params = ${toCode(params)}`}`

type Barren = { readonly error: string } | { readonly emptiedBy?: string }

/** A trial on the array engine: what was built, and the stored rows of each output and then of each check. */
export interface Reference {
  readonly run: JobRun<ArrayURI>
  readonly rows: readonly Rows[]
}

/** There is no reference if the trial fails, and it is barren if it fails or if no output has a row. */
const rehearse = (subject: Subject, { inputs, params }: Trial): { reference?: Reference; barren?: Barren } => {
  try {
    const empty = new Set<ArrayPlan>()
    const run = built(subject, datasetsOn(arrayEngine, subject, inputs), params)
    const plans = datasetsIn(run).map(([, dataset]) => planOf(dataset))
    const rows = runAll(plans, (step, rows) => rows.length === 0 && empty.add(step))
    const outputs = rows.slice(0, Object.keys(run.outputs).length || undefined)
    if (outputs.some(({ length }) => length > 0)) return { reference: { run, rows } }
    const culprit = [...empty].find(step => step.inputs.length > 0 && !step.inputs.some(input => empty.has(input)))
    return { reference: { run, rows }, barren: { emptiedBy: culprit && describeOrigin(culprit.operation.origin) } }
  } catch (thrown) {
    // With generated parameters, a pipeline's own code may refuse some.
    if (thrown instanceof PipelineError || subject.params) return { barren: { error: describeCause(thrown) } }
    throw thrown
  }
}

const commonest = (texts: readonly string[]): string | undefined => {
  const counts = new Map<string, number>()
  for (const text of texts) counts.set(text, (counts.get(text) ?? 0) + 1)
  return [...counts].sort(([, a], [, b]) => b - a)[0]?.[0]
}

const provedNothing = ({ runs, runsWithRows, runsWithErrors, seed }: CheckReport, reasons: readonly Barren[]) => {
  const error = commonest(reasons.flatMap(reason => ('error' in reason ? [reason.error] : [])))
  const culprit = commonest(reasons.flatMap(reason => ('error' in reason ? [] : (reason.emptiedBy ?? []))))
  const lines = [
    `The check proves nothing: of ${runs} runs, ${runs - runsWithRows - runsWithErrors} gave no rows and ${runsWithErrors} gave an error.`,
    ...(culprit ? [`Most often, the rows ran out at ${culprit}.`] : []),
    ...(error ? [`The commonest error was: ${error}`] : []),
    'Give the check inputs that get through: overrides for the fields that matter, samples of real rows, or params.',
    `Seed: ${seed}`,
  ]
  return new CheckFailure(lines.join('\n'), seed)
}

/** With a smaller share of runs that give rows, a pass would say little. */
const LEAST_SHARE_WITH_ROWS = 0.05

/** A second pipeline that a check compares the first with. */
interface Comparison {
  /** Inputs are generated near its constants too. */
  readonly rival: Subject
  /** Examines a trial on which the first one fails. */
  readonly examineFailure: (trial: Trial) => Finding | undefined
}

/** Looks for the smallest trial on which `examine` finds a difference, among those that the array engine can run. */
export const check = async (
  verb: string,
  pipeline: Subject,
  options: CheckOptions,
  examine: (trial: Trial, reference: Reference) => Promise<Finding | undefined>,
  comparison?: Comparison,
  usualRuns = (_datasets: number): number => 100,
): Promise<CheckReport> => {
  const refuse = (message: string): SchemaError => new SchemaError(verb, [{ message }])
  const { runs } = options
  if (!isPipeline(pipeline))
    throw refuse(`expected what definePipeline or defineJob gives, but got ${describeArgument(pipeline)}`)
  if (runs !== undefined && (!Number.isInteger(runs) || runs < 1))
    throw refuse(`runs must be a whole number above 0, but it is ${runs}`)

  const { first, rest, datasets } = trialsOf(verb, pipeline, options, comparison?.rival)
  const reasons: Barren[] = []
  const hadRows = new Map<string, boolean>()
  let found: Finding | undefined
  const holds = async (trial: Trial): Promise<boolean> => {
    const { reference, barren } = rehearse(pipeline, trial)
    if (barren) reasons.push(barren)
    Object.keys(reference?.run.outputs ?? {}).forEach((name, index) => {
      hadRows.set(name, hadRows.get(name) || reference!.rows[index]!.length > 0)
    })
    const finding = reference ? await examine(trial, reference) : comparison?.examineFailure(trial)
    found = finding ?? found
    return !finding
  }
  const { seed, numRuns, counterexample, errorInstance } = await fc.check(fc.asyncProperty(rest, holds), {
    numRuns: runs ?? usualRuns(datasets),
    examples: first.map((trial): [Trial] => [trial]),
    ...(options.seed !== undefined && { seed: options.seed }),
  })

  if (counterexample) {
    if (!found) throw errorInstance
    const { headline, details } = await found()
    const message = [
      headline,
      `The smallest inputs that show it:\n${trialCode(counterexample[0])}`,
      details,
      `Seed: ${seed}`,
    ]
    throw new CheckFailure(message.join('\n\n'), seed, counterexample[0])
  }
  const runsWithErrors = reasons.filter(reason => 'error' in reason).length
  const report = { runs: numRuns, runsWithRows: numRuns - reasons.length, runsWithErrors, seed }
  // Samples as a whole are the user's own evidence, even if selections from them seldom join.
  const isEnough =
    report.runsWithRows >= LEAST_SHARE_WITH_ROWS * numRuns || first.some(trial => !rehearse(pipeline, trial).barren)
  if (!isEnough) throw provedNothing(report, reasons)
  return isJob(pipeline) ? { ...report, emptyOutputs: [...hadRows.keys()].filter(name => !hadRows.get(name)) } : report
}
