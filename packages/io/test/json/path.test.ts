import * as t from 'io-ts'
import { int } from 'twinframe'
import { readJson } from 'twinframe/io'
import { useEngines } from '../engines'
import { failure, jsonRows, trickle } from '../fixtures'

const engines = useEngines()

const PAGE = `{"note": "\\"data\\": [", "meta": {"data": [{"a": 0}]}, "n": 1,
  "d\\u0061ta": [{"a": 1, "b": "]é"},
    {"a": 2, "b": "["}], "next": null}`

test.each(engines.names)('the %s engine reads the rows under a key, wherever chunks end', async name => {
  for (const size of [1, 5, 1000]) {
    const rows = await readJson(engines.named(name), trickle(PAGE, size), { path: 'data' })
    expect(await rows.collect()).toEqual([
      { a: 1, b: ']é' },
      { a: 2, b: '[' },
    ])
  }
})

test('follows several keys, through each of several documents', async () => {
  const pages = ['[]', '[1,2]', '[ ]', '[3]'].map(rows => `{"x":{"y":${rows}}}`).join('\n')
  expect(await jsonRows(pages, { path: 'x.y', schema: int })).toEqual([1, 2, 3])
  expect(await jsonRows('{"x.y":[4]}', { path: ['x.y'], schema: int })).toEqual([4])
})

test('a bad row keeps its line', async () => {
  const schema = t.type({ b: t.literal(']é') })
  expect(await failure(jsonRows(PAGE, { path: 'data', schema }))).toMatchObject({ line: 3, row: 1 })
})

test.each([
  ['{"rows":[],"next":1}', 'names the key "data", but in its place the file has the keys "rows", "next"'],
  ['{"data":[1]}\n{"error":"busy"}', 'line 2: the option path names'],
  ['{"data":null}', 'must lead to an array'],
  ['[{"data":[]}]', 'needs an object at the top'],
  ['{"data":[1],"data":[2]}', 'twice'],
  ['{"data":[1,2]', 'cut short'],
  ['{"data":[1,2}}', 'not JSON'],
  ['', 'it is empty'],
])('refuses %s', (text, message) => expect(jsonRows(text, { path: 'data', schema: int })).rejects.toThrow(message))
