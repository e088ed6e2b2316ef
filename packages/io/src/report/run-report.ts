// This folder makes the record of a run: as data for schedulers, and in `page/` as a page for people. The types here are
// the format of the JSON file, which docs/jobs.md describes. A version only ever gains members.
import type { Lineage } from '@twinframe/core/analysis/lineage'

export interface InputReport {
  readonly name: string
  /** The file, address or table, if a reader gave one. */
  readonly source: string | null
  /** Bad rows are included, and those that the reader skipped for a filter are not. */
  readonly rowsRead: number | null
  readonly rowsRejected: number
}

export interface OutputReport {
  readonly name: string
  readonly target: string
  /** How many rows it has, if the run got as far as knowing. They were written only if it is `published`. */
  readonly rows: number | null
  readonly published: boolean
  /** The `id` of the step that gives its rows. */
  readonly step: number
  readonly lineage: Lineage
}

export interface CheckReport {
  readonly label: string
  readonly status: 'passed' | 'warned' | 'failed' | 'skipped'
  readonly count: number | null
  readonly allowed: number | null
  /** The first few rows that break it. Whatever JSON cannot hold exactly is text. */
  readonly rows: readonly unknown[]
  readonly location: string | null
  /** The `id` of the step whose rows it checks. */
  readonly step: number
}

/** An input, or one call of a verb. */
export interface StepReport {
  /** Its position among the steps, each of which comes after those that it reads. */
  readonly id: number
  readonly verb: string
  /** An input's name, or what `named` called it. */
  readonly label: string | null
  readonly location: string | null
  readonly inputs: readonly number[]
  readonly rows: number | null
  /** For a step that multiplied its rows, how many it gave for each. */
  readonly fanOut: number | null
}

/** The record of one run of a job. A figure that is not known is null. */
export interface RunReport {
  readonly version: 1
  readonly status: 'published' | 'failedChecks' | 'failed'
  readonly error: { readonly name: string; readonly message: string } | null
  readonly job: string | null
  readonly engine: string | null
  readonly parameters: unknown
  readonly startedAt: string
  readonly finishedAt: string
  readonly seconds: Readonly<Record<'total' | Phase, number>>
  readonly memory: {
    /** The most that this process has had resident. */
    readonly processBytes: number | null
    /** The most that the engine was seen to hold, in memory and on disk. */
    readonly engineBytes: number | null
    readonly spilledBytes: number | null
  }
  readonly inputs: readonly InputReport[]
  readonly outputs: readonly OutputReport[]
  readonly checks: readonly CheckReport[]
  readonly warnings: readonly string[]
  readonly steps: readonly StepReport[]
}

export type Phase = 'sharing' | 'checking' | 'staging' | 'committing'
