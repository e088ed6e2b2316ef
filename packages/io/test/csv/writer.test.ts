import * as t from 'io-ts'
import { float, from, int, nullable, timestamp } from 'twinframe'
import { writeCsv } from 'twinframe/io'
import { arrayEngine } from 'twinframe/testkit'
import { writtenText } from '../fixtures'

const csv = (codec, rows, options = {}) =>
  writtenText(target => writeCsv(from(arrayEngine, codec, rows), target, options))

test('quotes only what needs it', async () => {
  const Row = t.type({ text: nullable(t.string), f: float, at: timestamp, list: t.array(int) })
  const rest = { f: 0.1, at: new Date(0), list: [1, 2] }
  const rows = ['plain', null, '', 'a "b"'].map(text => ({ text, ...rest }))
  const lines = ['plain', '', '""', '"a ""b"""'].map(text => `${text},0.1,1970-01-01T00:00:00.000Z,"[1,2]"\n`)
  expect(await csv(Row, rows)).toBe(`text,f,at,list\n${lines.join('')}`)
})

test('writes for Excel on request', async () => {
  const options = { bom: true, delimiter: ';', lineEnd: '\r\n' }
  expect(await csv(t.type({ a: int, b: t.string }), [{ a: 1, b: 'x;y' }], options)).toBe('\ufeffa;b\r\n1;"x;y"\r\n')
})

test('keeps text and names from becoming formulas, and leaves negative numbers alone', async () => {
  const [Row, rows] = [t.type({ '=n': int, s: t.string }), ['=A1', '+1', '-1', '@x', 'a=b'].map(s => ({ '=n': -1, s }))]
  expect(await csv(Row, rows, { escapeFormulas: true })).toBe("'=n,s\n-1,'=A1\n-1,'+1\n-1,'-1\n-1,'@x\n-1,a=b\n")
  expect(await csv(Row, rows.slice(0, 1))).toBe('=n,s\n-1,=A1\n')
})
