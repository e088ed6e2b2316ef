import * as t from 'io-ts'
import { gzipSync } from 'node:zlib'
import { DataError, int, nullable } from 'twinframe'
import { readCsv } from 'twinframe/io'
import { arrayEngine, collectSync } from 'twinframe/testkit'
import { connect, holderIn, useDirectory, useEngine } from './server/connection'

const engine = useEngine()
const holding = holderIn(useDirectory())

const expectLocalRows = async (path: string, options = {}, on = engine()) =>
  expect(await readCsv(on, path, options)).toContainExactlyRows(
    collectSync(await readCsv(arrayEngine, path, { ...options, onWarning: () => undefined })),
  )

const expectRefusal = async (path: string, options: object, message: RegExp, on = engine()) => {
  const error = await readCsv(on, path, options).catch(error => error)
  expect(error).toBeInstanceOf(DataError)
  expect(error.message).toMatch(message)
  expect(error.message).toContain(path)
}

describe('a quote', () => {
  const schema = t.type({ id: int, note: t.string })

  test.each([
    ['before other rows', 'id,note\n1,"a\n2,b\n3,""\n', { schema }],
    ['where the file was cut off', 'id,note\n1,"b"\n2,"a ""c', { schema }],
    ['in a column that the schema leaves out', 'id,note\n1,"a\n2,b\n', { schema: t.type({ id: int }) }],
    ['without a schema', 'id,note\n1,"a\n2,b\n', {}],
    ['in the only column', 'note\n"a\nb\n', {}],
    ['of another kind', "id;note\n1;'a\n2;b\n", { schema, delimiter: ';', quote: "'" }],
    ['in another encoding', Buffer.from('x,note\n\xe9,"a\nb,c\n', 'latin1'), { encoding: 'windows-1252' }],
  ])('that is never closed is refused %s', (_, text, options) =>
    expectRefusal(holding(text), options, /the quote that opens .*a.* is never closed/),
  )

  test('that is never closed is refused in a compressed file', () =>
    expectRefusal(holding(gzipSync('id,note\n1,"a\n2,b\n'), 'csv.gz'), { schema }, /never closed/))

  test.each([
    ['after a delimiter', 'id,note\n1,"a,"\n'],
    ['after a line end', 'note,id\n"a\n",1\n'],
    ['after doubled ones', 'id,note\n1,"a\nb,""c"""\n'],
    ['as a mark for inches', 'id,note\n1,5" disk\n2,b\n'],
  ])('may come last %s', (_, text) => expectLocalRows(holding(text), { schema }))

  test('may come last between spaces that are delimiters', () =>
    expectLocalRows(holding('note id\n"a " 1\n'), { schema, delimiter: ' ' }))

  test('is followed across the pieces in which Spark reads a file', async () => {
    const splitting = await connect({ settings: { 'spark.sql.files.maxPartitionBytes': '64' } })
    const rows = `id,note\n${'1,"a\nb"\n'.repeat(30)}`
    await expectLocalRows(holding(rows), { schema }, splitting)
    await expectRefusal(holding(`${rows}2,"c\n${'3,d\n'.repeat(30)}`), { schema }, /never closed/, splitting)
    await splitting.close()
  })
})

describe('an empty line in the only column', () => {
  const schema = t.type({ note: nullable(t.string) })

  test.each([
    ['among the rows', 'note\na\n\nb\n', { schema }, 3],
    ['at the end', 'note\r\n"a\n\nb"\r\n\r\n', { schema }, 5],
    ['without a schema', 'note\na\n\nb\n', {}, 3],
  ])('is refused where it is a null: %s', (_, text, options, line) =>
    expectRefusal(holding(text), options, new RegExp(`line ${line}: .* an empty line is a null`)),
  )

  test.each([
    ['inside quotes', 'note\n"a\n\nb"\n', { schema }],
    ['before the header', '\nnote\na\n', { schema }],
    ['where the column cannot be null', 'n\n1\n\n2\n', { schema: t.type({ n: int }) }],
    ['at the end, without a schema', 'note\na\n\n', {}],
  ])('is no row %s', (_, text, options) => expectLocalRows(holding(text), options))
})
