import { randomUUID } from 'node:crypto'
import { startServer } from '../../server/server'

export default async () => {
  if (process.env.SPARK_REMOTE) return
  const token = randomUUID()
  const server = await startServer({
    token,
    settings: {
      // Streams end after a megabyte rather than a gigabyte, so that ordinary results have to reattach.
      'spark.connect.execute.reattachable.senderMaxStreamSize': '1m',
    },
  })
  Object.assign(globalThis, { sparkServer: server })
  process.env.SPARK_REMOTE = `${server.url}/;token=${token}`
  process.env.SPARK_TEST_SERVER = 'own'
}
