import { once } from 'node:events'
import { connect } from 'node:net'
import { startProxy } from './proxy'

test('PostgreSQL answers through the proxy', async () => {
  const proxy = await startProxy(process.env.TEST_POSTGRES_URL!)
  const { hostname, port } = new URL(proxy.url)
  const requestForTls = Buffer.from('0000000804d2162f', 'hex')
  const socket = connect(Number(port), hostname)
  socket.write(requestForTls)
  expect(String(await once(socket, 'data'))).toMatch(/^[NS]$/)
  await proxy.close()
})

test('the proxy passes on, replaces, cuts and stalls the answers of the S3 server', async () => {
  const proxy = await startProxy(process.env.TEST_S3_URL!)
  const status = async (signal?: AbortSignal) => (await fetch(new URL(proxy.url).origin, { signal })).status

  expect(await status()).toBe(403)
  proxy.intercept = () => ({ reply: 'HTTP/1.1 503 Slow Down\r\nConnection: close\r\n\r\n' })
  expect(await status()).toBe(503)
  proxy.intercept = ({ from }) => (from === 'server' ? { cutAfter: 5 } : undefined)
  await expect(status()).rejects.toThrow('fetch failed')
  proxy.intercept = () => 'stall'
  await expect(status(AbortSignal.timeout(50))).rejects.toMatchObject({ name: 'TimeoutError' })
  await proxy.close()
})
