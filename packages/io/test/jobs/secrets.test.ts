import * as t from 'io-ts'
import { readFileSync } from 'node:fs'
import { defineJob, from } from 'twinframe'
import { publish } from 'twinframe/io'
import { arrayEngine } from 'twinframe/testkit'
import { useTrees } from '../lakes/folders'

const tree = useTrees()
const Row = t.type({ text: t.string })

/** Both reports of a run that fails on a row with `text`, with a message that repeats it and the parameters. */
async function reportsOf(params: Record<string, unknown>, text = '') {
  const fail = () => {
    throw new Error(`Refused ${encodeURIComponent(text)} with ${JSON.stringify(params)}`)
  }
  const job = defineJob({
    inputs: { rows: Row },
    params: t.UnknownRecord,
    run: ({ rows }) => ({ outputs: { kept: rows.filter(fail) } }),
  })
  const root = tree()
  const report = [`${root}/run.json`, `${root}/run.html`]
  const run = job.run({ rows: from(arrayEngine, Row, [{ text }]) }, params)
  await expect(publish(run, { kept: `${root}/kept.csv` }, { report })).rejects.toThrow('Refused')
  return report.map(path => readFileSync(path, 'utf8'))
}

const LONG = `s3cr3t${'x'.repeat(200)}`

test.each([
  ['escaped', { token: 's3cr3t"a/b\u202e' }, 's3cr3t"a/b\u202e'],
  ['cut short', { token: LONG }, LONG],
  ['a number', { salt: 98765432 }, ''],
  ['in JSON that is still text', { db: '{"password":"s3cr3t"' }, ''],
  ['under a short name', { dbPass: 's3cr3t1', PWD: 's3cr3t2', basic_auth: 's3cr3t3' }, ''],
])('neither report shows a secret that is %s', async (_, params, text) => {
  for (const report of await reportsOf(params, text)) {
    expect(report).toMatch(/Refused.*\(hidden\)/)
    expect(report).not.toMatch(/s3cr3t|98765432/)
  }
})

test('a name that only contains a short one is no secret', async () => {
  const params = { passengers: 'all of them', author: 'Ada Lovelace' }
  expect(JSON.parse((await reportsOf(params))[0]).params).toEqual(params)
})
