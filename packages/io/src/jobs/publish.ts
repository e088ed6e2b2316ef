// This folder publishes a job. The steps that it shares are computed, every check is run, and every output is staged out
// of sight. Only then is any output committed, under a lock that keeps two runs from mixing their files.
import { counted } from '@twinframe/core/counts'
import { EMPTY_BAG } from '@twinframe/core/dataset/bag'
import { Dataset } from '@twinframe/core/dataset/dataset'
import type { OwnPlan as Step } from '@twinframe/core/dataset/plan'
import { describeArgument, mistake, originOf, RELATION } from '@twinframe/core/dataset/relation'
import type { RunOptions } from '@twinframe/core/engine/computation-engine'
import { PipelineError, ResourceError, SchemaError, type Origin } from '@twinframe/core/errors'
import { requireJobRun, wholeOf, type JobRun } from '@twinframe/core/jobs/job'
import { withShares, type Reading } from '@twinframe/core/jobs/sharing'
import { describeResult, describeVerdict, examinationOf, type Examination } from '@twinframe/core/jobs/verdicts'
import { describeCause } from '@twinframe/core/schema/misfit'
import { isRecord } from '@twinframe/core/schema/user-value'
import type { URIS } from 'fp-ts/HKT'
import type { RemoteOptions } from '../bytes/address'
import { nothing } from '../bytes/file-output'
import { isPath } from '../bytes/node'
import type { Staged } from '../bytes/staged'
import * as rule from '../datasets/options'
import { checkedRejectsFiles, readingAt, readingsOf } from '../datasets/readings'
import { Recorder } from '../report/recorder'
import type { RunReport } from '../report/run-report'
import { reportFormatOf, saveReport } from '../report/save'
import { onceEach, type Warn } from '../table/file'
import { settling, type RejectsFile } from '../table/rejects-file'
import { destinationsOf, type Destination, type OutputTarget } from './destinations'
import { reportClash } from './report-clash'
import { Workspaces } from './workspaces'

/** Checks failed, so nothing was published. Its message has every one of them. */
export class QualityError extends PipelineError {
  override readonly name: string = 'QualityError'
  /** The report of the run. */
  declare readonly report: RunReport
}

/** What `publish` takes. `http` and `s3` serve every target that has none of its own. */
export interface PublishOptions extends RunOptions, RemoteOptions {
  /** Where to write the run's report, however the run ends: paths that end in `.json` or `.html`. */
  readonly report?: string | URL | readonly (string | URL)[]
  /** Takes each warning, such as that of a check with `orWarn`. By default they go to `console.warn`. */
  readonly onWarning?: (message: string) => void
}

const isReportPath = (value: unknown): boolean => isPath(value) && reportFormatOf(value) !== undefined

const RULES: rule.Rules<PublishOptions> = {
  report: ['a path that ends in .json or .html, or an array of them', value => [value].flat().every(isReportPath)],
  onWarning: rule.CALLBACK,
  signal: rule.SIGNAL,
  onProgress: rule.CALLBACK,
  ...rule.REMOTE_RULES,
}

/** One run's surroundings. The command makes its own, since its report also covers the loading of the job. */
export interface Publication extends RunOptions, RemoteOptions {
  readonly origin: Origin
  readonly recorder: Recorder
  readonly reports: readonly (string | URL)[]
  readonly warn: Warn
  readonly onEscapes?: (count: number) => void
  /** Awaited once the locks are held, unless every output is a stream. If it rejects, nothing is published. */
  readonly beforeCommit?: () => Promise<void>
}

const runChecks = async (
  examinations: readonly Examination<URIS>[],
  reading: Reading<URIS>,
  { recorder, warn, signal, onProgress }: Publication,
): Promise<void> => {
  const failures: string[] = []
  for (const { run } of examinations) {
    const verdict = await run(reading, { signal, onProgress })
    recorder.verdicts.set(verdict.check, verdict)
    if (verdict.result.status === 'warned') warn(describeResult(verdict.result))
    if (verdict.result.status === 'failed') failures.push(describeVerdict(verdict))
  }
  if (failures.length === 0) return
  const headline = `${failures.length} of ${counted(examinations.length, 'check')} failed`
  throw new QualityError([`${headline}, so nothing was published.`, ...failures].join('\n\n'))
}

/** A stream has yet to be written at all, and a server may yet refuse, so they go before the local disk. */
const TURNS: Readonly<Record<Destination['kind'], number>> = { stream: 0, sink: 1, remote: 1, file: 2, folder: 2 }

/** What a second run would add again goes last. */
const turnOf = ({ kind, appends }: Destination): number => (appends ? 3 : TURNS[kind])

/** Commits each write, and takes it out of `staged` as it does. */
const commitAll = async (staged: Map<Destination, Staged>, { published, targets }: Recorder): Promise<void> => {
  for (const [destination, { commit }] of [...staged].sort(([a], [b]) => turnOf(a) - turnOf(b))) {
    staged.delete(destination)
    await commit().catch((cause: unknown) => {
      if (published.size === 0) throw cause
      const rest = [...targets.keys()].filter(name => !published.has(name))
      const state = `Published: ${[...published].join(', ')}. Not published: ${rest.join(', ')}. Run the job again.`
      throw new ResourceError(`${describeCause(cause)}\n${state}`, { cause })
    })
    for (const name of destination.names) published.add(name)
  }
}

const commitRejects = (files: readonly RejectsFile[]): Promise<void> => {
  for (const file of files) file.hold()
  return settling(files, nothing).catch((cause: unknown) => {
    throw new ResourceError(`The outputs were published, but not the bad rows. ${describeCause(cause)}`, { cause })
  })
}

export const runPublication = async (
  run: JobRun<URIS>,
  targets: Readonly<Record<string, OutputTarget>>,
  publication: Publication,
): Promise<void> => {
  const { origin, recorder, reports, signal, onEscapes } = publication
  const { engine, steps } = recorder.follow(run)
  const { destinations, mistakes } = await destinationsOf(Object.keys(run.outputs), targets, engine, publication)
  if (mistakes.length > 0)
    throw new SchemaError(
      origin.verb,
      mistakes.map(message => ({ message })),
    )
  for (const { names, description } of destinations) for (const name of names) recorder.targets.set(name, description)
  const whole = wholeOf(run)
  const paths = destinations.map(({ target }) => target)
  const rejectsFiles = await checkedRejectsFiles(origin.verb, whole, ...paths)

  const planOf = (name: string): Step => run.outputs[name]![RELATION].plan
  // A file is written as its rows are computed. Any other target is given rows that can no longer fail.
  const isDirect = ({ kind, sheets }: Destination): boolean =>
    !engine.blocking && !sheets && (kind === 'file' || kind === 'folder' || (kind === 'remote' && !engine.files))
  const kept = [
    ...destinations.flatMap(destination => (isDirect(destination) ? [] : destination.names.map(planOf))),
    // To count a source that the engine reads for itself is to read all of it.
    ...steps.sources.filter(source => !readingAt(source) && (!engine.files || reports.length > 0)),
    ...(reports.some(path => reportFormatOf(path) === 'html') ? steps.toCount : []),
  ]
  const examinations = (run.checks ?? []).map(examinationOf)
  const results = [
    ...Object.values(run.outputs).map(rows => rows[RELATION]),
    ...examinations.flatMap(each => each.results),
  ]

  // Once the commit has begun, to stop it would do more harm than to finish.
  const untilCommit = new AbortController()
  const relay = (): void => untilCommit.abort(signal!.reason)
  const watch: Required<RunOptions> = {
    signal: untilCommit.signal,
    onProgress: progress => (recorder.sampleMemory(), publication.onProgress?.(progress)),
  }
  const [workspaces, staged] = [new Workspaces(), new Map<Destination, Staged>()]
  let [endPhase, isCommitting] = [recorder.begin('sharing'), false]
  const enter = (phase: Parameters<Recorder['begin']>[0]): void => {
    endPhase()
    endPhase = recorder.begin(phase)
  }
  const stage = async (destination: Destination, reading: Reading<URIS>): Promise<void> => {
    // The rejects files are the job's to commit. A writer that knew of them would do so with its own output.
    const outputs = destination.names.map(
      name => new Dataset<URIS, unknown>({ ...reading(run.outputs[name]![RELATION]), readings: EMPTY_BAG }),
    )
    let rows = 0
    const hooks = { onEscapes, onRows: (count: number) => (rows += count), scratch: workspaces.folderFor(destination) }
    const write = await destination.stage(outputs, watch, { ...hooks, isOneOfMany: destinations.length > 1 })
    staged.set(destination, { commit: async () => write.commit(), abort: async () => write.abort() })
    if (isDirect(destination)) recorder.counts.set(planOf(destination.names[0]!), rows)
  }
  const finish = async (reading: Reading<URIS>): Promise<void> => {
    enter('checking')
    await runChecks(examinations, reading, { ...publication, ...watch })
    enter('staging')
    for (const destination of destinations) await stage(destination, reading)
    for (const file of rejectsFiles) await file.complete(watch.signal)
    enter('committing')
    await workspaces.exclusively(watch.signal, async () => {
      if (destinations.some(({ kind }) => kind !== 'stream')) await publication.beforeCommit?.()
      watch.signal.throwIfAborted()
      signal?.removeEventListener('abort', relay)
      isCommitting = true
      await commitAll(staged, recorder)
      await commitRejects(rejectsFiles)
    })
  }

  signal?.throwIfAborted()
  signal?.addEventListener('abort', relay)
  for (const file of rejectsFiles) file.hold()
  await settling(rejectsFiles, async () => {
    try {
      await workspaces.open(destinations)
      // Two paths can be compared only now that their folders are there.
      await checkedRejectsFiles(origin.verb, whole, ...paths)
      await withShares(
        results,
        origin,
        { ...watch, kept, onCount: (step, rows) => recorder.counts.set(step, rows) },
        finish,
      )
    } finally {
      endPhase()
      signal?.removeEventListener('abort', relay)
      await Promise.allSettled([...staged.values()].map(({ abort }) => abort()))
      await workspaces.close(isCommitting)
    }
  })
}

/** Does the work of a run, and writes its report however that ends. */
export const reporting = async (publication: Publication, work: () => Promise<void>): Promise<RunReport> => {
  const { recorder, reports, warn } = publication
  const failure = await work().then(
    () => undefined,
    (thrown: unknown) => ({ thrown }),
  )
  const report = recorder.report(failure)
  for (const path of reports) {
    await saveReport(report, path, publication).catch((cause: unknown) => {
      if (failure) return warn(describeCause(cause))
      throw new ResourceError(`The outputs were published, but not the report. ${describeCause(cause)}`, { cause })
    })
  }
  if (!failure) return report
  if (failure.thrown instanceof QualityError) Object.defineProperty(failure.thrown, 'report', { value: report })
  throw failure.thrown
}

/**
 * Runs a job, and writes each output to its target, but only if every check passes and every output is whole. It gives
 * the run's report, or throws a `QualityError` that has it.
 *
 * @example await publish(job.run({ orders }), { totals: 'out/totals.parquet', invalid: 'out/invalid.csv' })
 */
export const publish = async <F extends URIS, Rows>(
  run: JobRun<F, Rows>,
  targets: { readonly [Name in keyof NoInfer<Rows>]: OutputTarget },
  options: PublishOptions = {},
): Promise<RunReport> => {
  const [origin, job, recorder] = [originOf('publish'), run as unknown as JobRun<URIS>, new Recorder()]
  rule.checkOptions(origin.verb, options, RULES)
  requireJobRun(job, origin)
  if (!isRecord(targets)) throw mistake(origin, `the targets must be { name: path }, not ${describeArgument(targets)}`)
  const { report = [], onWarning, ...rest } = options
  const [reports, tell] = [[report].flat(), onceEach(onWarning)]
  const clash = await reportClash(
    reports,
    Object.values<unknown>(targets).map(target => (isRecord(target) && target.path) || target),
    readingsOf(wholeOf(job)).flatMap(({ use }) => [...use.paths, use.rejects]),
  )
  if (clash) throw mistake(origin, clash)
  const warn = (message: string): void => (recorder.warnings.add(message), tell(message))
  const publication = { ...rest, origin, recorder, reports, warn }
  return reporting(publication, () => runPublication(job, targets, publication))
}
