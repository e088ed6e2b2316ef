import { AwsClient } from 'aws4fetch'
import * as t from 'io-ts'
import { randomUUID } from 'node:crypto'
import fs from 'node:fs'
import { check, from, int } from 'twinframe'
import { publish, readCsv, readExcel } from 'twinframe/io'
import { postgresTable } from 'twinframe/postgres'
import { arrayEngine } from 'twinframe/testkit'
import { project } from '../../packages/cli/test/project'
import { useTrees } from '../../packages/io/test/lakes/folders'
import { database, until } from './postgres/database'

const { url, schema, engines, sql, pool, client } = database()
const tree = useTrees()
const { origin, username: accessKeyId, password: secretAccessKey } = new URL(process.env.TEST_S3_URL!)
const s3 = { endpoint: origin, region: 'us-east-1', accessKeyId, secretAccessKey }
const [bucket, store] = [`jobs-${randomUUID()}`, new AwsClient({ ...s3, service: 's3' })]
const fetched = async (path: string) => (await store.fetch(`${origin}/${bucket}${path}`)).text()
beforeAll(() => store.fetch(`${origin}/${bucket}`, { method: 'PUT' }))
afterEach(() => jest.restoreAllMocks())

const Row = t.type({ id: int, version: int })
const rowsOf = (version: number) =>
  from(
    engines.columnar,
    Row,
    [1, 2].map(id => ({ id, version })),
  )
const replacing = (table: string, to = url) => postgresTable(to, { table, mode: 'replace' })

/** One output of every kind, under a name of their own. Each row says which version of the data it belongs to. */
function everyKind(name: string, root = tree()) {
  const targets = {
    table: replacing(name),
    object: `s3://${bucket}/${name}.csv`,
    file: `${root}/file.csv`,
    lake: { path: `${root}/lake`, format: 'csv' as const, partitionBy: 'id' },
    first: `${root}/book.xlsx`,
    second: `${root}/book.xlsx`,
    last: `${root}/last.csv`,
  }
  const versionsIn = async reading => (await (await reading).collect()).map(({ version }) => version).join('')
  return {
    run(version: number, { checks = [], last = rowsOf(version) } = {}) {
      const outputs = Object.fromEntries(Object.keys(targets).map(name => [name, rowsOf(version)]))
      return publish({ outputs: { ...outputs, last }, checks }, targets, { s3 })
    },
    /** The versions of each output's two rows, in the order of the commit. */
    versions: async () =>
      (
        await Promise.all([
          sql(`SELECT version FROM ${name}`).then(rows => rows.join('')),
          ...[targets.object, targets.file, targets.lake.path].map(path =>
            versionsIn(readCsv(arrayEngine, path, { s3 })),
          ),
          ...['first', 'second'].map(sheet => versionsIn(readExcel(arrayEngine, targets.first, { sheet }))),
          versionsIn(readCsv(arrayEngine, targets.last)),
        ])
      ).join(' '),
    hidden: () => (fs.readdirSync(root, { recursive: true }) as string[]).filter(path => path.includes('.twinframe')),
  }
}

const allAt = (version: number) => Array(7).fill(`${version}${version}`).join(' ')

test('a failed check, or a late output that fails, leaves every kind of output as it was', async () => {
  const { run, versions, hidden } = everyKind('failing')
  await run(1)
  await expect(run(2, { checks: [check.count(rowsOf(2), { min: 3 })] })).rejects.toThrow('1 of 1 check failed')
  const last = rowsOf(2).withColumns(row => ({ version: row.version.intDiv(0) }))
  await expect(run(2, { last })).rejects.toThrow(/zero/)
  expect([await versions(), hidden()]).toEqual([allAt(1), []])
  expect(await fetched('?uploads')).not.toContain('failing.csv')
})

test('of two first runs at once, both succeed, and every output is from the same one', async () => {
  const { run, versions, hidden } = everyKind('racing')
  // Both runs wait for a table that is being made, and find that it is there by the time that they may make it.
  const maker = await client()
  await maker.query('BEGIN; CREATE TABLE racing (id bigint, version bigint)')
  const runs = Promise.all([run(1), run(2)])
  const waiting = "SELECT FROM pg_stat_activity WHERE application_name = $1 AND wait_event_type = 'Lock'"
  await until(async () => (await sql(waiting, [schema])).length === 2)
  await maker.query('COMMIT')
  await runs
  expect([allAt(1), allAt(2)]).toContain(await versions())
  expect(hidden()).toEqual([])
})

test('a table that would wait for another of the same job fails, and nothing is written', async () => {
  await sql('CREATE TABLE parent (id int PRIMARY KEY, version int); INSERT INTO parent VALUES (1, 1), (2, 1)')
  await sql('CREATE TABLE child (id int REFERENCES parent, version int)')
  const both = (a, b) => publish({ outputs: { a: rowsOf(2), b: rowsOf(2) } }, { a, b })
  await expect(both(replacing('child'), replacing('parent'))).rejects.toThrow(
    /table parent waits for a lock that the same job holds for PostgreSQL table child/,
  )
  await expect(both(replacing('child'), replacing(`${schema}.child`))).rejects.toThrow('waits for a lock')
  const small = pool(1)
  await expect(both(replacing('child', small), replacing('other', small))).rejects.toThrow('Give a larger pool')
  expect(await sql('SELECT version FROM parent UNION ALL SELECT version FROM child')).toEqual([[1], [1]])
})

/** Its process is killed at the step of the commit that `KILL_AT` numbers: a request that completes an upload, or a rename. */
const JOB = `import * as t from 'io-ts'
import fs from 'node:fs'
import { defineJob, int } from 'twinframe'

let steps = 0
const step = () => steps++ === Number(process.env.KILL_AT) && new Promise(() => process.kill(process.pid, 'SIGKILL'))
const [{ rename }, { fetch }] = [fs.promises, globalThis]
fs.promises.rename = async (from, to) => (to.includes('.twinframe') || (await step()), rename(from, to))
globalThis.fetch = async (...given) => {
  if (/\\?uploadId/.test(given[0].url ?? given[0]) && (given[1] ?? given[0]).method === 'POST') await step()
  return fetch(...given)
}
const names = ['table', 'object', 'file', 'lake', 'first', 'second', 'last']
export default defineJob({
  inputs: { rows: t.type({ id: int, version: int }) },
  run: ({ rows }) => ({ outputs: Object.fromEntries(names.map(name => [name, rows])) }),
})`

test('a kill at each step of the commit leaves whole outputs, and the next run mends the rest', async () => {
  const root = tree()
  const { run, versions, hidden } = everyKind('killed', root)
  const { start, read } = project({ 'job.mjs': JOB, 'rows.csv': 'id,version\n1,2\n2,2\n' })
  const line =
    `run job.mjs -i rows.csv --threads 1 -o table=${url}&table=killed&mode=replace -o object=s3://${bucket}/killed.csv
    -o file=${root}/file.csv -o lake=${root}/lake --format lake=csv --partition-by lake=id -o first=${root}/book.xlsx
    -o second=${root}/book.xlsx -o last=${root}/last.csv --report run.json --report run.html`.replaceAll('\n', '')
  const env = {
    AWS_ENDPOINT_URL_S3: origin,
    AWS_REGION: s3.region,
    AWS_ACCESS_KEY_ID: accessKeyId,
    AWS_SECRET_ACCESS_KEY: secretAccessKey,
    AWS_SESSION_TOKEN: undefined,
  }
  const left = []
  await run(1)
  for (let step = 0; step < 6; step++) {
    expect(await start(line, { ...env, KILL_AT: step }).ended).toMatchObject({ code: 'SIGKILL' })
    left.push(await versions())
    await run(1)
    expect([await versions(), hidden()]).toEqual([allAt(1), []])
  }
  expect(left).toEqual([
    '22 11 11 11 11 11 11',
    '22 22 11 11 11 11 11',
    '22 22 22 11 11 11 11',
    '22 22 22 21 11 11 11',
    '22 22 22 22 11 11 11',
    '22 22 22 22 22 22 11',
  ])

  expect(await start(line, env).ended).toMatchObject({ code: 0, stderr: '' })
  expect(await versions()).toBe(allAt(2))
  for (const report of ['run.json', 'run.html'].map(read)) {
    expect(report).toContain(`s3://${bucket}/killed.csv`)
    for (const secret of [accessKeyId, secretAccessKey, new URL(url).password]) expect(report).not.toContain(secret)
  }
})
