import { DataError, describeOrigin, SchemaError, type Origin } from '@twinframe/core/errors'
import type { Schema, StructType } from '@twinframe/core/schema/schema'
import { describeValue } from '@twinframe/core/schema/user-value'
import { isSpread } from '@twinframe/io/table/layout'
import type { DataSource, RelationMessage } from '../connect/protocol'
import { filtering, limiting, reading, selecting } from '../relations'
import { identifier } from '../sql/literals'
import { jsonShape, namedType } from './data-types'
import { ownSchema, scanPlan } from './scan'
import { FILE_PATH, open, stringsIn, type Inquiry, type Reader } from './source'
import { underAnySpelling } from './spellings'
import { isNotOneValue } from './text'

const SAMPLE = { lines: 1000, characters: 16_384 }
const QUOTED_CHARACTERS = 200
const KEY = /"([^"\\]*)"\s*:/g

const asText = ({ paths }: DataSource, wholeFiles = false): RelationMessage =>
  reading({ format: 'text', paths, options: { wholetext: String(wholeFiles) } })

const sampleOf = async (session: Inquiry, source: DataSource): Promise<string> => {
  const input = selecting(asText(source), [`left(ltrim(value), ${SAMPLE.characters})`])
  return (await stringsIn(session, limiting(input, SAMPLE.lines))).join('\n')
}

const requireSingleValues = async (
  session: Inquiry,
  source: DataSource,
  isArray: boolean,
  origin: Origin,
): Promise<void> => {
  const faulty = filtering(asText(source, isArray), isNotOneValue('value'))
  const input = selecting(faulty, [`to_json(array(${FILE_PATH}, left(value, ${QUOTED_CHARACTERS})))`])
  const [found] = await stringsIn(session, limiting(input, 1))
  if (found === undefined) return
  const [file, value] = JSON.parse(found) as [string, string]
  const expected = isArray ? 'one JSON array' : 'one JSON object on each line'
  const message = `${describeOrigin(origin)}: ${file}: expected ${expected}, but found ${describeValue(value)}`
  throw new DataError(message, { file, expected, value })
}

export const json: Reader = async (session, files, { schema: given, options, origin }) => {
  if (given && !(isSpread(given) && given.form === 'record')) {
    throw new SchemaError(origin.verb, [
      { message: 'Spark reads JSON only as objects, so the schema must be a record' },
    ])
  }
  const sample = await sampleOf(session, files)
  const isArray = options.lines !== true && /^\s*\[/.test(sample)
  await requireSingleValues(session, files, isArray, origin)

  const source = { ...files, options: { multiLine: String(isArray), mode: 'FAILFAST' } }
  const schema = (given ?? ownSchema(await open(session, source, 'int'), origin)) as Schema & StructType
  // Spark must be told each spelling of a key beforehand.
  const keys = new Set(Array.from(sample.matchAll(KEY), ([, key]) => key!))
  const shape = jsonShape(schema, [...keys]) as StructType
  const declared = shape.fields.map(field => `${identifier(field.name)} ${namedType(field.schema)}`)
  const raw = await open(session, { ...source, schema: declared.join(', ') })
  const columns = underAnySpelling(shape, schema).map((column, index) => ({
    ...column,
    name: schema.fields[index]!.name,
  }))
  return scanPlan({ ...raw, columns, decimalMark: '.' }, schema, origin)
}
