import { pipelineOf, prints, project } from '../project'

const { twinframe } = project({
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
