import * as t from 'io-ts'
import { inspect } from 'node:util'
import { gzipSync } from 'node:zlib'
import { from, int, ResourceError } from 'twinframe'
import { readArrow, readCsv, readFile, readParquet, toArrow, writeCsv, writeParquet } from 'twinframe/io'
import { arrayEngine } from 'twinframe/testkit'
import { shownPath } from '../../../src/bytes/address'
import { useEngines } from '../../engines'
import { failure, written } from '../../fixtures'
import { serving, useServer } from './server'

const engines = useEngines()
const [server, other] = [useServer(), useServer()]

const Row = t.type({ id: int, note: t.string })
const rows = Array.from({ length: 3000 }, (_, id) => ({ id, note: `note ${id}`.padEnd(100, '.') }))
const csv = `id,note\n${rows.map(({ id, note }) => `${id},${note}\n`).join('')}`
const open = (options = {}, url = `${server.url}/a.csv`) =>
  readCsv(engines.named('columnar'), url, { schema: Row, ...options })
const read = async (options = {}, url?: string) => (await open(options, url)).collect()
const ranges = () => server.requests.map(({ headers }) => headers.range)
const refusing =
  (status: number, headers = {}) =>
  (_, response) =>
    response.writeHead(status, headers).end()
const ignoringRanges = answer => (request, response) => answer({ headers: {} }, response)

describe.each(engines.names)('on the %s engine', name => {
  const dataset = from(arrayEngine, Row, rows)
  test.each([
    ['a.csv', async () => csv],
    ['a.csv.gz', async () => gzipSync(csv, { level: 0 })],
    ['a.jsonl', async () => rows.map(row => JSON.stringify(row)).join('\n')],
    ['a.parquet', () => written(target => writeParquet(dataset, target, { compression: 'none' }))],
    ['a.arrow', () => toArrow(dataset)],
  ])('reads %s by its address, whatever the query, and from a Response', async (file, content) => {
    server.answer = serving(await content())
    const url = `${server.url}/${file}?name=b.json#c`
    for (const source of [url, new URL(url), await fetch(url)])
      expect(await (await readFile(engines.named(name), source)).collect()).toEqual(rows)
  })

  test('sets bad rows aside, and reports progress', async () => {
    server.answer = serving(`${csv}many,x\n`)
    const [rejects, onProgress] = [jest.fn(), jest.fn()]
    const url = `${server.url}/a.csv`
    expect(await (await readCsv(engines.named(name), url, { schema: Row, rejects })).count()).toBe(3000)
    expect(rejects.mock.calls).toMatchObject([[{ file: url, line: 3002, value: 'many' }]])
    await readCsv(engines.named(name), url, { onProgress })
    expect(onProgress.mock.calls.at(-1)[0].fraction).toBe(1)
  })

  test("stops waiting for a server when the reader's signal aborts", async () => {
    const stopper = new AbortController()
    const answer = serving(csv)
    server.answer = (request, response) =>
      server.requests.length > 1 ? stopper.abort('enough') : answer(request, response)
    await expect(readCsv(engines.named(name), `${server.url}/a.csv`, { signal: stopper.signal })).rejects.toBe('enough')
  })
})

test('fetches only the columns and row groups that a query needs, several at once', async () => {
  const engine = engines.named('columnar')
  const Wide = t.type({ id: int, a: t.number, b: t.number, c: t.number })
  const wide = Array.from({ length: 600_000 }, (_, id) => ({ id, a: id / 3, b: id / 7, c: id / 11 }))
  const bytes = await written(target => writeParquet(from(engine, Wide, wide), target, { compression: 'none' }))
  const answer = serving(bytes)
  let [waiting, mostWaiting] = [0, 0]
  server.answer = (request, response) => {
    mostWaiting = Math.max(mostWaiting, ++waiting)
    setTimeout(() => (waiting--, answer(request, response)), 30)
  }
  const fetched = () =>
    server.requests
      .splice(0)
      .reduce((sum, { headers }) => sum + 1 - headers.range.match(/\d+/g).reduce((a, b) => a - b), 0)

  const dataset = await readParquet(engine, `${server.url}/a.parquet`, { schema: Wide })
  expect(fetched()).toBe(2 * 2 ** 16)
  expect(await dataset.aggregate(r => ({ most: r.b.max() })).collect()).toEqual([{ most: 599_999 / 7 }])
  expect(fetched()).toBeLessThan(600_000 * 8 * 1.01)
  expect(mostWaiting).toBeGreaterThan(1)
  expect(await dataset.where(r => r.id.eq(300_000)).collect()).toEqual([wide[300_000]])
  expect(fetched()).toBeLessThan(bytes.length / 3)
})

describe('a server whose ranges cannot be relied on', () => {
  test.each([
    ['ignores them', ignoringRanges(serving(csv)), 1],
    ['names no version', serving(csv, { headers: {} }), 2],
    [
      'names a time that is too recent',
      serving(csv, {
        headers: { 'last-modified': 'Sat, 01 Jan 2000 00:00:00 GMT', date: 'Sat, 01 Jan 2000 00:00:00 GMT' },
      }),
      2,
    ],
    ['encodes the content', serving(gzipSync(csv), { headers: { etag: '"1"', 'content-encoding': 'gzip' } }), 2],
  ])('is asked for the whole file once if it %s', async (_, answer, requests) => {
    server.answer = answer
    const dataset = await open()
    expect([await dataset.collect(), await dataset.count(), server.requests.length]).toEqual([rows, 3000, requests])
  })

  test('may stop serving ranges, or shorten them', async () => {
    const answer = serving(csv)
    server.answer = (request, response) =>
      (server.requests.length > 1 ? ignoringRanges(answer) : answer)(request, response)
    expect(await read()).toEqual(rows)
    server.answer = serving(csv, { longestRange: 50_000 })
    expect(await read()).toEqual(rows)
  })

  test('may not send another range', async () => {
    const answer = serving(csv)
    server.answer = (_, response) => answer({ headers: { range: 'bytes=0-65535' } } as never, response)
    await expect(read()).rejects.toThrow('another range than the one asked for')
  })

  test('may have an empty file', async () => {
    server.answer = serving('')
    expect(await (await readFile(arrayEngine, `${server.url}/a.jsonl`, { schema: Row })).collect()).toEqual([])
  })
})

describe('a file that changes after it was opened', () => {
  const edited = csv.replace('note 2999', 'NOTE 2999')
  const dated = (year: number) => ({ headers: { 'last-modified': `Sat, 01 Jan ${year} 00:00:00 GMT` } })
  test.each([
    ['its ETag', serving(csv), serving(edited)],
    ['its time', serving(csv, dated(2000)), serving(edited, dated(2005))],
    ['its size', serving(csv, dated(2000)), serving(`${csv}1,a\n`, dated(2000))],
    ['a whole reply', serving(csv), ignoringRanges(serving(edited))],
    ['a range that is gone', serving(csv), serving('id,note\n')],
    ['its absence', serving(csv), refusing(404)],
  ])('is told by %s', async (_, before, after) => {
    server.answer = before
    const dataset = await open()
    server.answer = after
    const error = await failure(dataset.collect())
    expect([error instanceof ResourceError, error.message]).toEqual([
      true,
      expect.stringContaining('a.csv has changed since it was opened'),
    ])
  })
})

describe('failures', () => {
  test('that may pass are tried again, and others are not', async () => {
    const answers = [refusing(503), (_, response) => response.destroy()]
    server.answer = (request, response) => (answers.shift() ?? serving(csv))(request, response)
    expect(await read()).toEqual(rows)

    for (const [status, requests, message] of [
      [429, 2, ', after 2 attempts: the server answered with status 429'],
      [404, 1, ': there is no such file (status 404)'],
    ] as const) {
      ;[server.answer, server.requests] = [refusing(status), []]
      await expect(read({ http: { retries: 1 } })).rejects.toThrow(`Cannot read ${server.url}/a.csv${message}`)
      expect(server.requests).toHaveLength(requests)
    }
  })

  test('in a range go on from where it was cut, and never give a part of the rows', async () => {
    server.answer = serving(csv, { cutAfter: 200_000 })
    expect(await read()).toEqual(rows)
    expect(ranges().some(range => !/^bytes=(0|65536)-/.test(range))).toBe(true)
    server.answer = ignoringRanges(serving(csv, { cutAfter: 200_000 }))
    await expect(read({ http: { retries: 0 } })).rejects.toThrow('the connection failed')
    await expect(readCsv(arrayEngine, await fetch(server.url))).rejects.toThrow('the connection failed')
  })

  test.each([
    ['before its headers', () => undefined],
    ['within its body', (_, response) => response.write('id,note\n')],
  ])('include a server that goes silent %s', async (_, answer) => {
    server.answer = answer
    await expect(read({ http: { timeoutMs: 30, retries: 0 } })).rejects.toThrow('the server was silent for 30 ms')
  })

  test("end with an action's signal, and not with that of a reader that has finished", async () => {
    const [opening, running] = [new AbortController(), new AbortController()]
    server.answer = serving(csv)
    const dataset = await open({ signal: opening.signal })
    opening.abort()
    expect(await dataset.count()).toBe(3000)
    server.answer = (request, response) => (
      refusing(503, { 'retry-after': '20' })(request, response),
      running.abort('enough')
    )
    await expect(dataset.collect({ signal: running.signal })).rejects.toBe('enough')
  })

  test('include a Response that failed or has been read, and a web address as a target', async () => {
    await expect(readArrow(arrayEngine, new Response('no', { status: 403 }))).rejects.toThrow(
      'Cannot read Response: permission is denied (status 403)',
    )
    const used = new Response('a\n1\n')
    await used.text()
    await expect(readCsv(arrayEngine, used)).rejects.toThrow('has already been read')
    await expect(writeCsv(from(arrayEngine, Row, []), `${server.url}/a.csv?key=1`)).rejects.toThrow(
      'a.csv: a web address can only be read',
    )
  })
})

describe('credentials', () => {
  const secretUrl = (file: string) => `${server.url.replace('//', '//ann:SECRET%2F1@')}/${file}?token=SECRET`
  const http = { headers: { 'x-api-key': 'SECRET' } }

  test('follow a redirect within their origin, and not beyond it', async () => {
    server.answer = (request, response) =>
      refusing(302, { location: request.url === '/moved' ? `${other.url}/b.csv` : '/moved' })(request, response)
    other.answer = serving('id,note\n1,a\n')
    expect(await read({ http }, secretUrl('a.csv'))).toEqual([{ id: 1, note: 'a' }])
    const sent = { authorization: `Basic ${btoa('ann:SECRET/1')}`, 'x-api-key': 'SECRET' }
    expect(server.requests).toMatchObject([
      { url: '/a.csv?token=SECRET', headers: sent },
      { url: '/moved', headers: sent },
    ])
    expect(other.requests.map(({ url, headers }) => [url, headers.authorization, headers['x-api-key']])).toEqual([
      ['/b.csv', undefined, undefined],
    ])
    server.answer = refusing(302, { location: '/again' })
    await expect(read()).rejects.toThrow('redirects more than 10 times')
  })

  test('are in no error, plan, bad row or logged dataset', async () => {
    const rejects = jest.fn()
    server.answer = serving('id,note\nx,a\n')
    const dataset = await open({ http, rejects }, secretUrl('a.csv'))
    const shown = [
      dataset,
      await dataset.explain({ analyze: true }),
      rejects.mock.calls,
      await failure(read({ http }, secretUrl('a.csv'))),
    ]
    shown.push(await failure(readFile(arrayEngine, secretUrl('a'))))
    server.answer = (_, response) => response.destroy()
    for (const mistake of [
      { http: { ...http, retries: 0 } },
      { http: { headers: { a: 'SECRET\n1' } } },
      { s3: 'SECRET' },
      { s3: { secretAccessKey: ['SECRET'] } },
    ])
      shown.push(await failure(read(mistake, secretUrl('a.csv'))))
    shown.push(await failure(read({}, server.url.replace('//', '//ann:SECRET/1@'))))
    expect(shown[1]).toContain(`${server.url}/a.csv`)
    expect(inspect(shown, { depth: 20 })).not.toContain('SECRET')
  })

  test.each([
    ['https://ann:p@ss@host.test/a@b.csv?c=d@e', 'https://host.test/a@b.csv'],
    ['https://host.test:8080/a@b.csv', 'https://host.test:8080/a@b.csv'],
    ['s3://key:se/cret@bucket/a?.csv', 's3://bucket/a?.csv'],
    ['data/a?#.csv', 'data/a?#.csv'],
  ])('are left out of %s', (path, shown) => expect(shownPath(path)).toBe(shown))
})
