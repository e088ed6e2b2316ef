// What a real server cannot be made to do. tests/sources has the rest.
import * as t from 'io-ts'
import { inspect } from 'node:util'
import { from, int } from 'twinframe'
import { readCsv, writeCsv } from 'twinframe/io'
import { arrayEngine } from 'twinframe/testkit'
import { parseAddress, settingsOf, urlOf } from '../../../src/bytes/remote/s3-settings'
import { failure } from '../../fixtures'
import { serving, useServer } from './server'

const [server, other] = [useServer(), useServer()]
const Row = t.type({ a: int })
const options = () => ({
  s3: {
    endpoint: server.url,
    region: 'us-east-1',
    accessKeyId: 'KEY-ID',
    secretAccessKey: 'SECRET',
    sessionToken: 'TOKEN',
  },
  http: { retries: 1 },
})
const read = async (path: string) => (await readCsv(arrayEngine, path, { schema: Row, ...options() })).collect()

describe('settings', () => {
  test.each([
    ['s3://data/a b+c%é(1).csv', {}, {}, 'https://data.s3.us-east-1.amazonaws.com/a%20b%2Bc%25%C3%A9%281%29.csv'],
    ['s3://my.data/a', {}, { AWS_DEFAULT_REGION: 'eu-west-1' }, 'https://s3.eu-west-1.amazonaws.com/my.data/a'],
    [
      's3://data/a',
      {},
      { AWS_REGION: 'cn-north-1', AWS_DEFAULT_REGION: 'x' },
      'https://data.s3.cn-north-1.amazonaws.com.cn/a',
    ],
    [
      's3://data/a',
      {},
      { AWS_ENDPOINT_URL: 'http://all.test', AWS_ENDPOINT_URL_S3: 'http://own.test/s3/' },
      'http://own.test/s3/data/a',
    ],
    [
      's3://data/a',
      { endpoint: 'https://given.test', pathStyle: false },
      { AWS_ENDPOINT_URL: 'http://all.test' },
      'https://data.given.test/a',
    ],
  ])('lead %s with %j and %j to %s', (path, given, environment, url) =>
    expect(urlOf(settingsOf(given, environment), parseAddress(path)).href).toBe(url),
  )

  test('take all of the credentials from one place', () => {
    const environment = { AWS_ACCESS_KEY_ID: 'a', AWS_SECRET_ACCESS_KEY: 'b\n', AWS_SESSION_TOKEN: 'c' }
    const given = { accessKeyId: 'd', secretAccessKey: 'e' }
    expect(settingsOf({}, environment).credentials).toEqual({
      accessKeyId: 'a',
      secretAccessKey: 'b',
      sessionToken: 'c',
    })
    expect(settingsOf(given, environment).credentials).toEqual(given)
    expect([settingsOf({ anonymous: true }, environment).credentials, settingsOf({}, {}).credentials]).toEqual([
      undefined,
      undefined,
    ])
    expect(() => settingsOf({ accessKeyId: 'd' }, environment)).toThrow('are both needed')
  })

  test('refuse what would lead somewhere else', async () => {
    expect(() => settingsOf({ region: 'a.test/' }, {})).toThrow('the region must be a name')
    expect(() => settingsOf({ endpoint: 'storage.test:9000' }, {})).toThrow('the endpoint must be')
    await expect(read('s3://data/a/../../other/b.csv')).rejects.toThrow('has . or .. as a part of its key')
    await expect(read('s3://key:se/cret@data/a.csv')).rejects.toThrow(/^Cannot use S3: credentials go in [^@]*$/)
    expect(server.requests).toEqual([])
  })
})

test('follows a listing over its pages, with escaped keys', async () => {
  const page = (key: string, next?: string) =>
    `<ListBucketResult xmlns="x"><EncodingType>url</EncodingType><IsTruncated>${!!next}</IsTruncated>` +
    `<NextContinuationToken>${next}</NextContinuationToken>${key && `<Contents><Key>${key}</Key></Contents>`}</ListBucketResult>`
  const pages = { null: page('in/10+a.csv', '1+/&amp;='), '1+/&=': page('', '2'), 2: page('in/9%2Bb.csv') }
  const objects = { '/data/in/10%20a.csv': 'a\n10\n', '/data/in/9%2Bb.csv': 'a\n9\n' }
  server.answer = (request, response) =>
    request.url in objects
      ? serving(objects[request.url])(request, response)
      : response.end(pages[new URL(request.url, server.url).searchParams.get('continuation-token')])
  expect(await read('s3://data/in/')).toEqual([{ a: 9 }, { a: 10 }])
  pages[2] = page('in/9%2Bb.csv', '2')
  await expect(read('s3://data/in/')).rejects.toThrow("the server's listing does not go on")
  pages[2] = page('in/9%2Bb.csv').slice(0, -20)
  await expect(read('s3://data/in/')).rejects.toThrow('the reply is cut short')
})

test('fetches small objects once each, several at a time', async () => {
  const numbers = Array.from({ length: 20 }, (_, a) => a + 10)
  const listing = numbers.map(a => `<Contents><Key>${a}.csv</Key><Size>5</Size><ETag>&quot;v&quot;</ETag></Contents>`)
  let [waiting, mostWaiting] = [0, 0]
  server.answer = (request, response) => {
    const [, a] = /(\d+)\.csv/.exec(request.url) ?? []
    if (!a) return response.end(`<ListBucketResult>${listing.join('')}</ListBucketResult>`)
    mostWaiting = Math.max(mostWaiting, ++waiting)
    setTimeout(() => (waiting--, serving(`a\n${a}\n`, { headers: { etag: '"v"' } })(request, response)), 30)
  }
  expect(await read('s3://data')).toEqual(numbers.map(a => ({ a })))
  expect([server.requests.length, mostWaiting > 1]).toEqual([21, true])
})

test('follows no redirect, and shows neither credentials nor the endpoint', async () => {
  const quoting = '<Error><Code>InvalidAccessKeyId</Code><Message>KEY-ID TOKEN</Message></Error>'
  for (const [answer, message] of [
    [response => response.writeHead(307, { location: other.url }).end(), 'credentials do not follow'],
    [response => response.writeHead(301, { 'x-amz-bucket-region': 'eu-west-1' }).end(), 'is in the region eu-west-1'],
    [response => response.writeHead(403).end(quoting), 'does not know the access key (InvalidAccessKeyId)'],
    [response => response.destroy(), 'the connection failed'],
  ] as const) {
    server.answer = (_, response) => answer(response)
    const error = await failure(read('s3://data/a.csv'))
    expect(error.message).toContain(message)
    expect(inspect(error, { depth: 9 })).not.toMatch(/KEY-ID|SECRET|TOKEN|127\.0\.0\.1/)
  }
  expect(server.requests[0].headers['x-amz-security-token']).toBe('TOKEN')
  expect(other.requests).toEqual([])
})

test('takes an error within a reply of status 200 as a failure to write, and aborts the upload', async () => {
  server.answer = ({ method, url }, response) => {
    if (url.includes('uploads'))
      return response.end('<InitiateMultipartUploadResult><UploadId>7</UploadId></InitiateMultipartUploadResult>')
    response.setHeader('etag', '"1"').end(method === 'POST' ? '  <Error><Code>InternalError</Code></Error>' : '')
  }
  await expect(writeCsv(from(arrayEngine, Row, [{ a: 1 }]), 's3://data/a.csv', options())).rejects.toThrow(
    'Cannot write s3://data/a.csv, after 2 attempts: the server reports an error (InternalError)',
  )
  expect(server.requests.map(({ method }) => method)).toEqual(['POST', 'PUT', 'POST', 'POST', 'HEAD', 'DELETE'])
})
