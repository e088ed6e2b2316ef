// The main thread: it parses the command line, starts the command's thread, and minds Ctrl-C and the progress bar.
import { printableLines } from '@twinframe/core/printable'
import { CommanderError, type Command } from 'commander'
import type { Readable } from 'node:stream'
import { finished } from 'node:stream/promises'
import { Worker } from 'node:worker_threads'
import { cannotPrint, EXIT } from '../request/exit-code'
import { createProgram } from './program'
import { FORWARDS_OUTPUT, type Order, type Report, type Request } from '../request/request'
import { ProgressBar } from './progress-bar'

/** How long a command has to tidy up once it is told to stop. One that is stuck in a loop is then cut short. */
const GRACE_MILLISECONDS = 2000
/** `timeout` sends its signal both to the command and to its group, so a repeat that comes this soon is no second signal. */
const ECHO_MILLISECONDS = 250
const SIGNALS = ['SIGINT', 'SIGTERM', 'SIGHUP'] as const
const NEWLINE = 10
const FINISHING = 'warning: The commit has begun, so it will finish first. A second signal ends it at once.\n'

const { stdin, stdout, stderr } = process

type Failure = readonly [code: number, message?: string]

const crash = (error: NodeJS.ErrnoException): Failure =>
  error.code === 'ERR_WORKER_OUT_OF_MEMORY'
    ? [
        EXIT.resource.code,
        "JavaScript's heap is full. The array engine holds every row there, and the columnar engine does not. " +
          'NODE_OPTIONS=--max-old-space-size=MEGABYTES makes it larger.',
      ]
    : [EXIT.internal.code, error?.stack ?? String(error)]

/** A reader that closes its pipe, as `head` does, has had all that it wants. */
const failedPrint = (error: NodeJS.ErrnoException): Failure =>
  error.code === 'EPIPE' ? [EXIT.success.code] : [EXIT.resource.code, cannotPrint(error).message]

function forward(source: Readable, target: NodeJS.WriteStream, bar: ProgressBar | undefined): Promise<void> {
  if (target.isTTY) source.on('data', (chunk: Buffer) => bar?.makeWay(chunk.at(-1) === NEWLINE))
  // What can no longer be printed is dropped, so that the command is not left waiting to print it.
  target.on('error', () => source.unpipe(target).resume())
  source.pipe(target, { end: false })
  return finished(source)
}

/** Runs a command on its own thread, and ends the process as that command ended. */
async function supervise(command: Command): Promise<void> {
  const request = { command: command.name(), operands: command.args, flags: command.opts() } as Omit<
    Request,
    'printsToTerminal'
  >
  const workerData: Request = { ...request, printsToTerminal: stdout.isTTY }
  const worker = new Worker(process.argv[1]!, {
    workerData,
    stdin: true,
    stdout: FORWARDS_OUTPUT,
    stderr: FORWARDS_OUTPUT,
  })
  const bar = FORWARDS_OUTPUT && stderr.isTTY && process.env.TERM !== 'dumb' ? new ProgressBar(stderr) : undefined
  let failure: Failure | undefined
  let signal: NodeJS.Signals | undefined

  // Only this thread leaves `running`, so a commit is either never begun or never cut short.
  let state = 'running' as 'running' | 'stopping' | 'committing'

  const order = (message: Order): void => worker.postMessage(message)
  const stop = (): void => {
    bar?.close()
    if (state !== 'running') return
    state = 'stopping'
    order('stop')
    setTimeout(() => void worker.terminate(), GRACE_MILLISECONDS).unref()
  }
  const allowCommit = (): void => {
    if (state === 'stopping') return
    state = 'committing'
    order('commit')
  }
  const unwatchSignals = (): void => SIGNALS.forEach(name => process.removeAllListeners(name))
  const onSignal = (name: NodeJS.Signals): void => {
    if (signal) return
    // With no listener, a second signal ends the process at once.
    for (const other of SIGNALS) if (other !== name) process.removeAllListeners(other)
    setTimeout(unwatchSignals, ECHO_MILLISECONDS).unref()
    signal = name
    stop()
    if (state === 'committing') stderr.write(FINISHING)
  }
  for (const name of SIGNALS) process.on(name, () => onSignal(name))
  stdout.on('error', error => ((failure ??= failedPrint(error)), stop()))
  // A terminal that has hung up takes no more messages, and that must not end a commit.
  stderr.on('error', () => undefined)
  worker.on('error', error => (failure ??= crash(error)))
  worker.on('message', (report: Report) => {
    if ('progress' in report) bar?.update(report.progress)
    else if ('wantsCommit' in report) allowCommit()
    else stdin.pipe(worker.stdin!)
  })

  const printed =
    FORWARDS_OUTPUT && Promise.all([forward(worker.stdout, stdout, bar), forward(worker.stderr, stderr, bar)])
  const ownCode = await new Promise<number>(resolve => worker.on('exit', resolve))
  if (!signal || state === 'committing') await printed
  bar?.close()
  unwatchSignals()
  // A shell stops its script only if the command was ended by the signal itself.
  if (signal) return void process.kill(process.pid, signal)
  // A reader that has gone does not make a success of a commit that failed.
  const isExcused = failure?.[0] === EXIT.success.code && state === 'committing'
  const [code, message] = failure && !isExcused ? failure : [ownCode]
  if (message) stderr.write(`error: ${printableLines(message)}\n`)
  if (stdin.readableFlowing !== null) stdin.destroy()
  process.exitCode = code
}

export async function start(): Promise<void> {
  // Help, too, may be printed to a pipe that is closed.
  stdout.on('error', () => undefined)
  try {
    await createProgram(supervise).parseAsync()
  } catch (error) {
    if (!(error instanceof CommanderError)) throw error
    process.exitCode = error.exitCode === 0 ? EXIT.success.code : EXIT.usage.code
  }
}
