import * as t from 'io-ts'
import fs, { existsSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs'
import { check, collectAll, DataError, defineJob, explainJob, from, int, quarantine, runChecks } from 'twinframe'
import { publish, QualityError, readCsv, readExcel, writeCsv } from 'twinframe/io'
import { arrayEngine } from 'twinframe/testkit'
import { useEngines } from '../engines'
import { contentsOf, useTrees } from '../lakes/folders'

const [engines, tree] = [useEngines(), useTrees()]
const Order = t.type({ id: int, shop: t.string, amount: int })
const CSV = 'id,shop,amount\n1,a,10\n2,b,-5\n3,a,7\n'

const job = defineJob({
  inputs: { orders: Order },
  params: t.partial({ most: int, apiToken: t.string, feed: t.string }),
  run: ({ orders }, { most = 100 }) => {
    const { valid, invalid } = quarantine(orders, { positive: o => o.amount.gt(0) })
    const totals = valid.groupBy('shop').aggregate(o => ({ total: o.amount.sum() }))
    return {
      outputs: { valid, totals, invalid },
      checks: [check.unique(orders, 'id'), check.each(valid, 'modest', o => o.amount.lte(most))],
    }
  },
})

const targetsIn = (root: string) => ({
  valid: { path: `${root}/out/valid`, format: 'csv' as const, partitionBy: ['shop'] },
  totals: `${root}/out/totals.csv`,
  invalid: `${root}/out/invalid.jsonl`,
})

const failureOf = (promise: Promise<unknown>) =>
  promise.then(
    () => Promise.reject(new Error('It passed.')),
    thrown => thrown,
  )

const sink = (description: string, events: string[], commit = async () => undefined) => ({
  description,
  stage: async () => ({
    commit: async () => (await commit(), void events.push(`commit ${description}`)),
    abort: async () => void events.push(`abort ${description}`),
  }),
})

describe.each(engines.names)('on the %s engine', name => {
  const build = async (root: string, params = {}, options = {}) =>
    job.run({ orders: await readCsv(engines.named(name), `${root}/in.csv`, { schema: Order, ...options }) }, params)

  test('every output is written, and the report counts the rows', async () => {
    const root = tree({ 'in.csv': `${CSV}4,a,x\n` })
    const run = await build(root, { most: 10 }, { rejects: `${root}/bad.csv`, onWarning: () => undefined })
    const report = await publish(run, targetsIn(root), { report: `${root}/run.json` })

    expect(Object.values(contentsOf(`${root}/out`)).sort()).toEqual([
      'id,amount\n1,10\n3,7\n',
      'shop,total\na,17\n',
      '{"id":2,"shop":"b","amount":-5,"reasons":["positive"]}\n',
    ])
    expect(JSON.parse(readFileSync(`${root}/run.json`, 'utf8'))).toEqual(report)
    expect(report).toMatchObject({
      status: 'published',
      params: { most: 10 },
      inputs: [{ name: 'orders', rowsRead: 4, rowsRejected: 1 }],
      outputs: [2, 1, 1].map(rows => ({ rows, published: true })),
      checks: [{ status: 'passed' }, { status: 'passed' }],
      warnings: [expect.stringContaining('1 bad row')],
    })
  })

  test('all the failed checks come at once, and nothing is touched', async () => {
    const root = tree({ 'in.csv': `${CSV}1,c,8\n`, 'out/totals.csv': 'old' })
    const failure = await failureOf(publish(await build(root, { most: 7 }), targetsIn(root)))

    expect(failure).toBeInstanceOf(QualityError)
    expect(failure.message).toMatch(
      /^2 of 2 checks failed.*id is unique \(.*publish.test.ts:\d+\): 1 row .*modest.*│ +1 │ c/s,
    )
    expect(failure.report).toMatchObject({
      status: 'failedChecks',
      checks: [{ rows: [{ id: 1, count: 2 }] }, { count: 2, status: 'failed' }],
    })
    expect(contentsOf(`${root}/out`)).toEqual({ 'totals.csv': 'old' })
  })

  test('an output that fails leaves those before it unpublished, and the report says why', async () => {
    const [root, events] = [tree({ 'in.csv': CSV }), []]
    const { valid, totals } = (await build(root)).outputs
    const outputs = { valid, table: valid, stream: valid, totals: totals.select(r => ({ x: r.total.intDiv(0) })) }
    const stream = new WritableStream({ write: () => void events.push('write') })
    const targets = {
      ...targetsIn(root),
      table: sink('table', events),
      stream: { path: stream, format: 'csv' as const },
    }
    delete targets.invalid

    await expect(publish({ outputs }, targets, { report: `${root}/run.json` })).rejects.toThrow(DataError)
    expect([existsSync(`${root}/out`), events.filter(event => event !== 'abort table')]).toEqual([false, []])
    expect(JSON.parse(readFileSync(`${root}/run.json`, 'utf8'))).toMatchObject({
      status: 'failed',
      error: { name: 'DataError' },
    })
  })

  test('a source is read once, and a shared step is computed once', async () => {
    const engine = engines.named(name)
    let [reads, calls] = [0, 0]
    const read = source => engine.read({ ...source, batches: request => (reads++, source.batches(request)) })
    const orders = await readCsv({ ...engine, read }, `${tree({ 'in.csv': CSV })}/in.csv`, { schema: Order })
    const seen = orders.map(Order, order => (calls++, order))
    const { outputs, checks } = job.run({ orders: seen }, {})
    await publish({ outputs, checks: [...checks, check.count(orders, { min: 1 })] }, targetsIn(tree()))
    expect([reads, calls]).toEqual([1, 3])

    expect((await collectAll(outputs)).totals).toEqual([{ shop: 'a', total: 17 }])
    await runChecks(checks)
    expect([calls, engine.memoryUsage?.().live ?? 0]).toEqual([9, 0])
  })

  test('outputs with one workbook are its sheets', async () => {
    const root = tree({ 'in.csv': CSV })
    const path = `${root}/book.xlsx`
    await publish(await build(root), { valid: path, totals: { path, sheet: 'By shop' }, invalid: `${root}/i.json` })
    const sheet = async (sheet: string) => (await readExcel(arrayEngine, path, { sheet })).collect()
    expect([await sheet('By shop'), (await sheet('valid')).length]).toEqual([[{ shop: 'a', total: 17 }], 2])
  })

  test.each([
    [2, undefined],
    ['40%', undefined],
    [1, /has 2 bad in its first 5 rows, and the option maxRejects allows 1. The first is at line 5/],
    ['39.9%', /has 2 bad in its 5 rows/],
  ])('maxRejects of %s, with two bad rows in five', async (maxRejects, error) => {
    const root = tree({ 'in.csv': `${CSV}x,a,1\ny,a,1\n`, 'out.csv': 'old' })
    const rows = await readCsv(engines.named(name), `${root}/in.csv`, {
      schema: Order,
      rejects: () => undefined,
      maxRejects,
    } as never)
    const writing = writeCsv(rows, `${root}/out.csv`)
    await (error ? expect(writing).rejects.toThrow(error) : writing)
    expect(readFileSync(`${root}/out.csv`, 'utf8')).toBe(error ? 'old' : CSV)
  })
})

const inMemory = (params = {}, rows = [{ id: 1, shop: 'a', amount: 1 }]) =>
  job.run({ orders: from(arrayEngine, Order, rows) }, params)

test('two runs commit one after the other', async () => {
  const [root, events] = [tree(), []]
  const slowly = () => new Promise<undefined>(resolve => setTimeout(resolve, 30))
  const run = (shop: string) => {
    const { valid } = inMemory({}, [{ id: 1, shop, amount: 1 }]).outputs
    const targets = { a: sink(`${shop}1`, events, slowly), b: sink(`${shop}2`, events, slowly), c: `${root}/c.csv` }
    return publish({ outputs: { a: valid, b: valid, c: valid } }, targets)
  }
  await Promise.all([run('x'), run('y')])
  expect(events.join().replaceAll('commit ', '')).toMatch(/^(x1,x2,y1,y2|y1,y2,x1,x2)$/)
  expect(contentsOf(root)).toEqual({ 'c.csv': `id,shop,amount\n1,${events[3][7]},1\n` })
})

test('a commit that fails says what was published, and drops the rest', async () => {
  const [root, events] = [tree(), []]
  const targets = {
    valid: sink('a', events),
    totals: sink('b', events, () => Promise.reject(new Error('Gone.'))),
    invalid: `${root}/i.json`,
  }
  await expect(publish(inMemory(), targets)).rejects.toThrow('Gone.\nPublished: valid. Not published: totals, invalid.')
  expect(existsSync(root)).toBe(false)
})

describe('a rejects file that the disk refuses', () => {
  afterEach(() => jest.restoreAllMocks())
  const refuse = () => Promise.reject(Object.assign(new Error('full'), { code: 'ENOSPC' }))
  const failedRun = async (root: string) => {
    const options = { schema: Order, rejects: `${root}/bad.csv`, onWarning: () => undefined }
    const orders = await readCsv(engines.named('columnar'), `${root}/in.csv`, options)
    const { message } = await failureOf(
      publish(job.run({ orders }, {}), targetsIn(root), { report: `${root}/r/r.json` }),
    )
    const { outputs } = JSON.parse(readFileSync(`${root}/r/r.json`, 'utf8'))
    return { message, published: outputs.map(({ published }) => published) }
  }

  test('to store stops the job before its commit', async () => {
    const [root, { open }] = [tree({ 'in.csv': `${CSV}x,a,1\n` }), fs.promises]
    jest.spyOn(fs.promises, 'open').mockImplementation(async (path, ...rest) => {
      const file = await open(path, ...rest)
      return String(path).startsWith(`${root}/.twinframe`) ? Object.assign(file, { sync: refuse }) : file
    })
    expect(await failedRun(root)).toEqual({
      message: expect.stringContaining('bad.csv'),
      published: [false, false, false],
    })
    expect(existsSync(`${root}/out`)).toBe(false)
  })

  test('to rename leaves no output behind the others', async () => {
    const [root, { rename }] = [tree({ 'in.csv': `${CSV}x,a,1\n` }), fs.promises]
    jest
      .spyOn(fs.promises, 'rename')
      .mockImplementation((from, to) => (to === `${root}/bad.csv` ? refuse() : rename(from, to)))
    expect(await failedRun(root)).toEqual({
      message: expect.stringMatching(/^The outputs were published, but not the bad rows.*bad\.csv/),
      published: [true, true, true],
    })
    expect(Object.keys(contentsOf(`${root}/out`))).toHaveLength(3)
  })
})

test('mistakes in the targets are refused together', async () => {
  const root = tree()
  mkdirSync(root)
  writeFileSync(`${root}/a.json`, 'old')
  const targets = { valid: `${root}/a.json`, totals: `${root}/./a.json`, invalids: 'x.csv' }
  await expect(publish(inMemory(), targets as never)).rejects.toThrow(
    /no output "invalids".*invalid has no target.*both go to/s,
  )
  await expect(publish(inMemory(), targets as never, { report: `${root}/a.json` })).rejects.toThrow(
    /one of the job's files/,
  )
  expect(contentsOf(root)).toEqual({ 'a.json': 'old' })
  expect(() => defineJob({ inputs: {}, run: () => ({ outputs: {}, check: [] }) }).run({})).toThrow('one with "check"')
})

test('a rejects file or a report inside a lake is refused before anything is written', async () => {
  const root = tree({ 'orders.csv': CSV })
  const lake = { path: `${root}/out/lake`, format: 'jsonl', partitionBy: 'shop' } as const
  const targets = { valid: lake, totals: `${root}/out/totals.csv`, invalid: `${root}/out/invalid.csv` }
  const options = { schema: Order, rejects: `${lake.path}/bad.csv` }
  const orders = await readCsv(engines.named('columnar'), `${root}/orders.csv`, options)
  await expect(publish(job.run({ orders }, {}), targets)).rejects.toThrow('inside the folder of the output')
  await expect(publish(inMemory(), targets, { report: `${lake.path}/run.json` })).rejects.toThrow(
    "run.json would lie inside an output's folder",
  )
  expect(existsSync(`${root}/out`)).toBe(false)
})

test('the page counts each step, marks a fan-out, keeps text as text, and shows no secret', async () => {
  const root = tree()
  const shop = '<img src=x onerror=alert(1)> s3cr3t-value'
  const run = inMemory(
    { apiToken: 's3cr3t-value', feed: 'https://me:pw1@example.com/a?sig=pw2' },
    [1, 2].map(id => ({ id, shop, amount: 1 })),
  )
  const { valid } = run.outputs
  const pairs = valid.join(valid, { on: 'shop', suffix: '2' }).named('<b>pairs</b>')
  const changed = { ...run, outputs: { pairs }, checks: [check.none(pairs, '</h3><script>')] }
  const { report } = await failureOf(publish(changed, { pairs: `${root}/p.csv` }, { report: `${root}/run.html` }))
  const page = readFileSync(`${root}/run.html`, 'utf8')

  expect(report.steps).toMatchObject([
    { label: 'orders', rows: 2 },
    { verb: 'quarantine', rows: 2, fanOut: null },
    { verb: 'join', label: '<b>pairs</b>', rows: 4, fanOut: 2 },
  ])
  expect(report.params).toEqual({ apiToken: '(hidden)', feed: 'https://example.com/a' })
  expect(page).toMatch(/&#60;img src.*fan-out 2×.*orders\.amount/s)
  expect(page + JSON.stringify(report)).not.toMatch(/s3cr3t|pw1|pw2/)
  expect(page).not.toMatch(/<img|<script|<b>pairs/)
})

test('a shared source keeps only the columns and the rows that its readers need', () => {
  const orders = from(arrayEngine, Order, [])
  const ids = (shop: string) => orders.where(o => o.shop.eq(shop)).select('id')
  expect(explainJob({ outputs: { a: ids('a'), b: ids('b') } })).toMatch(
    /keeps id, shop where .*"a".* or .*"b".*\n +for the output a, the output b/,
  )
})
