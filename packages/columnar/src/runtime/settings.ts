import { PipelineError } from '@twinframe/core/errors'
import { describeValue } from '@twinframe/core/schema/user-value'
import { ADDRESSABLE_BYTES } from '../memory/heap'
import type { Platform } from '../threads/platform'

/** Where rows go that do not fit in memory, and how much room they may take there. */
export interface SpillOptions {
  /** Where the files go. The default is the system's temporary folder. */
  readonly directory?: string
  /** The most bytes that the files may take together. The default is all that the disk has. */
  readonly limit?: number
}

/** What `columnarEngine` takes. */
export interface ColumnarOptions {
  /** How many threads a query may use, the calling one included. The default is one for each core. */
  readonly threads?: number
  /**
   * The bytes of WebAssembly memory that queries and cached datasets may hold together, which is at most 4 GiB. The
   * default is what the machine or its container can spare.
   */
  readonly memoryLimit?: number
  /**
   * Whether rows that do not fit in memory go to disk. The default is `true`, unless `memoryLimit` is given. A browser
   * has no disk, and never spills.
   *
   * @example columnarEngine({ memoryLimit: 2 ** 28, spill: { directory: '/scratch', limit: 50e9 } })
   */
  readonly spill?: boolean | SpillOptions
  /** How many rows go through an operator at a time. */
  readonly batchSize?: number
  /** With `false`, a pipeline's steps run in the order in which they were written. */
  readonly optimize?: boolean
}

/** The options, with those that only the engine's own tests vary. */
export interface Settings extends Required<ColumnarOptions> {
  /**
   * The bytes that operators take to be free, whatever is, by how much the query has done so far. A small figure makes a
   * few rows spill as many would.
   */
  readonly workspace?: (activity: number) => number
  /** Is told each time that a way of spilling is used. */
  readonly onSpill?: (way: string) => void
  /** The rows that a thread claims at a time. */
  readonly morselSize: number
  /** The rows from which other threads are worth waking. */
  readonly parallelRows: number
  /** Whether repetitive strings are stored as codes into a dictionary. */
  readonly dictionaries: boolean
  /** Whether loops over users' values are specialised to their schema, where the platform allows. */
  readonly generateCode: boolean
}

const MAXIMUM = { threads: 256, memoryLimit: Infinity, batchSize: 2 ** 20 } as const

/** What the process is taken to need besides the engine's memory, and the engine's share of the rest. */
const [PROCESS_BYTES, ENGINE_SHARE] = [300 * 2 ** 20, 0.75]
const LEAST_DEFAULT_LIMIT = 2 ** 25

const defaultLimit = (memory: number): number =>
  Math.max(Math.floor(ENGINE_SHARE * (memory - PROCESS_BYTES)), LEAST_DEFAULT_LIMIT)

function checkSpill(spill: unknown): void {
  const refuse = (problem: string): never => {
    throw new PipelineError(`columnarEngine: ${problem}`)
  }
  if (spill === undefined || typeof spill === 'boolean') return
  if (typeof spill !== 'object' || spill === null)
    refuse(`spill must be true, false or { directory, limit }, but is ${describeValue(spill)}`)
  const { directory, limit, ...others } = spill as Record<string, unknown>
  if (Object.keys(others).length > 0)
    refuse(`spill takes directory and limit, but not ${Object.keys(others).join(', ')}`)
  if (directory !== undefined && (typeof directory !== 'string' || directory === ''))
    refuse(`spill.directory must be a path, but is ${describeValue(directory)}`)
  if (limit !== undefined && !(typeof limit === 'number' && limit >= 1))
    refuse(`spill.limit must be a number of bytes, 1 or more, but is ${describeValue(limit)}`)
}

export function settingsFrom(
  given: Partial<Settings>,
  { cores, memory }: Pick<Platform, 'cores' | 'memory'>,
): Settings {
  checkSpill(given.spill)
  for (const [name, maximum] of Object.entries(MAXIMUM)) {
    const value = given[name as keyof typeof MAXIMUM]
    if (value === undefined || value === maximum || (Number.isInteger(value) && value >= 1 && value < maximum)) continue
    const range = maximum === Infinity ? 'of bytes, 1 or more' : `from 1 to ${maximum}`
    throw new PipelineError(`columnarEngine: ${name} must be a whole number ${range}, but is ${String(value)}`)
  }
  const batchSize = given.batchSize ?? 2048
  const morselSize = given.morselSize ?? 16 * batchSize
  return {
    threads: given.threads ?? cores,
    memoryLimit: Math.min(given.memoryLimit ?? defaultLimit(memory), ADDRESSABLE_BYTES),
    // Programs count on a limit of their own to refuse what does not fit.
    spill: given.spill ?? given.memoryLimit === undefined,
    workspace: given.workspace,
    onSpill: given.onSpill,
    batchSize,
    optimize: given.optimize ?? true,
    morselSize,
    parallelRows: given.parallelRows ?? 4 * morselSize,
    dictionaries: given.dictionaries ?? true,
    generateCode: given.generateCode ?? true,
  }
}
