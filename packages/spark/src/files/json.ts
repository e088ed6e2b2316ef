import { DataError, describeOrigin, SchemaError, type Origin } from '@twinframe/core/errors'
import type { Schema, StructType } from '@twinframe/core/schema/schema'
import { describeValue } from '@twinframe/core/schema/user-value'
import { isSpread } from '@twinframe/io/table/layout'
import type { DataSource } from '../connect/protocol'
import { filtering, limiting, selecting } from '../connect/relations'
import { escapedName, quote } from '../sql/literals'
import { sql } from '../sql/node'
import { jsonShape, namedType } from './data-types'
import { keysFor, warnOfMisnamed } from './json-keys'
import { ownSchema, type RawTable } from './scan'
import { asText, excerptOf, FILE_PATH, FILE_TEXT, firstIn, open, stringsIn, type Inquiry, type Reader } from './source'
import { underAnySpelling } from './spellings'
import { isNotOneValue } from './text'

const startsWithArray = async (session: Inquiry, source: DataSource): Promise<boolean> => {
  const starts = selecting(asText(source), [sql`regexp_extract(${FILE_TEXT}, ${quote('[^\\s\ufeff]')}, 0) AS start`])
  const [first] = await stringsIn(session, limiting(filtering(starts, sql`start <> ''`), 1))
  return first === '['
}

const requireSingleValues = async (
  session: Inquiry,
  source: DataSource,
  isArray: boolean,
  origin: Origin,
): Promise<void> => {
  const faulty = filtering(asText(source, isArray), isNotOneValue(FILE_TEXT))
  const found = await firstIn(session, faulty, [FILE_PATH, excerptOf(FILE_TEXT)])
  if (!found) return
  const [file, value] = found
  const expected = isArray ? 'one JSON array' : 'one JSON object on each line'
  const message = `${describeOrigin(origin)}: ${file}: expected ${expected}, but found ${describeValue(value)}`
  throw new DataError(message, { file, expected, value })
}

export const json: Reader = async (session, files, request) => {
  const { schema: given, options, origin } = request
  if (given && !(isSpread(given) && given.form === 'record')) {
    throw new SchemaError(origin.verb, [
      { message: 'Spark reads JSON only as objects, so the schema must be a record' },
    ])
  }
  const isArray = options.lines !== true && (await startsWithArray(session, files))
  await requireSingleValues(session, files, isArray, origin)

  const source = { ...files, options: { ...files.options, multiLine: String(isArray), mode: 'FAILFAST' } }
  const schema = (given ?? ownSchema(await open(session, source, 'int'), origin)) as Schema & StructType
  const keys = given && (await keysFor(session, asText(files), FILE_TEXT, [given]))
  const shape = jsonShape(schema, keys) as StructType
  const declared = shape.fields.map(field => `${escapedName(field.name)} ${namedType(field.schema)}`)
  const raw = await open(session, { ...source, schema: declared.join(', ') })
  if (given) await warnOfMisnamed(session, asText(files), schema, request)
  const columns = underAnySpelling(shape, schema).map((column, index) => ({
    ...column,
    name: schema.fields[index]!.name,
  }))
  return { raw: { ...raw, columns, decimalMark: '.', binary: options.binary as RawTable['binary'] }, schema }
}
