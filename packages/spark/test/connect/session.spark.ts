import * as t from 'io-ts'
import { execFileSync } from 'node:child_process'
import { readFileSync } from 'node:fs'
import { createServer } from 'node:tls'
import { inspect } from 'node:util'
import { from, int, range, ResourceError, type Progress } from 'twinframe'
import type { SparkEngine } from 'twinframe/spark'
import { connect, onOwnServer, remote, useDirectory, useEngine } from '../server/connection'
import { startProxy } from '../server/proxy'

const engine = useEngine()
const file = useDirectory()

/** Far more than the buffers between the server and this process hold. */
const LARGE = 4_000_000

/** Reads a large result, calling `midway` after its first batch, and checks that it is whole and in order. */
const readLarge = async (spark: SparkEngine, midway: () => void) => {
  let next = 0
  for await (const batch of range(spark, 0, LARGE).stream()) {
    if (next === 0) midway()
    for (const n of batch) if (n !== next++) throw new Error(`row ${next - 1} is ${n}`)
  }
  return next
}

const endless = (spark: SparkEngine) => range(spark, 0, 1e14).where(n => n.mod(7).eq(8))

test('a result that spans a reattach is whole', async () => {
  const proxy = await startProxy()
  const spark = await connect({}, proxy.url)
  expect(await readLarge(spark, proxy.cut)).toBe(LARGE)
  await spark.close()
  proxy.stop()
})

test('a server that goes away gives an error, never a short result', async () => {
  const proxy = await startProxy()
  const spark = await connect({}, proxy.url)
  await expect(readLarge(spark, proxy.stop)).rejects.toThrow(/Cannot reach the Spark server at localhost/)
  await spark.close()
})

test('a server that falls silent gives an error', async () => {
  const proxy = await startProxy()
  const spark = await connect({ timeoutMs: 8000 }, proxy.url)
  proxy.freeze()
  await expect(range(spark, 0, 1).collect()).rejects.toThrow(/gave no answer for 8 seconds/)
  proxy.stop()
  await spark.close()
})

test('an aborted query reports progress, stops on the server, and leaves the engine usable', async () => {
  const [controller, reason] = [new AbortController(), new Error('enough')]
  const reports: Progress[] = []
  const onProgress = (progress: Progress) => {
    reports.push(progress)
    controller.abort(reason)
  }
  await expect(endless(engine()).collect({ signal: controller.signal, onProgress })).rejects.toBe(reason)
  expect(reports).toEqual([{ stage: 'tasks', rows: 0, fraction: 0 }])
  // The endless query holds every core, so this one runs only if that has stopped.
  expect(await range(engine(), 0, 1000).count()).toBe(1000)
})

test('closing stops a running query, and refuses later ones', async () => {
  const spark = await connect()
  await expect(endless(spark).collect({ onProgress: () => void spark.close() })).rejects.toThrow(/has been closed/)
  await expect(range(spark, 0, 1).collect()).rejects.toThrow(ResourceError)
  expect(await range(engine(), 0, 1000).count()).toBe(1000)
})

test('`await using` stops a stream that is still waiting, and closes the session', async () => {
  let spark: SparkEngine
  {
    await using session = await connect()
    spark = session
    await using rows = endless(session).stream()
    await Promise.race([rows.next(), new Promise(resolve => setTimeout(resolve, 1000))])
  }
  await expect(range(spark, 0, 1).collect()).rejects.toThrow(/has been closed/)
  expect(await range(engine(), 0, 1000).count()).toBe(1000)
})

test('rows too many for one message all arrive', async () => {
  const rows = Array.from({ length: 300_000 }, (_, n) => ({ n, text: n < 2 ? 'x'.repeat(2e7) : '' }))
  const totals = from(engine(), t.type({ n: int, text: t.string }), rows).aggregate(r => ({
    n: r.n.sum(),
    letters: r.text.length().sum(),
  }))
  expect(await totals.collect()).toEqual([{ n: (299_999 * 300_000) / 2, letters: 4e7 }])
})

onOwnServer('a wrong token is refused clearly, and neither token is shown', async () => {
  const [address, token] = remote.split('/;token=')
  const error = await connect({ token: 'not-the-token' }).catch(error => error)
  expect(error).toBeInstanceOf(ResourceError)
  expect(error.message).toMatch(/^Access was refused by the Spark server at 127\.0\.0\.1:\d+: .*right token/)
  expect(inspect([error, engine()], { depth: null, showHidden: true })).not.toMatch(
    new RegExp(`not-the-token|${token}`),
  )
  await expect(connect({}, address)).rejects.toThrow(/Access was refused/)
})

onOwnServer('can connect over TLS, but only to a server that it trusts', async () => {
  const request = 'req -x509 -newkey rsa:2048 -nodes -days 1 -subj /CN=localhost -addext subjectAltName=DNS:localhost'
  execFileSync('openssl', [...request.split(' '), '-keyout', file('key'), '-out', file('cert')], { stdio: 'pipe' })
  const [key, cert] = [readFileSync(file('key')), readFileSync(file('cert'))]
  const proxy = await startProxy(accept => createServer({ key, cert, ALPNProtocols: ['h2'] }, accept))
  const spark = await connect({ tls: { ca: cert } }, proxy.url)
  expect(await range(spark, 0, 3).count()).toBe(3)
  await spark.close()
  await expect(connect({}, `${proxy.url};use_ssl=true`)).rejects.toThrow(/Cannot reach .*certificate/)
  proxy.stop()
})
