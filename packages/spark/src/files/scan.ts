// Makes the plan that reads one of Spark's tables or files as the user's schema: it matches columns to fields, converts
// their values and checks them.
import { DataError, describeOrigin, SchemaError, type Origin } from '@twinframe/core/errors'
import { describeSchema } from '@twinframe/core/schema/describe'
import { undecodedSchema } from '@twinframe/core/schema/own-decoding'
import { recordSchema, type Field, type Schema } from '@twinframe/core/schema/schema'
import { describeName, describeValue } from '@twinframe/core/schema/user-value'
import type { FileColumn, Header } from '@twinframe/io/table/file'
import { matchHeader, OPTIONAL_ADVICE } from '@twinframe/io/table/header'
import { fileFieldsOf, isSpread, someLevel } from '@twinframe/io/table/layout'
import type { RelationMessage } from '../connect/protocol'
import { selecting } from '../connect/relations'
import type { SparkPlan } from '../plan'
import { Projection } from '../query/projection'
import type { Query, Subquery } from '../query/query'
import { withEntryCheck } from '../script/entry-check'
import { identifier, nullOf, quote } from '../sql/literals'
import { sql, type Sql } from '../sql/node'
import { spread, type SqlTerm } from '../sql/term'
import { adapt, anyOf, isCheckedInSql, type Adapted, type Adapting } from './adapt'

export interface RawColumn {
  readonly name: string
  /** Undefined for a type that twinframe does not have. */
  readonly schema: Schema | undefined
  /** Set where it is more than the relation's column of that name. */
  readonly node?: Sql
  /** Set for text from a file's path, of which the file's format and its options say nothing. */
  readonly isText?: boolean
}

/** Files or a table as Spark reads them, before anything is checked. */
export interface RawTable {
  readonly relation: RelationMessage
  readonly description: string
  readonly columns: readonly RawColumn[]
  readonly match: Header['match']
  /** SQL for the name of a row's file. */
  readonly file: Sql
  /** Set where strings are the text of any type. */
  readonly decimalMark?: string
  readonly binary?: Adapting['binary']
  /** Other spellings of fields, which JSON inside a string may have. */
  readonly keys?: readonly string[]
  /** Whether an empty field comes as null, although in a column of strings that cannot be null it is the empty one. */
  readonly emptyIsNull?: boolean
  /** Whether the text was taken for UTF-8 without the user's word for it. */
  readonly assumesUtf8?: boolean
  /** Whether it has every column that any of several files has. */
  readonly mergesFiles?: boolean
}

const REPLACEMENT = '\ufffd'

const adaptColumn = (
  raw: RawTable,
  position: number,
  to: Schema,
  name: Sql,
  variable: () => Sql,
): Adapted | undefined => {
  const { schema, isText } = raw.columns[position]!
  if (isText) return adapt({ schema: schema!, node: name }, to, { decimalMark: '.', variable })
  const node = raw.emptyIsNull && to.kind === 'string' && !to.nullable ? sql`coalesce(${name}, '')` : name
  const adapted = schema && adapt({ schema, node }, to, { ...raw, variable })
  if (!adapted || !raw.assumesUtf8 || to.kind !== 'string') return adapted
  return { ...adapted, faults: [...adapted.faults, sql`contains(${name}, ${quote(REPLACEMENT)})`] }
}

const misfitIn = (
  raw: RawTable,
  { name, schema }: Field,
  origin: Origin,
  text: string | null,
  file: string,
): DataError => {
  const expected = describeSchema(schema)
  const isMisread = raw.assumesUtf8 && text?.includes(REPLACEMENT)
  // Spark gives null for a column that only other files have.
  const ifNull = text === null && raw.mergesFiles ? `. ${OPTIONAL_ADVICE}` : ''
  const advice = isMisread ? '. The file may not be UTF-8: set the option encoding' : ifNull
  const place = file || raw.description
  return new DataError(
    `${describeOrigin(origin)}: ${place}, column ${describeName(name)}: ` +
      `expected ${expected}, but found ${text === null ? 'nothing' : describeValue(text)}${advice}`,
    { file: place, column: name, expected, value: text },
  )
}

/**
 * The checks are a filter of their own, over only the columns that the query uses. Each mentions the row's file, and
 * that also keeps Spark from copying it across a join's equality, to a side for which it was not meant.
 */
const scan = (
  query: Query,
  raw: RawTable,
  schema: Schema,
  columns: readonly (FileColumn | undefined)[],
  origin: Origin,
): Subquery => {
  const file = query.name('file')
  const bound = fileFieldsOf(schema).map((field, index) => {
    const [column, name] = [columns[index], query.name(field.name)]
    if (!column) return { name, schema: field.schema, node: nullOf(field.schema) }
    const [given, found] = [query.name(field.name), raw.columns[column.position]!]
    const { node, faults } = adaptColumn(raw, column.position, field.schema, given, () => query.name('item'))!
    const raise = query.raiseWithTexts([file, sql`string(${given})`], ([path, text]) =>
      misfitIn(raw, field, origin, text ?? null, path!),
    )
    return {
      name,
      schema: field.schema,
      node,
      source: { given, item: sql`${found.node ?? identifier(found.name)} AS ${given}` },
      check: faults.length > 0 && sql`if(${anyOf(faults)}, ${raise}, true)`,
    }
  })

  const read = query.table('source', isNeeded => {
    const items = bound.flatMap(({ source }) => (source && isNeeded(source.given) ? source.item : []))
    const relation = selecting(raw.relation, [...items, sql`${raw.file} AS ${file}`])
    return { kind: 'read', relation, description: raw.description }
  })
  const table = query.table('checked', isNeeded => {
    const used = bound.filter(({ name }) => isNeeded(name))
    const where = used.flatMap(({ check }) => check || [])
    return { items: used.map(({ name, node }) => sql`${node} AS ${name}`), from: read, where }
  })
  const checked = bound.map(({ name, schema }) => ({ schema, node: name }))
  const fields = checked.map(column => spread(column))
  const row: SqlTerm = isSpread(schema) ? { schema, fields } : fields[0]!
  return new Projection(query, { table, row, order: [], columns: checked }).finish('rows')
}

/** The schema that a table has of itself. */
export const ownSchema = ({ columns, description }: RawTable, { verb }: Origin): Schema => {
  const unknown = columns.filter(column => !column.schema)
  if (unknown.length === 0) return recordSchema(columns as Field[])
  const advice = 'is of a type that twinframe does not have; give a schema without it'
  throw new SchemaError(
    verb,
    unknown.map(({ name }) => ({
      column: name,
      message: `the column ${describeName(name)} of ${description} ${advice}`,
    })),
  )
}

/** The table's column for each of a schema's fields. Columns that do not fit are a `SchemaError`. */
export const bindColumns = (raw: RawTable, schema: Schema, origin: Origin): readonly (FileColumn | undefined)[] => {
  const { columns, issues } = matchHeader(schema, {
    names: raw.columns.map(column => column.name),
    match: raw.match,
    clash: (position, wanted) => {
      if (adaptColumn(raw, position, wanted, sql`x`, () => sql`y`)) return undefined
      const found = raw.columns[position]!.schema
      return { found: found ? describeSchema(found) : 'of a type that twinframe does not have' }
    },
  })
  if (issues.length > 0) throw new SchemaError(origin.verb, issues)
  return columns
}

/** The plan that reads a table as a schema. A value that does not fit is a `DataError`. */
export const scanPlan = (raw: RawTable, declared: Schema, origin: Origin): SparkPlan => {
  const schema = undecodedSchema(declared)
  const columns = bindColumns(raw, schema, origin)
  const held = (query: Query): Subquery => scan(query, raw, schema, columns, origin)
  const plan: SparkPlan = { step: 'held', operation: { schema, origin, held }, inputs: [] }
  return someLevel(schema, level => !isCheckedInSql(level)) ? withEntryCheck(plan, declared) : plan
}
