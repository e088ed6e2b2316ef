import { describeOrigin } from '@twinframe/core/errors'
import { isExact, type Schema } from '@twinframe/core/schema/schema'
import { describeName, describeValue } from '@twinframe/core/schema/user-value'
import { fileError } from '@twinframe/io/bytes/file-error'
import { archiveNamed } from '@twinframe/io/bytes/archives'
import type { FileColumn } from '@twinframe/io/table/file'
import type { DataSource, RelationMessage } from '../connect/protocol'
import { filtering, grouping, reading, selecting } from '../connect/relations'
import { escapedName, identifier, quote } from '../sql/literals'
import { joined, list, sql, type Sql } from '../sql/node'
import { conjunction } from '../sql/select'
import type { RawTable } from './scan'
import { excerptOf, FILE_PATH, stringsIn, type Inquiry, type Reading } from './source'
import { namesOf } from './spellings'
import { EITHER_BYTES, matches, SYNTAX } from './text'

// CSV that Spark reads without an error, but perhaps not as it was meant. Each case could be right, so each is a warning.

/** Throws if the header shows that the files are not text at all. */
export const requireText = ({ columns, description }: RawTable): void => {
  if (!columns.some(({ name }) => name.includes('\0'))) return
  const kind = archiveNamed(description)?.description
  throw fileError(
    description,
    kind
      ? `it is ${kind}, which Spark cannot read: unpack it first`
      : 'it is not plain text: unpack it, or set the option encoding',
  )
}

/** Spark calls a column without a name `_c2`. */
export const isUnnamed = (name: string, position: number): boolean => name === `_c${position}`

const LIKE_A_VALUE = new RegExp(`^(${SYNTAX.timestamp}|-?[0-9]+[.][0-9]+)$`)

/** What is odd about a header that no schema vouches for. */
const headerDoubt = (raw: RawTable, inferred: readonly FileColumn[], delimiter: string): string | undefined => {
  const names = namesOf(raw.columns)
  const other = names.length === 1 && [',', ';', '\t', '|'].find(mark => mark !== delimiter && names[0]!.includes(mark))
  if (other)
    return `it has one column, ${describeName(names[0]!)}. If ${JSON.stringify(other)} divides its columns, set the option delimiter`
  // A table with a column for each day has dates in its header too, but not above dates.
  const isAboveItsLike = ({ name, schema }: FileColumn): boolean =>
    LIKE_A_VALUE.test(name) && (/^\d{4}-/.test(name) ? ['date', 'timestamp'] : ['double']).includes(schema.kind)
  if (inferred.some(isAboveItsLike)) return 'its header looks like data. If it is, set the option header to false'
  const isCaption = names[0]?.endsWith(':') || (!isUnnamed(names[0]!, 0) && isUnnamed(names.at(-1)!, names.length - 1))
  if (isCaption)
    return 'its first line may be a caption above the header. If it is, remove it or use a local engine, since Spark cannot skip lines'
  return raw.assumesUtf8 && names.some(name => name.includes('\ufffd'))
    ? 'its header is not UTF-8. Set the option encoding'
    : undefined
}

/** Something to look for in each field, which has a `text` and the `position` of its column. */
interface Doubt {
  readonly condition: Sql
  readonly describe: (value: string, column: string) => string
}

const REPEATED_HEADER: Doubt = {
  condition: sql`isHeader`,
  describe: () =>
    "a row repeats the header, and is read as data. Filter it out, or set the option repeatedHeaders to 'keep'",
}

/** A stray quote takes in the rest of its row, some whole rows, and the start of the row that has the next quote. */
const swallowedRows = (columns: number, delimiter: string): Doubt => {
  const lines = sql`split(text, ${quote('\n')})`
  const found = sql`transform(${lines}, line -> length(line) - length(replace(line, ${quote(delimiter)})))`
  const ofRows = sql`concat(array(${columns - 1} - position), array_repeat(${columns - 1}, size(${lines}) - 2), array(position))`
  return {
    condition: sql`contains(text, ${quote('\n')}) AND size(${lines}) > 2 AND ${found} = ${ofRows}`,
    describe: (value, column) =>
      `a quoted field of ${column} holds what look like whole rows: ${value}. ` +
      'If its quotes are only text, set the option quote to another character',
  }
}

const valueDoubts = (columns: readonly FileColumn[], { schema, options }: Reading): Doubt[] => {
  const among = (applies: (schema: Schema) => boolean, syntax: string, problem: string): Doubt[] => {
    const positions = columns.filter(column => applies(column.schema)).map(({ position }) => position)
    const condition = sql`position IN (${list(positions.map(position => sql`${position}`))}) AND ${matches(sql`trim(text)`, syntax)}`
    const describe = (value: string, column: string): string => `in the column ${column}, ${value} ${problem}`
    return positions.length > 0 ? [{ condition, describe }] : []
  }
  return [
    ...among(
      ({ kind }) => kind === 'double' && !schema,
      '[0-9]+E[0-9]+',
      'is read as a number. If it is a code, give a schema with t.string',
    ),
    ...among(
      ({ kind }) => kind === 'binary' && options.binary === undefined,
      EITHER_BYTES,
      "is read as DuckDB's escaped bytes, but may be PostgreSQL's hex. Set the option binary to 'escaped' or 'hex'",
    ),
    ...among(
      isExact,
      '[+-]?[0-9]([.,][0-9]{1,9})?E[+](1[1-9]|[2-9][0-9])',
      'has lost its last digits, as when a spreadsheet saves a long number. Export the column again as text',
    ),
    ...among(
      ({ kind }) => (kind === 'int' || kind === 'long') && options.decimal === undefined,
      '[+-]?[1-9][0-9]{0,2}[.]000',
      'is read with a decimal point, but the point may mark thousands, which Spark cannot read. ' +
        "If it does not, set the option decimal to '.'",
    ),
  ]
}

/** A row for each field. Spark takes minutes to plan a query that has conditions for each of hundreds of columns. */
const eachField = (source: DataSource, names: readonly string[]): RelationMessage => {
  // A row that Spark cannot parse is for an action to report, if it gets that far.
  const lenient = { mode: 'PERMISSIVE', unescapedQuoteHandling: 'STOP_AT_DELIMITER', enforceSchema: 'true' }
  const schema = names.map(name => `${escapedName(name)} string`).join(', ')
  // A partition's column is not in the header, so only the first two are compared.
  const isHeader = names.slice(0, 2).map(name => sql`${identifier(name)} = ${quote(name)}`)
  const rows = selecting(reading({ ...source, schema, options: { ...source.options, ...lenient } }), [
    sql`${FILE_PATH} AS file`,
    sql`${conjunction(isHeader)} AS isHeader`,
    sql`array(${list(names.map(identifier))}) AS fields`,
  ])
  return selecting(rows, [sql`file`, sql`isHeader`, sql`posexplode(fields) AS (position, text)`])
}

/** Looks through all the rows once. `columns` are those that the dataset has. */
export const warnOfDoubts = async (
  session: Inquiry,
  source: DataSource,
  raw: RawTable,
  columns: readonly FileColumn[],
  request: Reading,
): Promise<void> => {
  const { schema, options, origin, warn } = request
  const say = (file: string, doubt: string): void => warn(`${describeOrigin(origin)}: ${file}: ${doubt}.`)
  const [names, delimiter] = [namesOf(raw.columns), source.options.sep!]
  const hasHeader = options.header !== false
  const aboutHeader = hasHeader && !schema && headerDoubt(raw, columns, delimiter)
  if (aboutHeader) say(raw.description, aboutHeader)

  const doubts = [
    ...(hasHeader && names.length > 1 && options.repeatedHeaders === undefined ? [REPEATED_HEADER] : []),
    ...(names.length > 1 ? [swallowedRows(names.length, delimiter)] : []),
    ...valueDoubts(columns, request),
  ]
  if (doubts.length === 0) return
  const cases = doubts.map(({ condition }, index) => sql`WHEN ${condition} THEN ${index}`)
  const which = sql`CASE ${joined(cases, ' ')} END AS doubt`
  const judged = selecting(eachField(source, names), [which, sql`file`, sql`position`, sql`text`])
  const example = sql`to_json(min(struct(doubt, file, position, ${excerptOf(sql`nvl(text, '')`)} AS text))) AS example`
  const grouped = grouping(filtering(judged, sql`doubt IS NOT NULL`), [sql`doubt`], [example])
  const examples = await stringsIn(session, selecting(grouped, [sql`example`]))
  for (const json of examples.sort()) {
    const { doubt, file, position, text } = JSON.parse(json) as {
      doubt: number
      file: string
      position: number
      text: string
    }
    say(file, doubts[doubt]!.describe(describeValue(text), describeName(names[position]!)))
  }
}
