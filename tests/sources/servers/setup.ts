import { mkdtempSync, rmSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { startPostgres } from './postgres'
import { startS3 } from './s3'
import teardown, { cleanUps } from './teardown'

const CACHE = join(__dirname, '../../../.cache/servers')

/** The environment variable in which the tests find each server's URL. */
const SERVERS = { TEST_S3_URL: startS3, TEST_POSTGRES_URL: startPostgres }

/** Starts each server whose variable is not set already. */
export default async function setup(): Promise<void> {
  const missing = Object.entries(SERVERS).filter(([variable]) => !process.env[variable])
  const starts = missing.map(async ([variable, start]) => {
    const folder = mkdtempSync(join(tmpdir(), 'twinframe-server-'))
    cleanUps.push(() => rmSync(folder, { recursive: true, force: true }))
    const server = await start(folder, CACHE)
    cleanUps.push(server.stop)
    process.env[variable] = server.url
  })
  const failure = (await Promise.allSettled(starts)).find(result => result.status === 'rejected')
  if (failure === undefined) return
  // Jest does not tear down after a set-up that fails.
  await teardown()
  throw failure.reason
}
