import { spawn, type SpawnOptions } from 'node:child_process'
import { once } from 'node:events'
import { closeSync, openSync, readFileSync } from 'node:fs'
import { createServer, type AddressInfo } from 'node:net'
import { join } from 'node:path'
import { setTimeout as sleep } from 'node:timers/promises'

export const LOOPBACK = '127.0.0.1'
const START_LIMIT_MS = 90_000

export interface Server {
  readonly url: string
  stop(): Promise<void>
}

/** Ports that are free now. All are held until the last is found, so no two are the same. */
export async function freePorts(count: number): Promise<number[]> {
  const holders = Array.from({ length: count }, () => createServer().listen(0, LOOPBACK))
  await Promise.all(holders.map(holder => once(holder, 'listening')))
  const ports = holders.map(holder => (holder.address() as AddressInfo).port)
  await Promise.all(holders.map(holder => once(holder.close(), 'close')))
  return ports
}

interface Launch extends SpawnOptions {
  readonly cwd: string
  readonly url: string
  /** The signal that ends the server at once. Its data is thrown away, so it need not save anything. */
  readonly killSignal: NodeJS.Signals
  isReady(): Promise<boolean> | boolean
}

/** Starts a server and waits until it answers. It sees none of this process's environment variables. */
export async function launch(command: string, args: string[], { url, isReady, ...options }: Launch): Promise<Server> {
  const log = join(options.cwd, 'server.log')
  const output = openSync(log, 'w')
  const child = spawn(command, args, { env: {}, stdio: ['ignore', output, output], ...options })
  closeSync(output)
  await once(child, 'spawn')
  const exited = once(child, 'exit')
  const kill = (): boolean => child.kill(options.killSignal)
  process.once('exit', kill)
  const stop = async (): Promise<void> => {
    process.off('exit', kill)
    kill()
    await exited
  }

  const deadline = Date.now() + START_LIMIT_MS
  while (!(await isReady())) {
    if (child.exitCode !== null || child.signalCode !== null || Date.now() > deadline) {
      await stop()
      throw new Error(`${command} did not start. Its log ends:\n${readFileSync(log, 'utf8').slice(-3000)}`)
    }
    await sleep(200)
  }
  return { url, stop }
}
