import { pipelineOf, prints, project } from '../project'

const { twinframe } = project({ 'large.ts': pipelineOf('orders.where(o => o.amount.gt(15))') })

test('prints a plan without any file', async () => {
  expect(await twinframe('explain large.ts')).toEqual(prints(expect.stringMatching(/amount.*15/)))
})

test('can run the plan and count its rows', async () => {
  expect(await twinframe('explain large.ts -i orders.csv -e array --analyze')).toEqual(
    prints(expect.stringMatching(/rows: 2[^]*rows: 3/)),
  )
})
