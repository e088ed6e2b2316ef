// What the two threads share: the parsed command line, and in this folder the ways in which a command reports and fails.
import type { Progress } from '@twinframe/core/engine/computation-engine'
import type { PartitionOptions } from '@twinframe/io/datasets/write'
import type { Format } from '@twinframe/io/table/formats'
import type { ReaderFlags } from './reader-flags'

export const STANDARD_STREAM = '-'

export interface PipelineFlags extends ReaderFlags {
  readonly input?: readonly string[]
  readonly param?: readonly string[]
}

export interface EngineFlags {
  readonly engine?: readonly string[]
  readonly threads?: number
  readonly memoryLimit?: number
  readonly spill?: boolean
  readonly spillDir?: string
  readonly parallelFunctions?: boolean
}

export interface OutputFlags {
  readonly output?: string
  readonly format?: Format | 'table'
  readonly rows?: number
  readonly compression?: string
  readonly partitionBy?: readonly string[]
  readonly mode?: PartitionOptions['mode']
  readonly outputDelimiter?: string
  readonly bom?: boolean
  readonly escapeFormulas: boolean
}

/** The flags that a job takes for each of its outputs, as `name=value`, or for all of them. */
export const PER_OUTPUT = ['output', 'format', 'compression', 'partitionBy', 'mode'] as const

/** `OutputFlags`, with every use of those that can be given for each output. */
export type RunFlags = Omit<OutputFlags, (typeof PER_OUTPUT)[number]> & {
  readonly [Name in (typeof PER_OUTPUT)[number] | 'report']?: readonly string[]
}

export interface CheckFlags {
  readonly runs?: number
  readonly seed?: number
  readonly sample: number
  readonly order: boolean
}

export interface DiffFlags {
  readonly on?: readonly string[]
  readonly ignore?: readonly string[]
  readonly rows: number
}

/** Each command's flags. */
export interface Flags {
  readonly run: PipelineFlags & EngineFlags & RunFlags
  readonly explain: PipelineFlags & EngineFlags & { readonly analyze?: boolean }
  readonly check: PipelineFlags & EngineFlags & CheckFlags
  readonly lineage: Pick<PipelineFlags, 'param'> & { readonly json?: boolean }
  readonly diff: ReaderFlags & EngineFlags & DiffFlags
  readonly schema: ReaderFlags & { readonly name?: string }
  readonly show: ReaderFlags & OutputFlags
}

/** A parsed command line, as the main thread hands it to the command's. */
export interface Request<Name extends keyof Flags = keyof Flags> {
  readonly command: Name
  readonly operands: readonly string[]
  readonly flags: Flags[Name]
  readonly printsToTerminal: boolean
}

/** What the command's thread tells the main one. */
export type Report = { readonly progress: Progress } | { readonly wantsInput: true } | { readonly wantsCommit: true }

/** What the main thread tells the command's. `commit` answers `wantsCommit`, and no `stop` comes after it. */
export type Order = 'stop' | 'commit'

/**
 * Whether the main thread prints what the command's thread writes. Deno prints it at once, even if it is asked to hand it
 * over, so there each row would come out twice.
 */
export const FORWARDS_OUTPUT: boolean = !('Deno' in globalThis)
