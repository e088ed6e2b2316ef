import { writeFileSync } from 'node:fs'
import { z } from 'zod'
import { from, fromAsync } from 'twinframe'
import { readCsv, readJson, readParquet, writeCsv, writeParquet } from 'twinframe/io'
import 'twinframe/testkit'
import { fromZod } from 'twinframe/zod'
import { useDirectory, useEngine } from '../server/connection'

const engine = useEngine({ onWarning: () => undefined })
const file = useDirectory()

const Event = fromZod(
  z.discriminatedUnion('kind', [
    z.object({ kind: z.literal('sale'), amount: z.number(), data: z.object({ x: z.int() }) }),
    z.object({ kind: z.literal('void'), reason: z.string().nullable(), times: z.int().default(1) }),
  ]),
)
const events = [
  { kind: 'sale', amount: 1.5, data: { x: 1 } },
  { kind: 'void', reason: null, times: 2 },
]

const holding = (name, text) => (writeFileSync(file(name), text), file(name))

test.each([
  ['csv', writeCsv, readCsv],
  ['parquet', writeParquet, readParquet],
])('a tagged union comes back from %s', async (extension, write, read) => {
  const path = file(`events.${extension}`)
  await write(from(engine(), Event, events), path)
  const rows = await read(engine(), path, { schema: Event })
  expect(await rows.orderBy('kind').collect()).toStrictEqual(events)
})

test('a reader applies a member’s default, and refuses a row that is no member', async () => {
  const read = async text => (await readJson(engine(), holding('one.jsonl', text), { schema: Event })).collect()
  expect(await read('{"kind":"void","amount":1}')).toStrictEqual([{ kind: 'void', reason: null, times: 1 }])
  await expect(read('{"kind":"sale","data":{"x":1}}')).rejects.toMatchObject({
    name: 'DataError',
    message: expect.stringContaining('at amount'),
  })
})

test('zod’s finite numbers are checked in SQL', async () => {
  const schema = fromZod(z.object({ n: z.number().nullable() }))
  const read = (name, text) => readCsv(engine(), holding(name, text), { schema })
  const good = await read('good.csv', 'n,m\n1.5,a\n,b\n')
  expect(good.explain()).not.toContain('TRANSFORM')
  expect(await good.orderBy('n').collect()).toEqual([{ n: 1.5 }, { n: null }])
  await expect((await read('bad.csv', 'n\nInfinity\n')).collect()).rejects.toThrow('finite number')
})

test('an iterable is uploaded once for a query that needs it twice', async () => {
  const rows = await fromAsync(engine(), Event, events.values())
  expect(await rows.unionByName(rows.where(e => e.kind.eq('sale'))).count()).toBe(3)
})
