import * as t from 'io-ts'
import { inspect } from 'node:util'
import { Client } from 'pg'
import { int, range } from 'twinframe'
import { readPostgres, writePostgres } from 'twinframe/postgres'
import { startProxy } from '../proxy'
import { database, until } from './database'

const { url, schema, sql, engines, client, pool, sessions } = database()
const Row = t.type({ n: int })
const numbers = (source, options = { table: 'numbers' }) =>
  readPostgres(engines.columnar, source, { schema: Row, ...options })
const upTo = end => range(engines.columnar, 0, end).select(n => ({ n }))
const total = async (table = 'numbers') => (await sql(`SELECT count(*)::int, sum(n)::float8 FROM ${table}`))[0]
const [COUNT, SUM] = [20_000, 200_010_000]
const SOURCES = { 'a URL': async () => url, 'a pool of one': async () => pool(1), 'a client': () => client() }
const ENDLESS = 'SELECT generate_series(1, 2000000000) AS n'
const isAsleep = async () =>
  (
    await sql(
      "SELECT FROM pg_stat_activity WHERE wait_event = 'PgSleep' AND application_name = current_setting('application_name')",
    )
  ).length > 0

beforeEach(() =>
  sql(`DROP TABLE IF EXISTS numbers, copied; CREATE TABLE numbers AS SELECT generate_series(1, ${COUNT}) AS n`),
)

describe.each(Object.keys(SOURCES))('through %s', kind => {
  test('all the reads of an action see one snapshot, and the next action a new one', async () => {
    const source = await SOURCES[kind]()
    const gate = await client()
    await gate.query('SELECT pg_advisory_lock(21)')
    const waiting = await numbers(source, { query: 'SELECT 0 AS n FROM pg_advisory_xact_lock_shared(21)' })
    const all = waiting
      .unionByName(await numbers(source))
      .unionByName(await numbers(source, { query: 'TABLE numbers' }))
    const counted = all.count()
    await until(async () => (await sql("SELECT FROM pg_locks WHERE locktype = 'advisory' AND NOT granted")).length > 0)
    await gate.query('DELETE FROM numbers; SELECT pg_advisory_unlock(21)')
    expect(await counted).toBe(1 + 2 * COUNT)
    expect(await all.count()).toBe(1)
  })

  test.each([
    ['replace', [2 * COUNT, 2 * SUM]],
    ['append', [3 * COUNT, 3 * SUM]],
  ] as const)('a table can %s itself, read twice over', async (mode, expected) => {
    const source = await SOURCES[kind]()
    // The padding makes the rows many chunks, so that the second read begins after some have been written.
    await sql('ALTER TABLE numbers ADD pad text')
    const rows = (await numbers(source))
      .unionByName(await numbers(source))
      .map(t.type({ n: int, pad: t.string }), ({ n }) => ({ n, pad: 'x'.repeat(200) }))
    await writePostgres(rows, source, { table: 'numbers', mode })
    expect(await total()).toEqual(expected)
  })

  test('an endless query can be left, and several actions can run at once', async () => {
    const source = await SOURCES[kind]()
    const [endless, rows] = await Promise.all([numbers(source, { query: ENDLESS }), numbers(source)])
    for await (const batch of endless.stream()) if (batch.at(-1).n > 1000) break
    const results = await Promise.all([endless.limit(2).collect(), rows.count(), rows.where(r => r.n.lt(5)).count()])
    expect(results).toEqual([[{ n: 1 }, { n: 2 }], COUNT, 4])
    await until(async () => (await sessions()).every(state => state === 'idle'))
  })

  test('an abort stops the server, and undoes a write', async () => {
    const [source, controller] = [await SOURCES[kind](), new AbortController()]
    const slow = await numbers(source, { query: 'SELECT 1 AS n FROM pg_sleep(1000)' })
    const writing = writePostgres(slow, source, { table: 'numbers', mode: 'replace', signal: controller.signal })
    await until(isAsleep)
    controller.abort('enough')
    await expect(writing).rejects.toBe('enough')
    await until(async () => !(await isAsleep()))
    expect(await (await numbers(source)).count()).toBe(COUNT)
  })

  test("a query's failure is the server's own, and a query cannot write", async () => {
    const source = await SOURCES[kind]()
    const failing = await numbers(source, { query: 'SELECT 1 / (n - 5000) AS n FROM numbers' })
    await expect(failing.collect()).rejects.toMatchObject({
      name: 'DataError',
      message: 'readPostgres: PostgreSQL query: division by zero',
    })
    await sql('CREATE SEQUENCE IF NOT EXISTS counter')
    await expect((await numbers(source, { query: "SELECT nextval('counter') AS n" })).collect()).rejects.toThrow(
      'read-only',
    )
  })
})

test('a slow consumer holds the server back', async () => {
  const proxy = await startProxy(url)
  let received = 0
  proxy.intercept = ({ bytes }) => void (received += bytes.length)
  const query = "SELECT n, repeat('x', CASE WHEN n > 2000 THEN 500000 ELSE 1 END) AS s FROM generate_series(1, 9000) n"
  const stream = (await readPostgres(engines.columnar, proxy.url, { query })).stream()
  await stream.next()
  let before
  await until(async () => {
    before = received
    await new Promise(resolve => setTimeout(resolve, 300))
    return before === received
  })
  expect(received).toBeLessThan(100e6)
  await stream.return()
  await proxy.close()
})

test('a role reads and writes what its grants and policies allow', async () => {
  const [own, role] = [await client(), `${schema}_role`]
  await own.query(`BEGIN; CREATE ROLE ${role}; GRANT USAGE ON SCHEMA ${schema} TO ${role};
    ALTER TABLE numbers ADD secret text, ENABLE ROW LEVEL SECURITY; CREATE POLICY small ON numbers USING (n < 3);
    GRANT SELECT (n), INSERT (n) ON numbers TO ${role}; SET ROLE ${role}`)
  await writePostgres(upTo(1), own, { table: 'numbers' })
  await expect(writePostgres(upTo(4), own, { table: 'numbers' })).rejects.toThrow('row-level security')
  expect(await (await numbers(own)).where(r => r.n.lt(2)).collect()).toEqual([{ n: 1 }, { n: 0 }])
})

describe("a user's client", () => {
  test('keeps its transaction, its settings and its other work', async () => {
    const own = await client({ query_timeout: 60_000 })
    const state = async () =>
      (
        await own.query(
          "SELECT current_setting('DateStyle'), current_setting('enable_indexscan') AS scans, (SELECT count(*) FROM pg_cursors) AS cursors",
        )
      ).rows
    await own.query('BEGIN; DELETE FROM numbers WHERE n > 3; CREATE TABLE copied (n int CHECK (n < 100))')
    const [before, rows] = [await state(), await numbers(own)]
    for await (const batch of rows.stream()) await own.query('INSERT INTO copied VALUES ($1)', [batch.length])
    await expect((await numbers(own, { query: 'SELECT 1 / (n - 1) AS n FROM numbers' })).collect()).rejects.toThrow(
      'zero',
    )
    await expect(writePostgres(upTo(200), own, { table: 'copied', mode: 'replace' })).rejects.toThrow(
      'check constraint',
    )
    await writePostgres(rows, own, { table: 'copied' })
    expect(await state()).toEqual(before)
    expect(await total()).toEqual([COUNT, SUM])
    await own.query('COMMIT')
    expect(await total('copied')).toEqual([4, 9])
  })

  test('is warned that READ COMMITTED has no one snapshot', async () => {
    const [own, onWarning] = [await client(), jest.fn()]
    const both = (await numbers(own)).unionByName(await numbers(own, { table: 'numbers', onWarning }))
    await own.query('BEGIN ISOLATION LEVEL REPEATABLE READ')
    await both.count()
    expect(onWarning).not.toHaveBeenCalled()
    await own.query('COMMIT; BEGIN')
    await both.count()
    expect(onWarning.mock.calls).toEqual([[expect.stringContaining('READ COMMITTED')]])
  })

  test('still hears notices', async () => {
    const [own, notices] = [await client(), [] as string[]]
    own.on('notice', ({ message }) => notices.push(message!))
    await sql(
      "CREATE FUNCTION noisy(n int) RETURNS int LANGUAGE plpgsql AS $$ BEGIN RAISE NOTICE '%', n; RETURN n; END $$",
    )
    const rows = await numbers(own, { query: 'SELECT noisy(n) AS n FROM generate_series(1, 2) n' })
    expect([await rows.collect(), notices]).toEqual([
      [{ n: 1 }, { n: 2 }],
      ['1', '2'],
    ])
  })

  test('is refused where it would wait for ever', async () => {
    await expect(numbers(new Client({ connectionString: url }))).rejects.toThrow('not connected')
    const own = await client()
    for await (const batch of (await numbers(own)).stream()) {
      await expect(writePostgres(upTo(batch.length), own, { table: 'copied' })).rejects.toThrow(
        'in use for another read',
      )
      break
    }
    const outcomes = await Promise.allSettled([1, 1].map(end => writePostgres(upTo(end), own, { table: 'copied' })))
    expect(outcomes.map(({ status }) => status)).toEqual(['fulfilled', 'rejected'])
  })
})

describe('a connection that is cut', () => {
  let proxy
  beforeEach(async () => (proxy = await startProxy(url)))
  afterEach(() => proxy.close())
  const cutAt = (side, limit) =>
    (proxy.intercept = ({ from, offset, bytes }) =>
      from === side && offset + bytes.length > limit ? { cutAfter: 3 } : undefined)
  const LOST = { name: 'ResourceError', message: expect.stringContaining('the connection failed') }

  test('fails a read, and never shortens it', async () => {
    const rows = await numbers(proxy.url)
    cutAt('server', 100_000)
    await expect(rows.collect()).rejects.toMatchObject(LOST)
  })

  test('leaves a table as it was', async () => {
    cutAt('client', 100_000)
    await expect(writePostgres(upTo(2 ** 30), proxy.url, { table: 'numbers', mode: 'replace' })).rejects.toMatchObject(
      LOST,
    )
    expect(await total()).toEqual([COUNT, SUM])
  })

  test('at the commit is said to leave a doubt', async () => {
    proxy.intercept = ({ from, bytes }) => (from === 'server' && bytes.includes('COMMIT') ? { cutAfter: 0 } : undefined)
    await expect(writePostgres(upTo(1), proxy.url, { table: 'copied' })).rejects.toThrow(
      'either all of the write or none',
    )
  })

  test('or stalls can be aborted', async () => {
    const controller = new AbortController()
    proxy.intercept = () => (controller.abort('enough'), 'stall')
    await expect(numbers(proxy.url, { table: 'numbers', signal: controller.signal })).rejects.toBe('enough')
  })
})

test('no password is shown', async () => {
  const { password, host } = new URL(url)
  expect((await numbers(url)).explain()).toMatch(/PostgreSQL table numbers/)
  expect((await numbers(url)).explain()).not.toContain(password)
  expect(inspect(await numbers(url), { depth: 9 })).not.toContain(password)
  const mistakes = [
    [`postgres://twinframe:s3cret@${host}/postgres`, 'password authentication failed'],
    [`postgres://${host}/postgres?user=twinframe&password=s3cret`, 'password authentication failed'],
    [`postgres://${host}/s3cret@${host}/postgres`, 'an @ after its host'],
    [`postgres://twinframe:s3cret@${host}99999/postgres`, 'the URL cannot be used'],
    [`mysql://twinframe:s3cret@${host}/postgres`, 'must begin with postgres://'],
    [{ password: 's3cret' }, 'a Pool or a Client'],
  ]
  for (const [source, problem] of mistakes) {
    const failure = await numbers(source).catch(error => error)
    expect(failure.message).toContain(problem)
    expect(inspect(failure, { depth: 9 })).not.toContain('s3cret')
  }
})
