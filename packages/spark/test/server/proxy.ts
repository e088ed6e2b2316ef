import { once } from 'node:events'
import { connect, createServer, type AddressInfo, type Server, type Socket } from 'node:net'
import { remote } from './connection'

const [, host, port = '15002', parameters] = /^sc:\/\/([^:/]+)(?::(\d+))?(.*)$/.exec(remote)!

/** A way to the test server that can be made to fail. `listen` makes its front, which by default is plain TCP. */
export const startProxy = async (listen: (accept: (client: Socket) => void) => Server = createServer) => {
  const sockets = new Set<Socket>()
  const front = listen(client => {
    const server = connect(Number(port), host)
    for (const [from, to] of [
      [client, server],
      [server, client],
    ]) {
      sockets.add(from)
      from.on('error', () => undefined).on('close', () => to.destroy())
      from.pipe(to)
    }
  }).listen(0, '127.0.0.1')
  await once(front, 'listening')
  const cut = () => sockets.forEach(socket => socket.destroy())
  return {
    url: `sc://localhost:${(front.address() as AddressInfo).port}${parameters}`,
    /** Breaks the connections that are open. New ones can be made. */
    cut,
    /** Leaves the connections open, and passes nothing on. */
    freeze: () => sockets.forEach(socket => socket.unpipe()),
    stop: () => {
      front.close()
      cut()
    },
  }
}
