import { once } from 'node:events'
import { createServer, type AddressInfo } from 'node:net'
import { inspect } from 'node:util'
import { PipelineError, ResourceError } from 'twinframe'
import { sparkEngine } from 'twinframe/spark'
import { parseEndpoint } from '../../src/connect/endpoint'

beforeAll(() => delete process.env.SPARK_CONNECT_AUTHENTICATE_TOKEN)

test('can read a URL with its parameters', () => {
  const endpoint = parseEndpoint('sc://spark.example.com/;token=a%3Bb=;user_id=ada;x-cluster=7')
  expect(endpoint).toMatchObject({ address: 'spark.example.com:15002', token: 'a;b=', userId: 'ada', tls: {} })
  expect([...endpoint.headers]).toEqual([['x-cluster', '7']])
})

test.each([
  ['sc://localhost:1/;token=t', false],
  ['sc://[::1]:1/;token=t', false],
  ['sc://127.0.0.1.example.com/;token=t', true],
  ['sc://localhost/;use_ssl=true', true],
  ['sc://example.com', false],
])('uses TLS when asked, or when a token would leave the machine: %s', (url, secure) => {
  expect(parseEndpoint(url).tls !== undefined).toBe(secure)
})

test.each([
  'http://host/;token=secret',
  'sc://host:secret',
  'sc://host;token=secret',
  'sc://host/;secret',
  'sc://host/;token=secret%',
  'sc://host/;token=secret%0A',
  'sc://host/;token=secret;use_ssl=false',
])('refuses a bad URL without showing the token: %s', url => {
  expect(() => parseEndpoint(url)).toThrow(PipelineError)
  expect(() => parseEndpoint(url)).not.toThrow('secret')
})

test('refuses a setting that would change results', async () => {
  const settings = { 'spark.sql.ansi.enabled': 'false' }
  await expect(sparkEngine('not a URL', { settings })).rejects.toThrow(/spark.sql.ansi.enabled cannot be changed/)
})

test.each([
  ['hangs up', socket => socket.destroy(), 15_000],
  ['never answers', socket => socket.unref().resume(), 500],
])('reports a server that %s, without the token', async (_, accept, timeoutMs) => {
  const server = createServer(accept).listen(0, '127.0.0.1').unref()
  await once(server, 'listening')
  const address = `127.0.0.1:${(server.address() as AddressInfo).port}`
  const error = await sparkEngine(`sc://${address}/;token=secret`, { timeoutMs }).catch(error => error)
  server.close()
  expect(error).toBeInstanceOf(ResourceError)
  expect(error.message).toContain(`Cannot reach the Spark server at ${address}`)
  expect(inspect(error, { depth: null, showHidden: true })).not.toContain('secret')
})
