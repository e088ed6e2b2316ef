import { once } from 'node:events'
import { parseArgs } from 'node:util'
import { startServer } from './server'

const main = async (): Promise<void> => {
  const { values } = parseArgs({ options: { port: { type: 'string', default: '15002' }, master: { type: 'string' } } })
  // Listening first means that Ctrl-C during the start also ends the server.
  const interrupted = Promise.race(['SIGINT', 'SIGTERM', 'SIGHUP'].map(signal => once(process, signal)))
  const server = await startServer({ port: Number(values.port), master: values.master })
  console.log(server.url)
  console.error(`Spark is running, with its log in ${server.log}. Ctrl-C stops it.`)
  const crashed = await Promise.race([interrupted.then(() => false), server.ended.then(() => true)])
  await server.stop()
  if (crashed) throw new Error(`Spark ended by itself. Its log is ${server.log}`)
}

main().catch((error: Error) => {
  console.error(error.message)
  process.exitCode = 1
})
