import fc from 'fast-check'
import { EventEmitter } from 'node:events'
import { divertRows } from '../../src/wire/row-blocks'

const message = (type: string, body: Buffer) => {
  const header = Buffer.alloc(5, type)
  header.writeInt32BE(body.length + 4, 1)
  return Buffer.concat([header, body])
}

test('rows are kept and the other messages are passed on, however the bytes are cut', () => {
  const messages = fc.array(fc.tuple(fc.constantFrom('D', 'D', 'N'), fc.constantFrom(3, 40, 400_000, 1_300_000)), {
    maxLength: 8,
  })
  const cuts = fc.array(fc.constantFrom(1, 2, 7, 65_536, 2_000_000), { minLength: 1 })
  const property = fc.property(messages, cuts, (shapes, sizes) => {
    const sent = shapes.map(([type, size], at) => message(type, Buffer.alloc(size, at)))
    const ending = [message('Z', Buffer.from('T')), message('D', Buffer.from('not ours'))]
    const [socket, passed, rows] = [new EventEmitter(), [] as Buffer[], [] as Buffer[]]
    socket.on('data', chunk => passed.push(chunk))
    divertRows(socket as never, [], ({ bytes, starts }) => {
      const block = Buffer.from(bytes)
      for (const start of starts) rows.push(block.subarray(start - 7, start - 6 + block.readInt32BE(start - 6)))
    })

    const all = Buffer.concat([...sent, ...ending])
    for (let [at, turn] = [0, 0]; at < all.length; turn++)
      socket.emit('data', all.subarray(at, (at += sizes[turn] ?? 65_536)))
    const ofType = (type: string) => sent.filter((_, at) => shapes[at]![0] === type)
    expect(Buffer.concat(rows).equals(Buffer.concat(ofType('D')))).toBe(true)
    expect(Buffer.concat(passed).equals(Buffer.concat([...ofType('N'), ...ending]))).toBe(true)
  })
  fc.assert(property, { seed: 1, numRuns: 40 })
})
