import { once } from 'node:events'
import { connect, createServer, type AddressInfo, type Socket } from 'node:net'
import { LOOPBACK } from './servers/server'

/** Some bytes on their way through the proxy. */
export interface Chunk {
  readonly from: 'client' | 'server'
  readonly bytes: Buffer
  /** How many bytes this side of the connection has sent before. */
  readonly offset: number
  /** The connection's number, from 0. */
  readonly connection: number
}

export type Fault =
  /** Passes on so many of the chunk's bytes, and then closes the connection. */
  | { readonly cutAfter: number }
  /** Sends this to the client in place of whatever the server would have said, and closes the connection. */
  | { readonly reply: string | Uint8Array }
  /** Passes on nothing more from this side, and leaves the connection open. */
  | 'stall'

export interface Proxy {
  /** The server's URL, with the proxy's host and port. */
  readonly url: string
  /** Sees each chunk, and may answer with a fault. A test sets it whenever it likes. */
  intercept: (chunk: Chunk) => Fault | undefined | void
  /** Closes every connection that is open now. */
  cut(): void
  close(): Promise<void>
}

/** Starts a TCP proxy on loopback, in front of the server at a URL that has a port. */
export async function startProxy(serverUrl: string): Promise<Proxy> {
  const url = new URL(serverUrl)
  const target = { host: url.hostname, port: Number(url.port) }
  const sockets = new Set<Socket>()
  let connections = 0

  const listener = createServer({ noDelay: true }, client => {
    const connection = connections++
    const server = connect({ ...target, noDelay: true })
    let faulted = false

    const relay = (from: Chunk['from'], source: Socket, sink: Socket): void => {
      let offset = 0
      let stalled = false
      sockets.add(source)
      source.on('error', () => sink.destroy())
      source.on('close', () => {
        sockets.delete(source)
        sink.resume().end()
      })
      sink.on('drain', () => source.resume())
      source.on('data', (bytes: Buffer) => {
        if (faulted || stalled || !sink.writable) return
        const fault = proxy.intercept({ from, bytes, offset, connection })
        offset += bytes.length
        if (fault === undefined) {
          if (!sink.write(bytes)) source.pause()
        } else if (fault === 'stall') {
          stalled = true
        } else {
          faulted = true
          if ('reply' in fault) client.write(fault.reply)
          else sink.write(bytes.subarray(0, fault.cutAfter))
          for (const socket of [client, server]) socket.resume().end()
        }
      })
    }
    relay('client', client, server)
    relay('server', server, client)
  })
  await once(listener.listen(0, LOOPBACK), 'listening')
  url.host = `${LOOPBACK}:${(listener.address() as AddressInfo).port}`

  const proxy: Proxy = {
    url: url.href,
    intercept: () => undefined,
    cut: () => sockets.forEach(socket => socket.destroy()),
    close: async () => {
      proxy.cut()
      await once(listener.close(), 'close')
    },
  }
  return proxy
}
