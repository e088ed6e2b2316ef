// The command's thread: it performs one request with the file of this folder that has the command's name.
import { printable, printableLines } from '@twinframe/core/printable'
import { holdingRejects } from '@twinframe/io/datasets/readings'
import { parentPort, workerData } from 'node:worker_threads'
import { standardOutput } from '../files/standard-output'
import type { Context } from '../request/context'
import { CommandError } from '../request/exit-code'
import { blameUser, describeFailure, inUsersTerms } from '../request/failure'
import { FORWARDS_OUTPUT, type Flags, type Order, type Report, type Request } from '../request/request'

const REPORT_MILLISECONDS = 50

type Perform<Name extends keyof Flags> = (
  operands: readonly string[],
  flags: Flags[Name],
  context: Context,
) => Promise<void>

const COMMANDS: { readonly [Name in keyof Flags]: () => Promise<Perform<Name>> } = {
  run: async () => (await import('./run')).run,
  explain: async () => (await import('./explain')).explain,
  check: async () => (await import('./check')).check,
  lineage: async () => (await import('./lineage')).lineage,
  diff: async () => (await import('./diff')).diff,
  schema: async () => (await import('./schema')).schema,
  show: async () => (await import('./show')).show,
}

const report = (message: Report): void => parentPort!.postMessage(message)

const STOPPED = Symbol('stopped by the main thread')

function createContext(controller: AbortController, printsToTerminal: boolean): Context {
  const { signal } = controller
  let isCommitting = false
  const ordered = new Promise<void>(resolve =>
    parentPort!.once('message', (order: Order) => {
      if (order === 'stop') controller.abort(STOPPED)
      else isCommitting = true
      resolve()
    }),
  )
  const onClosed = (): void => controller.abort(STOPPED)
  const output = standardOutput({ printsToTerminal, isCommitting: () => isCommitting, onClosed })
  let last = { stage: '', time: 0 }
  let isInputTaken = false
  return {
    watch: {
      signal,
      onProgress(progress) {
        if (progress.stage === last.stage && performance.now() - last.time < REPORT_MILLISECONDS) return
        last = { stage: progress.stage, time: performance.now() }
        report({ progress })
      },
    },
    printsToTerminal,
    output,
    print: text =>
      void output.write(Buffer.from(`${printableLines(text)}\n`), error => error && controller.abort(error)),
    printAside: text => void process.stderr.write(`${printableLines(text)}\n`),
    warn: message => void process.stderr.write(`warning: ${printable(inUsersTerms(message))}\n`),
    async beforeCommit() {
      report({ wantsCommit: true })
      await ordered
      signal.throwIfAborted()
    },
    takeInput() {
      if (isInputTaken) throw new CommandError('usage', 'standard input can be read only once: save it to a file')
      isInputTaken = true
      report({ wantsInput: true })
      signal.addEventListener('abort', () => process.stdin.destroy())
      return process.stdin
    },
  }
}

const perform = async <Name extends keyof Flags>(request: Request<Name>, context: Context): Promise<void> =>
  (await COMMANDS[request.command]())(request.operands, request.flags, context)

/** Performs the request that this thread was started with, and ends the thread with its exit code. */
export async function start(): Promise<void> {
  const [request, controller] = [workerData as Request, new AbortController()]
  const { signal } = controller
  // A timer or a promise that the pipeline's module left behind.
  process.on('uncaughtException', thrown => controller.abort(blameUser('the pipeline failed', thrown)))

  let code = 0
  try {
    await holdingRejects(signal, () => perform(request, createContext(controller, request.printsToTerminal)))
  } catch (thrown) {
    if (signal.reason !== STOPPED) {
      const failure = describeFailure(signal.aborted ? signal.reason : thrown)
      process.stderr.write(`error: ${printableLines(failure.message)}\n`)
      code = failure.code
    }
  }
  const streams = FORWARDS_OUTPUT ? [process.stdout, process.stderr] : []
  await Promise.all(streams.map(stream => new Promise<void>(resolve => stream.end(resolve))))
  // The pipeline's module may have left something open.
  process.exit(code)
}
