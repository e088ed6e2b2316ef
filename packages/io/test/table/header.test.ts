import { tableFromArrays, tableToIPC } from '@uwdata/flechette'
import * as t from 'io-ts'
import { from, int } from 'twinframe'
import { writeExcel } from 'twinframe/io'
import { arrayEngine } from 'twinframe/testkit'
import { unwarned } from '../warned'

async function workbook(): Promise<Blob> {
  const chunks: BlobPart[] = []
  // The first row stands in for the header, in which a writer would not repeat a name.
  const rows = from(arrayEngine, t.type({ x: t.string, y: t.string }), [
    { x: 'a', y: 'a' },
    { x: '1', y: '2' },
  ])
  await writeExcel(rows, new WritableStream({ write: chunk => void chunks.push(chunk) }))
  return new Blob(chunks)
}

function arrowFile(): Uint8Array {
  const table = tableFromArrays({ a: Int32Array.of(1), b: Int32Array.of(2) })
  return tableToIPC(table.select(['a', 'b'], ['a', 'a']), { format: 'file' })!
}

describe.each([
  ['CSV', () => 'a,a\n1,2\n', {}],
  ['Excel', workbook, { format: 'xlsx', skipLines: 1 }],
  ['Arrow', arrowFile, { format: 'arrow' }],
])('in %s, two columns of one name', (_, file, options) => {
  const read = async (fields: t.Props) => unwarned(await file(), { ...options, schema: t.type(fields) })

  test('are read by the names that inference gives them', async () => {
    expect(await read({ a_2: int, a: int })).toEqual([{ a: 1, a_2: 2 }])
    expect(await read({ a_2: int })).toEqual([{ a_2: 2 }])
  })

  test('are refused if the schema does not tell them apart', () =>
    expect(read({ a: int })).rejects.toThrow('the header has 2 columns named a'))
})

test('a column that really is called a_2 does not tell two others apart', async () => {
  const file = 'a,a,a_2\n1,2,3\n'
  await expect(unwarned(file, { schema: t.type({ a: int, a_2: int }) })).rejects.toThrow('2 columns named a')
  expect(await unwarned(file, { schema: t.type({ a: int, a_2: int, a_3: int }) })).toEqual([{ a: 1, a_2: 3, a_3: 2 }])
})
