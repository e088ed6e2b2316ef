// Runs a job, or a pipeline of which a report is wanted.
import { originOf } from '@twinframe/core/dataset/relation'
import { PipelineError, SchemaError } from '@twinframe/core/errors'
import { encodedParams, isJob } from '@twinframe/core/jobs/job'
import { warningsGiven } from '@twinframe/core/warnings'
import { shownPath } from '@twinframe/io/bytes/address'
import { reporting, runPublication, type Publication } from '@twinframe/io/jobs/publish'
import { reportClash } from '@twinframe/io/jobs/report-clash'
import { Recorder } from '@twinframe/io/report/recorder'
import { reportFormatOf } from '@twinframe/io/report/save'
import { blameFlags, destinationOf, escapesWarning, type Destination } from '../files/writing'
import { splitAssignment } from '../pipeline/assignment'
import { withEngines } from '../pipeline/engines'
import type { Invocation } from '../pipeline/invocation'
import type { Context } from '../request/context'
import { refuseUsage } from '../request/exit-code'
import { inUsersTerms } from '../request/failure'
import type { Flags, OutputFlags } from '../request/request'

type Load = (context: Context) => Promise<[Invocation, ReadonlyMap<string, OutputFlags>]>

async function checkReports(
  file: string,
  { report = [], input = [], output = [], rejects = [] }: Flags['run'],
): Promise<void> {
  const odd = report.find(path => !reportFormatOf(path))
  if (odd !== undefined) refuseUsage(`--report takes a name that ends in .json or .html, but got ${shownPath(odd)}`)
  const pathsIn = (texts: readonly string[]): string[] => texts.flatMap(text => [text, splitAssignment(text, [])[1]])
  const clash = await reportClash(report, pathsIn(output), [file, ...pathsIn([...input, ...rejects])])
  if (clash) refuseUsage(clash)
}

/** The targets that `publish` refuses came from flags. */
const blameTargets = (thrown: unknown): never =>
  thrown instanceof SchemaError && thrown.verb === 'publish'
    ? refuseUsage(thrown.issues.map(({ message }) => message).join('; '))
    : blameFlags(thrown)

async function publishJob(load: Load, flags: Flags['run'], publication: Publication, context: Context): Promise<void> {
  const [invocation, outputs] = await load(context)
  publication.recorder.params = encodedParams(invocation.definition, invocation.parameters())
  const destinations = new Map<string, Destination>()
  for (const [name, own] of outputs)
    destinations.set(name, await destinationOf(own, context, isJob(invocation.definition) ? name : undefined))
  if ([...destinations.values()].filter(({ takesStandardOutput }) => takesStandardOutput).length > 1)
    refuseUsage('only one output can go to standard output: give the others files, with --output name=<file>')
  if ((flags.engine?.length ?? 0) > 1)
    refuseUsage('a job, or a run with --report, takes one --engine. To compare engines on it, use twinframe check')
  invocation.requireEveryInput()

  await withEngines(flags, context, async ([engine]) => {
    const run = await invocation.buildAll(engine)
    const limited = Object.entries(run.outputs).map(([name, rows]) => [name, rows.limit(destinations.get(name)!.rows)])
    const targets = Object.fromEntries([...destinations].map(([name, { target }]) => [name, target]))
    let escapes = 0
    const onEscapes = (count: number): number => (escapes += count)
    const hooked = { ...publication, onEscapes, beforeCommit: context.beforeCommit }
    await runPublication({ ...run, outputs: Object.fromEntries(limited) }, targets, hooked).catch(blameTargets)
    if (escapes > 0) context.warn(escapesWarning(escapes))
  })
}

export async function runJob(file: string, flags: Flags['run'], context: Context, load: Load): Promise<void> {
  await checkReports(file, flags)
  const recorder = Object.assign(new Recorder(), { job: file, reword: inUsersTerms })
  // Until they are decoded, the parameters are known only as text, which a message about them may repeat.
  const assignments = flags.param?.map(text => splitAssignment(text, []))
  recorder.params = assignments && Object.fromEntries(assignments.filter(([name]) => name !== undefined))
  const warn = (message: string): void => (recorder.warnings.add(message), context.warn(message))
  const publication = { ...context.watch, origin: originOf('publish'), recorder, reports: flags.report ?? [], warn }
  await reporting(publication, async () => {
    try {
      await publishJob(load, flags, publication, { ...context, warn })
    } catch (thrown) {
      throw typeof thrown === 'symbol' ? new PipelineError('The run was told to stop.') : thrown
    } finally {
      for (const message of warningsGiven()) recorder.warnings.add(message)
    }
  })
}
