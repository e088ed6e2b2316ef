// Inference is cautious: one `n/k` among a million amounts, or a currency sign, makes a column text. This finds such
// columns by giving their first values to the reader again, as numbers and as dates.
import * as t from 'io-ts'
import { nullable } from 'twinframe'
import { readCsv, type CsvOptions } from 'twinframe/io'
import { TYPES, type ColumnType } from './column-types'
import { engine } from './engine'
import { isIdentifier } from './names'

/** The share of a column's values that a type must read. */
const MOST = 0.8

/** Each convention is given, so that a value with two readings counts as read. The file itself settles it later. */
const ATTEMPTS: readonly (readonly [ColumnType, CsvOptions])[] = [
  [TYPES.number, { decimal: '.' }],
  [TYPES.number, { decimal: ',' }],
  [TYPES.date, { dateOrder: 'dmy' }],
  [TYPES.date, { dateOrder: 'mdy' }],
  [TYPES.timestamp, { dateOrder: 'dmy' }],
  [TYPES.timestamp, { dateOrder: 'mdy' }],
]

/** Such as `00420`, `+4930123456` and `1.2.10`, which a reader that is told to would take for a number or a date. */
const CODE = /^(0\d+|\+\d{7,}|\d{16,}|\d\.\d\.\d\d?)$/

async function countReadable(texts: readonly string[], type: ColumnType, conventions: CsvOptions): Promise<number> {
  const lines = new Blob([texts.map(text => text.replace(/\s/g, ' ')).join('\n')])
  const values = await readCsv(await engine, lines, {
    ...conventions,
    schema: t.type({ value: nullable(type.codec) }),
    header: false,
    delimiter: '\t',
    quote: '',
    rejects: () => undefined,
    onWarning: () => undefined,
  })
  return values.count()
}

/** The type that most of a text column's values have. */
export async function likelyType(name: string, texts: readonly string[]): Promise<ColumnType> {
  const withDigits = texts.filter(text => /\d/.test(text))
  if (withDigits.length <= texts.length / 2 || isIdentifier(name) || texts.some(text => CODE.test(text)))
    return TYPES.text

  let best: { type: ColumnType; count: number } = { type: TYPES.text, count: 0 }
  for (const [type, conventions] of ATTEMPTS) {
    const count = await countReadable(texts, type, conventions)
    if (count > best.count) best = { type, count }
    if (count === texts.length) break
  }
  return best.count >= MOST * texts.length ? best.type : TYPES.text
}
