import { spawn } from 'node:child_process'
import { once } from 'node:events'
import { closeSync, mkdirSync, mkdtempSync, openSync, rmSync } from 'node:fs'
import { type AddressInfo, connect, createServer } from 'node:net'
import { delimiter, dirname, join } from 'node:path'
import { setTimeout as sleep } from 'node:timers/promises'
import { installSpark, SPARK_CACHE } from './install'

const LOOPBACK = '127.0.0.1'
const START_TIMEOUT_MS = 300_000
const STOP_TIMEOUT_MS = 15_000

export interface ServerOptions {
  /** A free one by default. */
  readonly port?: number
  /** Two executor processes by default. `local[2]` starts faster, and runs tasks in the server's own process. */
  readonly master?: string
  /** The token that clients must show. */
  readonly token?: string
  readonly settings?: Readonly<Record<string, string>>
}

export interface SparkServer {
  readonly url: string
  readonly log: string
  /** Settles when the server has ended, for whatever reason. */
  readonly ended: Promise<unknown>
  stop(): Promise<void>
}

/** Fails if the port is taken, since another server there would be mistaken for ours. */
const claimPort = async (port: number): Promise<number> => {
  const listener = createServer().listen(port, LOOPBACK)
  await once(listener, 'listening')
  const address = listener.address() as AddressInfo
  await once(listener.close(), 'close')
  return address.port
}

const isListening = (port: number): Promise<boolean> => {
  const socket = connect(port, LOOPBACK)
  return once(socket, 'connect')
    .then(
      () => true,
      () => false,
    )
    .finally(() => socket.destroy())
}

/** Starts a Spark Connect server that only this machine can reach, installing Spark first if need be. */
export const startServer = async (options: ServerOptions = {}): Promise<SparkServer> => {
  const home = installSpark()
  const port = await claimPort(options.port ?? 0)
  mkdirSync(SPARK_CACHE, { recursive: true })
  const directory = mkdtempSync(join(SPARK_CACHE, 'server-'))
  const log = join(SPARK_CACHE, 'server.log')

  const settings = {
    // Without these three, Spark listens on every interface.
    'spark.connect.grpc.binding.address': LOOPBACK,
    'spark.driver.host': LOOPBACK,
    'spark.driver.bindAddress': LOOPBACK,
    'spark.connect.grpc.binding.port': String(port),
    'spark.ui.enabled': 'false',
    'spark.master.rest.enabled': 'false',
    'spark.log.level': 'WARN',
    'spark.driver.memory': '3g',
    'spark.executor.memory': '1536m',
    'spark.sql.shuffle.partitions': '4',
    'spark.sql.warehouse.dir': join(directory, 'warehouse'),
    'spark.local.dir': directory,
    ...options.settings,
  }
  const output = openSync(log, 'w')
  const server = spawn(
    join(home, 'bin', 'spark-submit'),
    [
      ...['--class', 'org.apache.spark.sql.connect.service.SparkConnectServer'],
      ...['--master', options.master ?? 'local-cluster[2,1,1536]'],
      ...Object.entries(settings).flatMap(([key, value]) => ['--conf', `${key}=${value}`]),
      'spark-internal',
    ],
    {
      cwd: directory,
      // A group of its own, so that the executors end with it.
      detached: true,
      stdio: ['ignore', output, output],
      env: {
        ...process.env,
        PATH: [dirname(process.execPath), process.env.PATH].join(delimiter),
        SPARK_HOME: home,
        SPARK_LOCAL_IP: LOOPBACK,
        SPARK_SCALA_VERSION: '2.13',
        SPARK_CONNECT_AUTHENTICATE_TOKEN: options.token,
      },
    },
  )
  closeSync(output)
  const ended = once(server, 'exit')
  const isRunning = (): boolean => server.exitCode === null && server.signalCode === null

  const signalGroup = (signal: NodeJS.Signals): void => {
    try {
      process.kill(-server.pid!, signal)
    } catch {
      // The whole group has ended already.
    }
  }
  const kill = (): void => signalGroup('SIGKILL')
  process.once('exit', kill)
  const stop = async (): Promise<void> => {
    signalGroup('SIGTERM')
    await Promise.race([ended, sleep(STOP_TIMEOUT_MS, undefined, { ref: false })])
    kill()
    process.off('exit', kill)
    rmSync(directory, { recursive: true, force: true, maxRetries: 3 })
  }

  const deadline = Date.now() + START_TIMEOUT_MS
  while (!(await isListening(port))) {
    if (!isRunning() || Date.now() > deadline) {
      await stop()
      throw new Error(`Spark did not start. Its log is ${log}`)
    }
    await sleep(250)
  }
  return { url: `sc://${LOOPBACK}:${port}`, log, ended, stop }
}
