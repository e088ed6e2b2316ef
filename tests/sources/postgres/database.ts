import { randomBytes } from 'node:crypto'
import { Client, Pool } from 'pg'
import { columnarEngine } from 'twinframe/columnar'
import { arrayEngine } from 'twinframe/testkit'

/** A schema of the test file's own, in sessions whose settings are as unusual as they can be. */
export function database() {
  const schema = `test_${randomBytes(6).toString('hex')}`
  const settings = [
    `search_path=${schema}`,
    'DateStyle=SQL,DMY',
    'TimeZone=Asia/Kathmandu',
    'IntervalStyle=sql_standard',
    'bytea_output=escape',
    'extra_float_digits=-10',
    'standard_conforming_strings=off',
  ]
  const address = new URL(process.env.TEST_POSTGRES_URL!)
  address.searchParams.set('options', settings.map(setting => `-c${setting}`).join(' '))
  address.searchParams.set('application_name', schema)
  const url = address.href

  const admin = new Client({ connectionString: url })
  const opened: (Client | Pool)[] = []
  const engines = { array: arrayEngine, columnar: undefined }
  const sql = async (text, values?) => (await admin.query({ text, values, rowMode: 'array' })).rows
  /** The other sessions that this file has open, by what they are doing. */
  const sessions = async () =>
    (
      await sql('SELECT state FROM pg_stat_activity WHERE application_name = $1 AND pid <> pg_backend_pid()', [schema])
    ).flat()

  beforeAll(async () => {
    engines.columnar = await columnarEngine({ threads: 2 })
    await admin.connect()
    await sql(`CREATE SCHEMA ${schema}`)
  })
  afterEach(async () => {
    await Promise.all(opened.splice(0).map(client => client.end()))
    await until(async () => (await sessions()).length === 0)
  })
  afterAll(async () => {
    await sql(`DROP SCHEMA ${schema} CASCADE`)
    await Promise.all([admin.end(), engines.columnar.close()])
  })

  return {
    url,
    schema,
    engines,
    sql,
    sessions,
    async client(options = {}) {
      const client = new Client({ connectionString: url, ...options })
      opened.push(client)
      await client.connect()
      return client
    },
    pool(max) {
      const pool = new Pool({ connectionString: url, max })
      opened.push(pool)
      return pool
    },
  }
}

export async function until(holds: () => Promise<boolean>) {
  for (let tries = 0; !(await holds()); tries++) {
    if (tries === 1000) throw new Error(`This never came true: ${holds}`)
    await new Promise(resolve => setTimeout(resolve, 20))
  }
}

export const ENGINES = ['array', 'columnar'] as const
