import { pipelineOf, project, prints } from '../../../packages/cli/test/project'
import { database } from './database'

const { url, schema, sql } = database()
const { twinframe, read } = project({ 'large.ts': pipelineOf('orders.where(order => order.amount.gt(15))') })

test('a table is an output and an input', async () => {
  expect(await twinframe(`show orders.csv -o ${url}&table=orders`)).toEqual(prints(''))
  await sql("INSERT INTO orders VALUES (4, 'Cy', 40, 'infinity')")
  const run = `run large.ts -i orders=${url}&table=orders --rejects bad.jsonl -o ${url}&schema=${schema}&table=large&mode=upsert&on=id`
  expect(await twinframe(run)).toMatchObject({
    code: 0,
    stderr: expect.stringContaining('1 bad row of PostgreSQL table orders'),
  })
  expect(JSON.parse(read('bad.jsonl'))).toMatchObject({ column: 'day', value: 'infinity' })
  expect(await twinframe(`show ${url}&table=large -f csv`)).toEqual(
    prints('id,customer,amount,day\n2,Bob,20,2025-01-01\n3,Ada,30,2025-02-01\n'),
  )
  expect((await twinframe(`schema ${url}&table=${schema}.large`)).stdout).toContain(
    'export const Large = t.type({\n  id: long,',
  )
})

test.each(
  [
    [`show ${url}`, 'must name a table'],
    [`show ${url}&table=missing`, 'there is no PostgreSQL table missing'],
    [`show orders.csv ${url}&table=a`, 'no other table or file'],
    [`show orders.csv -o ${url}&table=a --mode replacePartitions`, 'the option mode must be'],
    [`show orders.csv --ouptut=${url}&table=a`, 'unknown option'],
    [`run ${url}&table=a`, 'error: '],
  ].map(([line, message]) => ({ line, message })),
)('a mistake shows no password: $message', async ({ line, message }) => {
  const { code, stderr } = await twinframe(line)
  expect([code === 0, stderr]).toEqual([false, expect.stringContaining(message)])
  expect(stderr).not.toContain(new URL(url).password)
})
