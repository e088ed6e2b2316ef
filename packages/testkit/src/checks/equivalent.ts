import { isPipeline, type InputCodecs, type Pipeline } from '@twinframe/core/dataset/pipeline'
import { describeArgument } from '@twinframe/core/dataset/relation'
import { SchemaError } from '@twinframe/core/errors'
import { termsOf } from '@twinframe/core/jobs/checks'
import { datasetsIn, isJob, type Job, type JobRun } from '@twinframe/core/jobs/job'
import { decoder } from '@twinframe/core/schema/decode'
import { describeCause } from '@twinframe/core/schema/misfit'
import { arrayEngine, planOf, type ArrayURI } from '../array-engine/engine'
import { runAll } from '../array-engine/run'
import { alignInAnyOrder, isPair } from '../rows/align'
import { diffRows } from '../rows/diff'
import { check, type CheckReport, type Finding, type Reference } from './check'
import { identifierOf } from './outcome'
import { built, datasetsOn, type CheckOptions, type Subject, type Trial } from './trials'

/** What `assertEquivalent` takes. */
export interface EquivalenceOptions<Codecs extends InputCodecs = InputCodecs, Params = unknown> extends CheckOptions<
  Codecs,
  Params
> {
  /** False to compare rows in any order, duplicates counted. */
  readonly ordered?: boolean
  /** True to pass over inputs on which only the old pipeline fails. */
  readonly ignoreOldErrors?: boolean
}

const VERB = 'assertEquivalent'

const attempt = (subject: Subject, { inputs, params }: Trial): Reference | { readonly thrown: unknown } => {
  try {
    const run = built(subject, datasetsOn(arrayEngine, subject, inputs), params)
    return { run, rows: runAll(datasetsIn(run).map(([, dataset]) => planOf(dataset))) }
  } catch (thrown) {
    return { thrown }
  }
}

const finding =
  (headline: string, details: string): Finding =>
  async () => ({ headline, details })

const failsAlone = (which: 'old' | 'new', thrown: unknown): Finding =>
  finding(
    `Only the ${which} pipeline fails.`,
    `${(thrown as Error | undefined)?.name ?? 'It threw'}: ${describeCause(thrown)}`,
  )

/** Each output and check in words, with all that decides what a check's rows lead to. */
const namesIn = (run: JobRun<ArrayURI>): string[] => [
  ...Object.keys(run.outputs).map(name => `the output ${name}`),
  ...(run.checks ?? []).map(each => {
    const { margin, onlyWarns } = termsOf(each)
    return `the check "${each.label}"${margin === 0 ? '' : `, allowing ${margin}`}${onlyWarns ? ', as a warning' : ''}`
  }),
]

const ANY_ORDER = 'If the order does not matter, give { ordered: false }.'

const differenceOf = (old: Reference, now: Reference, isOfJobs: boolean, ordered: boolean): Finding | undefined => {
  const [ours, theirs] = [namesIn(old.run), namesIn(now.run)]
  const pairings = alignInAnyOrder(ours, theirs)
  const unpaired = pairings.filter(pairing => !isPair(pairing))
  if (unpaired.length > 0) {
    const lines = unpaired.map(({ first, second }) =>
      first === undefined ? `+ new: ${theirs[second!]}` : `- old: ${ours[first]}`,
    )
    return finding('The jobs do not have the same outputs and checks.', lines.join('\n'))
  }

  const side = (name: string, { run, rows }: Reference, index: number) => {
    const { schema } = datasetsIn(run)[index]![1]
    const decode = decoder(schema)
    return { name, schema, rows: rows[index]!.map(row => decode(row)) }
  }
  for (const { first, second } of pairings) {
    const [before, after] = [side('old', old, first!), side('new', now, second!)]
    const headline = isOfJobs ? `The jobs differ in ${ours[first!]}.` : 'The pipelines give different rows.'
    // A check's rows are only counted, so their columns are free to change.
    const isCheck = first! >= Object.keys(old.run.outputs).length
    if (isCheck && before.rows.length === after.rows.length) continue
    const identify = identifierOf(before.schema)
    const diff = diffRows(before, after, { ordered: ordered && !isCheck, identify })
    if (diff === undefined) continue
    const isOnlyOrder = !diffRows(before, after, { ordered: false, identify })
    return finding(headline, isOnlyOrder ? `${diff} ${ANY_ORDER}` : diff)
  }
  return undefined
}

/**
 * Checks that two pipelines, or two jobs, give the same rows for the same inputs. It rejects with a `CheckFailure` that has
 * the smallest inputs on which they do not.
 *
 * @example await assertEquivalent(revenue, refactoredRevenue)
 */
export const assertEquivalent = async <
  Codecs extends InputCodecs,
  Row,
  Params,
  NewCodecs extends InputCodecs,
  NewRow,
  NewParams,
>(
  old: Pipeline<Codecs, Row, Params> | Job<Codecs, Row, Params>,
  changed: Pipeline<NewCodecs, NewRow, NewParams> | Job<NewCodecs, NewRow, NewParams>,
  options: NoInfer<
    EquivalenceOptions<Codecs & Omit<NewCodecs, keyof Codecs>, undefined extends Params ? NewParams : Params>
  > = {},
): Promise<CheckReport> => {
  const [first, second] = [old, changed] as unknown as [Subject, Subject]
  const refuse = (message: string): SchemaError => new SchemaError(VERB, [{ message }])
  for (const given of [first, second])
    if (!isPipeline(given as unknown))
      throw refuse(`expected what definePipeline or defineJob gives, but got ${describeArgument(given)}`)
  if (isJob(first) !== isJob(second)) throw refuse('one is a pipeline and the other a job; give two of a kind')

  // The inputs are generated for both, so the old one is given any that only the new one has.
  const subject = {
    ...first,
    inputs: { ...second.inputs, ...first.inputs },
    params: first.params ?? second.params,
  } as Subject
  const { ordered = true, ignoreOldErrors = false } = options
  const examine = async (trial: Trial, reference: Reference): Promise<Finding | undefined> => {
    const outcome = attempt(second, trial)
    return 'thrown' in outcome
      ? failsAlone('new', outcome.thrown)
      : differenceOf(reference, outcome, isJob(first), ordered)
  }
  const examineFailure = (trial: Trial): Finding | undefined => {
    if (ignoreOldErrors || 'thrown' in attempt(second, trial)) return undefined
    const outcome = attempt(subject, trial)
    return 'thrown' in outcome ? failsAlone('old', outcome.thrown) : undefined
  }
  return check(VERB, subject, options as CheckOptions, examine, { rival: second, examineFailure })
}
