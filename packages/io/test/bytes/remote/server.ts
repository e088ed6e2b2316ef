import { createHash } from 'node:crypto'
import { once } from 'node:events'
import { createServer, type IncomingMessage, type ServerResponse } from 'node:http'
import type { AddressInfo } from 'node:net'

type Handler = (request: IncomingMessage, response: ServerResponse) => unknown

interface Serving {
  /** In place of the ETag. */
  readonly headers?: Record<string, string>
  /** The most bytes of the body to send before the connection is cut. */
  readonly cutAfter?: number
  readonly longestRange?: number
}

/** Serves some bytes as a web server would, by ranges where they are asked for. */
export const serving = (content: string | Uint8Array, options: Serving = {}): Handler => {
  const bytes = Buffer.from(content)
  const etag = `"${createHash('md5').update(bytes).digest('hex')}"`
  const { headers = { etag }, cutAfter = Infinity, longestRange = Infinity } = options
  return (request, response) => {
    const [start, last] = request.headers.range?.match(/\d+/g).map(Number) ?? []
    if (start >= bytes.length) return response.writeHead(416).end()
    const body = start === undefined ? bytes : bytes.subarray(start, Math.min(last + 1, start + longestRange))
    const range = start !== undefined && {
      'content-range': `bytes ${start}-${start + body.length - 1}/${bytes.length}`,
    }
    response.writeHead(range ? 206 : 200, { ...headers, ...range, 'content-length': body.length })
    if (body.length <= cutAfter) response.end(body)
    else response.write(body.subarray(0, cutAfter), () => response.socket.end())
  }
}

/** A server on loopback for one test file. Each test says how it answers, and can see what it was asked. */
export const useServer = () => {
  const state = { url: '', answer: undefined as Handler, requests: [] as IncomingMessage[] }
  const server = createServer((request, response) => {
    state.requests.push(request)
    state.answer(request, response)
  })
  beforeAll(async () => {
    await once(server.listen(0, '127.0.0.1'), 'listening')
    state.url = `http://127.0.0.1:${(server.address() as AddressInfo).port}`
  })
  beforeEach(() => void (state.requests = []))
  afterAll(() => server.close().closeAllConnections())
  return state
}
