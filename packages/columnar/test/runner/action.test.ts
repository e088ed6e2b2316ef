import { int } from 'twinframe'
import { columnarEngine } from 'twinframe/columnar'
import { dataOf, datasetOf, originOf, schemaOf } from 'twinframe/engine'

let engine
beforeAll(async () => (engine = await columnarEngine({ threads: 1 })))
afterAll(() => engine.close())

async function numbers(events, actions) {
  const schema = schemaOf(int, 'read')
  async function* batches({ action }) {
    if (!actions.has(action)) action.onEnd(() => new Promise(setImmediate).then(() => events.push('end')))
    actions.add(action)
    events.push('read')
    yield { length: 2, data: { layout: 'values', values: [1, 0] } }
  }
  return datasetOf(engine, schema, await engine.read({ schema, origin: originOf('read'), description: '', batches }))
}

test('the reads of an action are given one object, which has ended when the action settles', async () => {
  const [events, actions] = [[], new Set()]
  const both = (await numbers(events, actions)).unionByName(await numbers(events, actions))
  await both.collect()
  expect(events.splice(0)).toEqual(['read', 'read', 'end'])
  await expect(both.select(n => n.intDiv(n)).collect()).rejects.toThrow('zero')
  expect(events.at(-1)).toBe('end')
  expect(events.filter(event => event === 'end')).toHaveLength(actions.size - 1)
})

test("a caller's action is handed on, and is not ended", async () => {
  const [events, actions] = [[], new Set()]
  const action = { onEnd: jest.fn() }
  const data = dataOf(engine, await numbers(events, actions), originOf('write'))
  for await (const batch of engine.batches(data, { action })) expect(batch.length).toBe(2)
  expect([...actions]).toEqual([action])
  expect(events).toEqual(['read'])
})
