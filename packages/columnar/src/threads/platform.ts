import { ResourceError } from '@twinframe/core/errors'
import { builtin, isNode, nextTurn } from '@twinframe/core/host'
import { workerScript } from '../generated/worker'
import { freeAddressSpace } from './address-space'
import { type Copy, copyWith } from './copy'
import type { Message, Outcome } from './job'

export interface Thread {
  post(message: Message): void
  /** Whether the thread keeps the process alive. It does only while a query waits for it. */
  hold(isHeld: boolean): void
  end(): Promise<unknown>
}

export interface Listeners {
  readonly onOutcome: (outcome: Outcome) => void
  readonly onDeath: (cause: unknown) => void
}

export interface FileSystem {
  readonly fs: typeof import('node:fs')
  readonly temporaryDirectory: string
  readonly uniqueName: () => string
}

/** What Node and browsers do differently. Without `spawn`, there are no threads. */
export interface Platform {
  readonly cores: number
  /** The bytes that the machine has, or that its container allows. It is `Infinity` if that is not known. */
  readonly memory: number
  readonly fileSystem?: FileSystem
  /** Sets a timer, and gives the way to cancel it. */
  readonly after: (milliseconds: number, act: () => void) => () => void
  readonly spawn?: (listeners: Listeners) => Thread
  /** Lets the event loop take a turn. */
  readonly yieldToEventLoop: () => Promise<void>
  readonly copy: Copy
}

/** A worker runs little JavaScript. By default V8 reserves many times this for its code. */
const WORKER_CODE_MEGABYTES = 32

/** Enough for a worker's code, heap, stack and allocator. */
const WORKER_ADDRESS_SPACE = 256 * 2 ** 20

/** A runtime that was given few permissions may refuse to say. */
function asked<T>(ask: () => T, otherwise: T): T {
  try {
    return ask() || otherwise
  } catch {
    return otherwise
  }
}

const timerOf =
  (timers: Pick<typeof globalThis, 'setTimeout' | 'clearTimeout'>): Platform['after'] =>
  (milliseconds, act) => {
    const timer = timers.setTimeout(act, milliseconds)
    return () => timers.clearTimeout(timer)
  }

async function nodePlatform(): Promise<Platform> {
  const { Worker } = await builtin('node:worker_threads')
  const { availableParallelism, tmpdir, totalmem } = await builtin('node:os')
  // The module's own timers, which a test's fake timers leave alone.
  const timers = await builtin('node:timers')
  const { Buffer } = await builtin('node:buffer')
  const fs = await builtin('node:fs')
  // A worker takes its address space only once it is running.
  let starting = 0
  const script = `${workerScript}
    const { parentPort } = require('node:worker_threads')
    parentPort.on('message', worker.serve(outcome => parentPort.postMessage(outcome)))`
  return {
    cores: availableParallelism(),
    memory: asked(() => Math.min(totalmem(), process.constrainedMemory?.() || Infinity), Infinity),
    fileSystem: { fs, temporaryDirectory: asked(tmpdir, '/tmp'), uniqueName: () => crypto.randomUUID() },
    after: timerOf(timers),
    yieldToEventLoop: nextTurn,
    copy: copyWith(Buffer),
    spawn({ onOutcome, onDeath }) {
      // V8 ends the whole process if it cannot reserve a worker's address space.
      if (freeAddressSpace(fs.readFileSync) < (starting + 1) * WORKER_ADDRESS_SPACE)
        throw new ResourceError('There is no address space for another thread.')
      const resourceLimits = { codeRangeSizeMb: WORKER_CODE_MEGABYTES }
      const worker = new Worker(script, { eval: true, execArgv: [], env: {}, resourceLimits })
      starting++
      worker.once('online', () => starting--)
      worker.on('message', onOutcome).on('error', onDeath)
      worker.on('exit', code => onDeath(`it exited with code ${code}`)).unref()
      return {
        post: message => worker.postMessage(message),
        hold: isHeld => (isHeld ? worker.ref() : worker.unref()),
        end: () => worker.terminate(),
      }
    },
  }
}

function spawnWebWorker({ onOutcome, onDeath }: Listeners): Thread {
  const script = `${workerScript}
    const handle = worker.serve(outcome => postMessage(outcome))
    onmessage = event => handle(event.data)`
  const url = URL.createObjectURL(new Blob([script], { type: 'text/javascript' }))
  const worker = new Worker(url)
  worker.onmessage = event => onOutcome(event.data as Outcome)
  worker.onerror = event => onDeath(event.message)
  return {
    post: message => worker.postMessage(message),
    hold: () => {},
    end: async () => {
      worker.terminate()
      URL.revokeObjectURL(url)
    },
  }
}

const webPlatform = (): Platform => ({
  cores: globalThis.navigator?.hardwareConcurrency ?? 1,
  memory: Infinity,
  after: timerOf(globalThis),
  // A page may share memory with its workers only if it is isolated.
  spawn: globalThis.crossOriginIsolated ? spawnWebWorker : undefined,
  yieldToEventLoop: nextTurn,
  copy: copyWith(undefined),
})

export const currentPlatform = async (): Promise<Platform> => (isNode ? nodePlatform() : webPlatform())
