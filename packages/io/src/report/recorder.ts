import { isNode } from '@twinframe/core/host'
import { lineage } from '@twinframe/core/analysis/lineage'
import type { OwnPlan as Step } from '@twinframe/core/dataset/plan'
import { RELATION } from '@twinframe/core/dataset/relation'
import type { ComputationEngine } from '@twinframe/core/engine/computation-engine'
import { describeOrigin } from '@twinframe/core/errors'
import { showWhole } from '@twinframe/core/functions/text'
import { termsOf, type Check } from '@twinframe/core/jobs/checks'
import { argumentsOf, type JobRun } from '@twinframe/core/jobs/job'
import type { Verdict } from '@twinframe/core/jobs/verdicts'
import { describeCause } from '@twinframe/core/schema/misfit'
import { elementOf, type Schema } from '@twinframe/core/schema/schema'
import type { Value } from '@twinframe/core/schema/value'
import type { URIS } from 'fp-ts/HKT'
import { readingAt } from '../datasets/readings'
import type { DataCheckReport, InputReport, RunPhase, RunReport } from './run-report'
import { hideSecrets, mapTexts, withoutCredentials } from './secrets'
import { JobSteps } from './steps'

const jsonOf = (value: Value, schema: Schema): unknown => {
  if (value === null || typeof value === 'string' || typeof value === 'boolean') return value
  const parts = value as readonly Value[]
  if (schema.kind === 'array' || schema.kind === 'map') return parts.map(part => jsonOf(part, elementOf(schema)))
  if (schema.kind === 'struct') {
    const fields = schema.fields.map(({ name, schema }, index) => [name, jsonOf(parts[index]!, schema)] as const)
    if (schema.form === 'record') return Object.fromEntries(fields)
    return schema.form === 'box' ? fields[0]![1] : fields.map(([, part]) => part)
  }
  const isNumber = schema.kind !== 'date' && schema.kind !== 'timestamp' && Number.isFinite(value)
  return isNumber ? value : showWhole(value, schema)
}

/** A place in the user's code, from the folder that the job was run in. */
const nearby = (location: string | null | undefined): string | null => {
  const folder = isNode ? process.cwd() : undefined
  const isInside = folder && location?.startsWith(folder) && /[\\/]/.test(location[folder.length] ?? '')
  return isInside ? location!.slice(folder.length + 1) : (location ?? null)
}

const secondsSince = (start: number): number => Math.round(performance.now() - start) / 1000

/** What is known of the job itself, which is nothing if it could not be built. */
interface Subject {
  readonly run: JobRun<URIS>
  readonly engine: ComputationEngine<URIS>
  readonly steps: JobSteps
  readonly inputNames: ReadonlyMap<Step, string>
}

/** Gathers the facts of a run as it goes, so that there is a report however far it gets. */
export class Recorder {
  job?: string
  params: unknown
  /** Puts the library's messages into the terms of whoever will read them. */
  reword = (message: string): string => message
  readonly warnings = new Set<string>()
  readonly counts = new Map<Step, number>()
  readonly verdicts = new Map<Check<URIS>, Verdict<URIS>>()
  /** Where each output goes, and the names of those that have got there. */
  readonly targets = new Map<string, string>()
  readonly published = new Set<string>()

  private subject?: Subject
  private readonly startedAt = new Date()
  private readonly start = performance.now()
  private readonly seconds = { sharing: 0, checking: 0, staging: 0, committing: 0 }
  private peak?: { readonly live: number; readonly spilled: number }

  follow(run: JobRun<URIS>): Subject {
    const { inputs = {}, params = this.params } = argumentsOf(run) ?? {}
    const inputNames = new Map(Object.entries(inputs).map(([name, rows]) => [rows[RELATION].plan, name]))
    const results = [
      ...Object.values(run.outputs).map(rows => rows[RELATION]),
      ...(run.checks ?? []).flatMap(check => termsOf(check).subjects),
    ]
    const steps = new JobSteps(
      results.map(({ plan }) => plan),
      inputNames,
    )
    this.params = params
    return (this.subject = { run, engine: results[0]!.engine, steps, inputNames })
  }

  /** Begins a phase, and gives the means to end it. Only the first call of that counts. */
  begin(phase: RunPhase): () => void {
    let start: number | undefined = performance.now()
    return () => {
      if (start !== undefined) this.seconds[phase] = secondsSince(start)
      start = undefined
      this.sampleMemory()
    }
  }

  sampleMemory(): void {
    const { live, spilled = 0 } = this.subject?.engine.memoryUsage?.() ?? {}
    if (live === undefined) return
    this.peak = { live: Math.max(live, this.peak?.live ?? 0), spilled: Math.max(spilled, this.peak?.spilled ?? 0) }
  }

  /** The report so far. `failure` has whatever the run threw. */
  report(failure?: { readonly thrown: unknown }): RunReport {
    const { subject, peak } = this
    const { shown, conceal } = hideSecrets(this.params)
    const tidy = (text: string): string => withoutCredentials(conceal(this.reword(text)))
    const readings = (subject?.steps.sources ?? []).map(source => [source, readingAt(source)] as const)
    const counts = new Map(this.counts)
    for (const [source, reading] of readings)
      if (reading) counts.set(source, reading.tally.rowsRead - reading.tally.rowsRejected)
    const warnings = [...readings.flatMap(([, reading]) => [...(reading?.warnings ?? [])]), ...this.warnings]
    const hasFailedCheck = [...this.verdicts.values()].some(({ result }) => !result.passed)
    const name = (failure?.thrown as Error | undefined)?.name ?? 'Error'
    const status = !failure ? 'published' : hasFailedCheck && name === 'QualityError' ? 'failedChecks' : 'failed'
    // The tables below a failed check's headline cut their cells short, and half a secret would not be recognised.
    const whole = describeCause(failure?.thrown)
    const message = status === 'failedChecks' ? whole.split('\n')[0]! : whole
    return {
      version: 1,
      status,
      error: failure ? { name, message: tidy(message) } : null,
      job: this.job ?? null,
      engine: subject?.engine.name ?? null,
      params: shown,
      startedAt: this.startedAt.toISOString(),
      finishedAt: new Date().toISOString(),
      seconds: { total: secondsSince(this.start), ...this.seconds },
      memory: {
        processBytes: isNode ? process.resourceUsage().maxRSS * 1024 : null,
        engineBytes: peak?.live ?? null,
        spilledBytes: peak?.spilled ?? null,
      },
      inputs: subject ? subject.steps.sources.map(source => this.inputReport(subject, source, tidy)) : [],
      outputs: Object.entries(subject?.run.outputs ?? {}).map(([name, rows]) => ({
        name,
        target: tidy(this.targets.get(name) ?? ''),
        rows: this.counts.get(rows[RELATION].plan) ?? null,
        published: this.published.has(name),
        step: subject!.steps.idOf(rows[RELATION].plan),
        lineage: lineage(rows, { sources: argumentsOf(subject!.run)?.inputs ?? {} }),
      })),
      checks: (subject?.run.checks ?? []).map(check => this.checkReport(subject!, check, conceal)),
      warnings: [...new Set(warnings.map(tidy))],
      steps: (subject?.steps.describe(counts) ?? []).map(step => ({
        ...step,
        label: step.label && conceal(step.label),
        location: nearby(step.location),
      })),
    }
  }

  private inputReport({ inputNames }: Subject, step: Step, tidy: (text: string) => string): InputReport {
    const [tally, source] = [readingAt(step)?.tally, step.step === 'held' ? step.operation.held.description : undefined]
    return {
      name: inputNames.get(step) ?? tidy(source ?? describeOrigin(step.operation.origin)),
      source: source === undefined ? null : tidy(source),
      rowsRead: tally?.rowsRead ?? this.counts.get(step) ?? null,
      rowsRejected: tally?.rowsRejected ?? 0,
    }
  }

  private checkReport({ steps }: Subject, check: Check<URIS>, conceal: (text: string) => string): DataCheckReport {
    const [{ result, sample = [] } = {} as Partial<Verdict<URIS>>, { origin, subjects }] = [
      this.verdicts.get(check),
      termsOf(check),
    ]
    return {
      label: conceal(check.label),
      status: result?.status ?? 'skipped',
      count: result?.count ?? null,
      allowed: result?.allowed ?? null,
      rows: sample.map(row => mapTexts(jsonOf(row, check.rows.schema), conceal)),
      location: nearby(origin.site()),
      step: steps.idOf(subjects[0]!.plan),
    }
  }
}
