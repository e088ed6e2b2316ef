// This folder makes the record of a run: as data for schedulers, and in `page/` as a page for people. The types here are
// the format of the JSON file, which docs/jobs.md describes. A version only ever gains members.
import type { Lineage } from '@twinframe/core/analysis/lineage'

/** One of a job's inputs. */
export interface InputReport {
  /** What the job calls it. */
  readonly name: string
  /** The file, address or table, if a reader gave one. */
  readonly source: string | null
  /** Bad rows are included, and those that the reader skipped for a filter are not. */
  readonly rowsRead: number | null
  /** The bad rows that its reader set aside. */
  readonly rowsRejected: number
}

/** One of a job's outputs. */
export interface OutputReport {
  /** What the job calls it. */
  readonly name: string
  /** The file, address or table that it goes to. */
  readonly target: string
  /** How many rows it has, if the run got as far as knowing. They were written only if it is `published`. */
  readonly rows: number | null
  /** Whether it was committed. */
  readonly published: boolean
  /** The `id` of the step that gives its rows. */
  readonly step: number
  /** The source columns behind its columns. */
  readonly lineage: Lineage
}

/** One of a job's checks. */
export interface DataCheckReport {
  /** What must be true, in words. */
  readonly label: string
  /** It is `skipped` if the run ended before it. */
  readonly status: 'passed' | 'warned' | 'failed' | 'skipped'
  /** How many rows break it. */
  readonly count: number | null
  /** How many rows may break it. */
  readonly allowed: number | null
  /** The first few rows that break it. Whatever JSON cannot hold exactly is text. */
  readonly rows: readonly unknown[]
  /** The file and line at which it was written. */
  readonly location: string | null
  /** The `id` of the step whose rows it checks. */
  readonly step: number
}

/** An input, or one call of a verb. */
export interface StepReport {
  /** Its position among the steps, each of which comes after those that it reads. */
  readonly id: number
  /** The verb or the reader that made it. */
  readonly verb: string
  /** An input's name, or what `named` called it. */
  readonly label: string | null
  /** The file and line of the call. */
  readonly location: string | null
  /** The `id` of each step that it reads. */
  readonly inputs: readonly number[]
  /** How many rows it gave. Only a run with an HTML report counts every step. */
  readonly rows: number | null
  /** For a step that multiplied its rows, how many it gave for each. */
  readonly fanOut: number | null
}

/** The record of one run of a job. A figure that is not known is null. */
export interface RunReport {
  /** The version of this format. */
  readonly version: 1
  /** `failedChecks` if checks stopped the run, and `failed` if anything else did. */
  readonly status: 'published' | 'failedChecks' | 'failed'
  /** What stopped the run. */
  readonly error: { readonly name: string; readonly message: string } | null
  /** The module that the command was given. */
  readonly job: string | null
  /** The engine's name. */
  readonly engine: string | null
  /** The parameters as their codec encodes them, with secrets hidden. */
  readonly params: unknown
  /** An ISO 8601 time. */
  readonly startedAt: string
  /** An ISO 8601 time. */
  readonly finishedAt: string
  /** How long the run took, in all and in each phase. */
  readonly seconds: Readonly<Record<'total' | RunPhase, number>>
  /** The peaks of memory and of disk. */
  readonly memory: {
    /** The most that this process has had resident. */
    readonly processBytes: number | null
    /** The most that the engine was seen to hold, in memory and on disk. */
    readonly engineBytes: number | null
    readonly spilledBytes: number | null
  }
  /** What was read. */
  readonly inputs: readonly InputReport[]
  /** What was written, or would have been. */
  readonly outputs: readonly OutputReport[]
  /** What each check found. */
  readonly checks: readonly DataCheckReport[]
  /** Those of the readers and the checks. */
  readonly warnings: readonly string[]
  /** The job's graph. */
  readonly steps: readonly StepReport[]
}

/** A run computes its shared steps, runs its checks, stages its outputs out of sight, and then commits them. */
export type RunPhase = 'sharing' | 'checking' | 'staging' | 'committing'
