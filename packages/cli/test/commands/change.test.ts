import { failsWith, ORDERS, pipelineOf, prints, project } from '../project'

const { twinframe } = project({
  'job.ts': pipelineOf("({ outputs: { ids: orders.select('id'), days: orders.select('day') } })").replaceAll(
    'definePipeline',
    'defineJob',
  ),
  'totals.ts': pipelineOf(
    "orders.where(o => o.id.gt(1)).select('customer', 'amount').map(t.type({ net: t.number }), o => ({ net: o.amount }))",
  ),
})

test('lineage prints the columns behind each column, and those that decide the rows', async () => {
  expect(await twinframe('lineage totals.ts')).toEqual(
    prints(`The columns are computed from:
  net  orders.customer, orders.amount; opaque: map (totals.ts:6)
The rows are decided by:
  orders.id  filter
`),
  )
})

test("lineage takes a job, and gives each output's", async () => {
  const only = name => ({
    columns: [{ name, from: [{ source: 'orders', column: name }], opaque: [] }],
    rows: { from: [], opaque: [] },
  })
  expect(JSON.parse((await twinframe('lineage job.ts --json')).stdout)).toEqual({ ids: only('id'), days: only('day') })
  expect((await twinframe('lineage job.ts')).stdout).toContain('orders.id\n\nThe output days\nThe columns')
})

describe('diff', () => {
  const { twinframe } = project({
    'new.csv': 'id,amount,customer,note\n1,10.5,Ada,\n3,31,Ada ,x\n4,40,Cy,y\n',
    'same.jsonl': [1, 2, 3].map(id => `{"id":"${id}"}\n`).join(''),
    'twice.csv': 'id;amount\n1;10,5\n1;10,5\n',
  })

  test('gives counts, columns and samples, and exits with 1', async () => {
    const { code, stdout, stderr } = await twinframe('diff orders.csv new.csv --on id')
    expect([code, stderr]).toEqual([1, 'error: orders.csv and new.csv differ\n'])
    expect(stdout.replace(/[┌├└].*\n/g, '')).toBe(`Rows: 1 added, 1 removed, 1 changed, 1 unchanged
Columns added: note
Columns removed: day

The columns that changed most:
│ column   │ rows │
│ customer │    1 │
│ amount   │    1 │

The changed rows:
│ id │ column   │ before │ after  │
│  3 │ customer │ "Ada"  │ "Ada " │
│  3 │ amount   │ 30     │ 31     │

The added rows:
│ id │ customer │ amount │
│  4 │ Cy       │     40 │

The removed rows:
│ id │ customer │ amount │
│  2 │ Bob      │     20 │
`)
  })

  test('exits with 0 for the same rows in another format, from standard input too', async () => {
    expect(await twinframe('diff - same.jsonl --on id --ignore customer,amount,day', ORDERS)).toEqual({
      code: 0,
      stdout: 'Rows: 0 added, 0 removed, 0 changed, 3 unchanged\n',
      stderr: 'warning: id is int before and string after, so it is compared as text\n',
    })
  })

  test('compares times of different units as times', async () => {
    const copying = codec => `import * as t from 'io-ts'
import { definePipeline, int, ${codec} } from 'twinframe'
export default definePipeline({ inputs: { rows: t.type({ id: int, at: ${codec} }) }, run: ({ rows }) => rows })`
    const { twinframe } = project({
      'times.csv': 'id,at\n1,2025-01-31T08:15:00.25Z\n',
      'micros.ts': copying('timestampMicros'),
      'nanos.ts': copying('timestampNanos'),
    })
    for (const unit of ['micros', 'nanos']) await twinframe(`run ${unit}.ts -i times.csv -o ${unit}.parquet`)
    for (const [file, type] of [
      ['times.csv', 'timestamp'],
      ['micros.parquet', 'timestampMicros'],
    ]) {
      expect(await twinframe(`diff ${file} nanos.parquet --on id`)).toEqual({
        code: 0,
        stdout: 'Rows: 0 added, 0 removed, 0 changed, 1 unchanged\n',
        stderr: `warning: at is ${type} before and timestampNanos after, so it is compared as timestampNanos\n`,
      })
    }
  })

  test('tells a repeated key and a wrong one from a difference', async () => {
    expect(await twinframe('diff orders.csv twice.csv --on id --decimal after=,')).toEqual(
      failsWith(
        4,
        'diff: several rows of twice.csv have the key { id: 1 }; compare on columns that tell the rows apart',
      ),
    )
    expect(await twinframe('diff orders.csv new.csv --on day')).toMatchObject({
      code: 2,
      stderr: expect.stringContaining('--on, in the second file: there is no column "day"'),
    })
  })
})
