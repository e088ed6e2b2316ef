// How full V8's heap is. Only Node tells; a browser does not.
import { isNode } from '../host'

export interface HeapGauge {
  /** The bytes that long-lived objects may take before V8 ends the process. */
  readonly limit: number
  /** The share of the limit that would be in use after allocating some more bytes. Garbage counts. */
  readonly load: (bytes: number) => number
  /** Collects the garbage among new objects, which is quick, or among all. */
  readonly collect: (type: 'minor' | 'major') => void
}

type Collector = (options?: { readonly type: 'minor' }) => void

const MiB = 2 ** 20

/** Below this load, V8 has room whatever its pages look like. */
const SAFE_LOAD = 0.6

/** The share of the limit that is allowed for the gaps in pages, which can mostly be used again. */
const GAPS = 0.03

const startingFlags = (): string => [process.env.NODE_OPTIONS, ...process.execArgv].join(' ').replaceAll('_', '-')

/** The last value that the process was given for a V8 flag that counts megabytes. */
function flagBytes(name: string): number | undefined {
  const megabytes = [...startingFlags().matchAll(new RegExp(`--${name}[= ](\\d+)`, 'g'))].at(-1)?.[1]
  return Number(megabytes) * MiB || undefined
}

/** V8 reports one limit for both of its generations, but a result must fit in the old one. */
function oldGenerationLimit(both: number): number {
  const { maxOldGenerationSizeMb = 0 } = process.getBuiltinModule('node:worker_threads').resourceLimits ?? {}
  // The young generation is three semi-spaces. By default, each is a share of the old generation, up to a maximum.
  const [share, most] = parseInt(process.versions.v8) < 13 ? [1 / 128, 16 * MiB] : [1 / 32, 64 * MiB]
  const semiSpace = flagBytes('max-semi-space-size')
  // A program may have changed NODE_OPTIONS for its children, so a setting counts only if it agrees with V8's figure.
  const given = [flagBytes('max-old-space-size') ?? 0, maxOldGenerationSizeMb * MiB].find(
    bytes => bytes > 0 && bytes < both && both - bytes <= 3 * Math.max(2 * (semiSpace ?? 0), most),
  )
  return given ?? both - 3 * (semiSpace ?? Math.min(both * share, most))
}

/** Node hands out the collector only to a context that is made while a flag is set. */
function exposeCollector(): Collector {
  if (globalThis.gc) return globalThis.gc as Collector
  const { setFlagsFromString } = process.getBuiltinModule('node:v8')
  setFlagsFromString('--expose-gc')
  const collector = process.getBuiltinModule('node:vm').runInNewContext('globalThis.gc') as Collector | undefined
  setFlagsFromString('--no-expose-gc')
  return collector ?? (() => undefined)
}

/** V8's limit is on whole pages, which objects of some sizes fill badly. New objects will need pages if they live. */
const pagedBytes = (): number =>
  process
    .getBuiltinModule('node:v8')
    .getHeapSpaceStatistics()
    .reduce((sum, space) => sum + (space.space_name.startsWith('new_') ? space.space_used_size : space.space_size), 0)

const DETECTION = 'detect-ineffective-gcs-near-heap-limit'
const PATIENCE_MILLISECONDS = 1000
let isPatient = false

/**
 * From four fifths of the limit on, V8 also ends the process if a few collections in a row free little, as they do while
 * a result grows. That rule is lifted for a moment at a time, so that the heap's size alone decides.
 */
function bePatient(): void {
  if (isPatient) return
  isPatient = true
  if (startingFlags().includes(DETECTION)) return
  const { setFlagsFromString } = process.getBuiltinModule('node:v8')
  setFlagsFromString(`--no-${DETECTION}`)
  const restore = (): void => {
    setFlagsFromString(`--${DETECTION}`)
    isPatient = false
  }
  process.getBuiltinModule('node:timers').setTimeout(restore, PATIENCE_MILLISECONDS).unref()
}

export function heapGauge(): HeapGauge | undefined {
  if (!isNode || !process.getBuiltinModule || 'Bun' in globalThis || 'Deno' in globalThis) return undefined
  const { getHeapStatistics } = process.getBuiltinModule('node:v8')
  const limit = oldGenerationLimit(getHeapStatistics().heap_size_limit)
  let collector: Collector | undefined
  return {
    limit,
    load: bytes => {
      const load = (getHeapStatistics().used_heap_size + bytes) / limit
      if (load < SAFE_LOAD) return load
      bePatient()
      return Math.max(load, (pagedBytes() + bytes) / limit - GAPS)
    },
    collect: type => {
      collector ??= exposeCollector()
      if (type === 'minor') collector({ type })
      else collector()
    },
  }
}
