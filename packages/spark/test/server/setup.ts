import { randomUUID } from 'node:crypto'
import { startServer } from '../../server/server'

const QUICK_JVM = '-XX:TieredStopAtLevel=1 -XX:ReservedCodeCacheSize=256m -XX:+UseSerialGC'

export default async () => {
  if (process.env.SPARK_REMOTE) return
  const token = randomUUID()
  const server = await startServer({
    token,
    settings: {
      // The queries are small and all different, so the JVM's optimising compiler would only take time.
      'spark.driver.extraJavaOptions': QUICK_JVM,
      'spark.executor.extraJavaOptions': QUICK_JVM,
      // Streams end after a megabyte rather than a gigabyte, so that ordinary results have to reattach.
      'spark.connect.execute.reattachable.senderMaxStreamSize': '1m',
    },
  })
  Object.assign(globalThis, { sparkServer: server })
  process.env.SPARK_REMOTE = `${server.url}/;token=${token}`
  process.env.SPARK_TEST_SERVER = 'own'
}
