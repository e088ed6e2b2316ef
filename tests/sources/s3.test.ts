import { AwsClient } from 'aws4fetch'
import * as t from 'io-ts'
import { execFile } from 'node:child_process'
import { randomUUID } from 'node:crypto'
import { join } from 'node:path'
import { promisify } from 'node:util'
import { from, int, nullable } from 'twinframe'
import { readCsv, readFile, readParquet, writeCsv, writeFile, writeParquet } from 'twinframe/io'
import { arrayEngine } from 'twinframe/testkit'
import { openOutput } from '@twinframe/io/bytes/output'
import { useEngines } from '../../packages/io/test/engines'
import { written } from '../../packages/io/test/fixtures'
import { startProxy, type Proxy } from './proxy'

const engines = useEngines()
const { origin, username: accessKeyId, password: secretAccessKey } = new URL(process.env.TEST_S3_URL!)
const s3 = { endpoint: origin, region: 'us-east-1', accessKeyId, secretAccessKey }
const bucket = `tests-${randomUUID()}`
const at = (key: string) => `s3://${bucket}/${key}`

// Objects are put and inspected without the library under test.
const client = new AwsClient({ ...s3, service: 's3' })
const urlOf = (key: string) => `${origin}/${bucket}/${key.split('/').map(encodeURIComponent).join('/')}`
const put = async (key: string, body?: BodyInit, headers = {}) =>
  expect((await client.fetch(urlOf(key), { method: 'PUT', body, headers })).status).toBe(200)
const stored = async (key: string) => {
  const response = await client.fetch(urlOf(key))
  return response.status === 404 ? undefined : response.text()
}
const openUploads = async () =>
  (await (await client.fetch(`${origin}/${bucket}?uploads`)).text()).match(/<Upload>/g)?.length ?? 0

const Id = t.type({ id: int })
const Row = t.type({ id: int, note: t.string })
const rowsOf = (length: number, width = 10) =>
  Array.from({ length }, (_, id) => ({ id, note: `n${id}`.padEnd(width, '.') }))
const csvOf = rows => `id,note\n${rows.map(({ id, note }) => `${id},${note}\n`).join('')}`
/** Three parts' worth. */
const large = rowsOf(18_000, 1000)
const ids = async (key: string, options = {}) =>
  (await (await readCsv(arrayEngine, at(key), { schema: Id, s3, ...options })).collect()).map(({ id }) => id)

let proxy: Proxy
const proxied = (http = {}) => ({ s3: { ...s3, endpoint: new URL(proxy.url).origin }, http })
const begins = ({ from, bytes }, pattern: RegExp) => from === 'client' && pattern.test(bytes.toString('latin1', 0, 300))
const SLOW_DOWN = { reply: 'HTTP/1.1 503 Slow Down\r\nConnection: close\r\nContent-Length: 0\r\n\r\n' }

beforeAll(() => put(''))
beforeEach(async () => void (proxy = await startProxy(origin)))
afterEach(() => proxy.close())

describe.each(engines.names)('on the %s engine', name => {
  test.each(['csv', 'csv.gz', 'jsonl', 'parquet', 'arrow'])(
    'writes and reads .%s under an awkward key',
    async format => {
      const [engine, path, rows] = [engines.named(name), at(`${name}/a b+c%20&é=(1)?#[x].${format}`), rowsOf(9000)]
      await writeFile(from(engine, Row, rows), path, { s3 })
      expect(await (await readFile(engine, path, { s3 })).collect()).toEqual(rows)
    },
  )

  test('sets bad rows aside in an object, but not in one that is read', async () => {
    await put('sloppy/a.csv', 'id\n1\nx\n')
    const open = (source: string, rejects: string) =>
      readCsv(engines.named(name), at(source), { schema: Id, s3, rejects: at(rejects), onWarning: jest.fn() })
    await writeCsv(await open('sloppy', `${name}-bad.jsonl`), at(`${name}-good.csv`), { s3 })
    expect(await stored(`${name}-good.csv`)).toBe('id\n1\n')
    expect(JSON.parse(await stored(`${name}-bad.jsonl`))).toMatchObject({ file: at('sloppy/a.csv'), line: 3 })
    await expect(open('sloppy/a.csv', 'sloppy/a.csv')).rejects.toThrow('is the input')
    for (const source of ['sloppy', 'sloppy/*.csv'])
      await expect(open(source, 'sloppy/bad.csv')).rejects.toThrow('would be read as part of')
  })
})

test('a prefix of partitions gives their columns, and a condition fetches no other', async () => {
  await Promise.all([put('lake/city=a%2Fb c/0.csv', 'id\n1\n'), put('lake/city=other/0.csv', 'wrong\n2\n')])
  const options = { schema: t.type({ id: int, city: t.string }), allowEmpty: true, s3 }
  const read = (key: string) => readCsv(engines.named('columnar'), at(key), options)
  expect(await (await read('lake')).where(r => r.city.neq('other')).collect()).toEqual([{ id: 1, city: 'a/b c' }])
  for (const key of ['no-lake', 'no-lake/']) expect(await (await read(key)).count()).toBe(0)
})

describe('prefixes and globs', () => {
  beforeAll(async () => {
    const keys = ['part-10.csv', 'part-2.csv', 'feb.csv/3 +&.csv', 'old/4.csv', '_temporary/5.csv', '.6.csv']
    for (const key of keys) await put(`in/${key}`, `id\n${/\d+/.exec(key)}\n`)
    await Promise.all([put('in/_SUCCESS', ''), put('in/notes.md', 'x'), put('input.csv', 'id\n7\n')])
  })

  test.each([
    ['in', [3, 2, 10]],
    ['in/', [3, 2, 10]],
    ['in/*.csv', [3, 2, 10]],
    ['in/part-?.csv', [2]],
    ['in/part-{2,10}.csv', [2, 10]],
    ['in/**/*.csv', [3, 4, 2, 10]],
    ['in/o*', [4]],
    ['in*.csv', [7]],
  ])('take %s as a disk would', async (key, expected) => expect(await ids(key)).toEqual(expected))

  test('are listed over several pages', async () => {
    const numbers = Array.from({ length: 1010 }, (_, id) => id)
    for (let start = 0; start < numbers.length; start += 20)
      await Promise.all(
        numbers.slice(start, start + 20).map(id => put(`many/${id}.csv`, id % 100 === 99 ? `id\n${id}\n` : '')),
      )
    let continued = 0
    proxy.intercept = chunk => void (begins(chunk, /continuation-token/) && continued++)
    expect(await ids('many/*99.csv', proxied())).toEqual(numbers.filter(id => id % 100 === 99))
    expect(continued).toBe(1)
  })

  test('give Hive partitions as columns, and fetch only the partitions that are needed', async () => {
    for (const [id, city] of ['a%2Fb', 'Köln', '__HIVE_DEFAULT_PARTITION__'].entries())
      await put(`hive/year=${2023 + id}/city=${city}/part-0.csv`, `id\n${id}\n`)
    const schema = t.type({ id: int, year: int, city: nullable(t.string) })
    const rows = [
      { id: 0, year: 2023, city: 'a/b' },
      { id: 1, year: 2024, city: 'Köln' },
      { id: 2, year: 2025, city: null },
    ]
    expect(await (await readCsv(arrayEngine, at('hive'), { s3 })).collect()).toEqual(rows)

    const fetched: string[] = []
    proxy.intercept = chunk =>
      void (begins(chunk, /^GET \S*part-0/) && fetched.push(/20\d\d(?=\/city)/.exec(chunk.bytes.toString())[0]))
    const lake = await readCsv(engines.named('columnar'), at('hive/'), { schema, ...proxied() })
    expect([await lake.where(r => r.year.eq(2024)).collect(), fetched]).toEqual([[rows[1]], ['2024']])
  })

  test('may be empty on a first run, but their bucket may not be missing', async () => {
    for (const key of ['later', 'later/', 'later/*.csv']) expect(await ids(key, { allowEmpty: true })).toEqual([])
    await expect(readCsv(arrayEngine, 's3://no-such-bucket/a', { schema: Id, s3, allowEmpty: true })).rejects.toThrow(
      'no such bucket',
    )
  })

  test('refuse a Delta table whose log does not vouch for its files', async () => {
    await writeParquet(from(arrayEngine, Id, [{ id: 1 }]), at('delta/a.parquet'), { s3 })
    await put('delta/_delta_log/00000000000000000000.json', '{"metaData":{}}\n{"remove":{"path":"a.parquet"}}')
    for (const key of ['delta', 'delta/a*.parquet'])
      await expect(readParquet(arrayEngine, at(key), { s3 })).rejects.toThrow('it is a Delta table')
  })
})

test('says what is missing or refused', async () => {
  await expect(ids('none.csv')).rejects.toThrow(`Cannot read ${at('none.csv')}: there is no such object`)
  await expect(ids('none/*.csv')).rejects.toThrow('no files match')
  await expect(readCsv(arrayEngine, 's3://no-such-bucket/a.csv', { s3 })).rejects.toThrow('there is no such bucket')
  await expect(ids('a.csv', { s3: { ...s3, secretAccessKey: 'wrong' } })).rejects.toThrow('the secret key does not go')
  await expect(ids('a.csv', { s3: { ...s3, anonymous: true } })).rejects.toThrow('No credentials were sent')
})

test('reads a signed URL', async () => {
  await put('signed.csv', csvOf(rowsOf(9000)))
  const { url } = await client.sign(urlOf('signed.csv'), { aws: { signQuery: true } })
  expect(await (await readFile(arrayEngine, url)).collect()).toEqual(rowsOf(9000))
})

test('fails if an object is replaced after its first block was read, whether it was named or listed', async () => {
  for (const key of ['changing/a.csv', 'changing/']) {
    await put('changing/a.csv', csvOf(rowsOf(9000)))
    const dataset = await readCsv(engines.named('columnar'), at(key), { schema: Row, s3 })
    await put('changing/a.csv', csvOf(rowsOf(9000)).replaceAll('.', '!'))
    await expect(dataset.collect()).rejects.toThrow(`${at('changing/a.csv')} has changed since it was opened`)
  }
})

test('reads Parquet through cut connections, stalls and errors', async () => {
  const engine = engines.named('columnar')
  await put(
    'rough.parquet',
    await written(target => writeParquet(from(engine, Row, large), target, { compression: 'none' })),
  )
  const faults = [SLOW_DOWN, 'stall' as const]
  let cuts = 0
  proxy.intercept = chunk =>
    chunk.from === 'client' ? faults.shift() : chunk.offset > 3e6 ? (cuts++, { cutAfter: 7 }) : undefined
  expect(await (await readParquet(engine, at('rough.parquet'), proxied({ timeoutMs: 2000 }))).collect()).toEqual(large)
  expect(cuts).toBeGreaterThan(2)
})

describe('a write', () => {
  const dataset = () => from(engines.named('columnar'), Row, large)

  test('shows nothing until it is committed, and leaves nothing if it is discarded', async () => {
    for (const [ending, expected] of [
      ['discard', 'old'],
      ['commit', 'new'],
    ]) {
      await put('staged.csv', 'old')
      const output = await openOutput(at('staged.csv'), { s3 })
      await output.write(Buffer.from('new'))
      await output.seal()
      expect([await stored('staged.csv'), await openUploads()]).toEqual(['old', 1])
      await output[ending]()
      expect([await stored('staged.csv'), await openUploads()]).toEqual([expected, 0])
    }
  })

  test('may be empty', async () => {
    await writeFile(from(arrayEngine, Row, []), at('empty.jsonl'), { s3 })
    expect(await stored('empty.jsonl')).toBe('')
    expect(await (await readFile(arrayEngine, at('empty.jsonl'), { schema: Row, s3 })).collect()).toEqual([])
  })

  test('sends a part again, and survives the loss of the last reply', async () => {
    const faults = [SLOW_DOWN, { cutAfter: 100 }]
    let completing: number | undefined
    proxy.intercept = chunk => {
      if (begins(chunk, /^PUT .*partNumber=2/)) return faults.shift()
      if (begins(chunk, /^POST .*uploadId/)) completing ??= chunk.connection
      if (chunk.from === 'server' && chunk.connection === completing) return { cutAfter: 0 }
    }
    await writeCsv(dataset(), at('rough.csv'), proxied())
    expect([faults, completing]).toEqual([[], expect.any(Number)])
    expect((await stored('rough.csv')) === csvOf(large)).toBe(true)
  })

  test('that fails or is cancelled leaves the old object, and no parts', async () => {
    await put('kept.csv', 'old')
    proxy.intercept = chunk => (begins(chunk, /^PUT .*partNumber=2/) ? SLOW_DOWN : undefined)
    await expect(writeCsv(dataset(), at('kept.csv'), proxied({ retries: 1 }))).rejects.toThrow(
      `Cannot write ${at('kept.csv')}, after 2 attempts`,
    )

    const stopper = new AbortController()
    proxy.intercept = chunk => (begins(chunk, /^PUT .*partNumber=3/) ? (stopper.abort('enough'), 'stall') : undefined)
    await expect(writeCsv(dataset(), at('kept.csv'), { ...proxied(), signal: stopper.signal })).rejects.toBe('enough')
    expect([await stored('kept.csv'), await openUploads()]).toEqual(['old', 0])
  })
})

test("the command reads a prefix and writes an object, with the environment's settings", async () => {
  await writeParquet(from(arrayEngine, Row, rowsOf(2)), at('command/a.parquet'), { s3 })
  const env = { AWS_ENDPOINT_URL: origin, AWS_ACCESS_KEY_ID: accessKeyId, AWS_SECRET_ACCESS_KEY: secretAccessKey }
  const command = [join(__dirname, '../../dist/node/command.cjs'), 'show', at('command'), '--output', at('command.csv')]
  const { stderr } = await promisify(execFile)(process.execPath, command, { env })
  expect([await stored('command.csv'), stderr]).toEqual([csvOf(rowsOf(2)), ''])
})
