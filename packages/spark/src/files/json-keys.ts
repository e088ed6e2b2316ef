import { unknownName } from '@twinframe/core/columns/suggestions'
import { describeOrigin } from '@twinframe/core/errors'
import { storedPartsOf, type Schema, type StructType } from '@twinframe/core/schema/schema'
import { looseName } from '@twinframe/io/table/names'
import type { RelationMessage } from '../connect/protocol'
import { filtering, grouping, limiting, selecting } from '../connect/relations'
import { quote } from '../sql/literals'
import { sql, type Sql } from '../sql/node'
import { FILE_TEXT, stringsIn, type Inquiry, type Reading } from './source'
import { namesOf, spellingsOf } from './spellings'
import { isAmong } from './text'

/** Text in quotes before a colon, or before a line end that a colon may follow. What it takes wrongly does no harm. */
const KEY = String.raw`"([^"]*+)"\s*+(?::|\z)`

const fieldNamesIn = (schema: Schema): string[] => [
  ...(schema.kind === 'struct' && schema.form === 'record' ? namesOf(schema.fields) : []),
  ...storedPartsOf(schema).flatMap(fieldNamesIn),
]

const keysIn = (relation: RelationMessage, json: Sql): RelationMessage =>
  selecting(relation, [sql`explode(regexp_extract_all(${json}, ${quote(KEY)})) AS key`])

/** The keys in a relation's `json` that may spell fields of some schemas. Spark's parser must be told each beforehand. */
export const keysFor = async (
  session: Inquiry,
  relation: RelationMessage,
  json: Sql,
  schemas: readonly Schema[],
): Promise<string[]> => {
  const names = [...new Set(schemas.flatMap(fieldNamesIn))]
  if (names.length === 0) return names
  const others = grouping(
    filtering(keysIn(relation, json), sql`NOT ${isAmong(sql`key`, names)}`),
    [sql`key`],
    [sql`key`],
  )
  const unescaped = selecting(others, [sql`get_json_object(concat('["', key, '"]'), ${quote('$[0]')}) AS key`])
  // A map's keys may be without number, so only those that are like a name are fetched.
  const loose = names.map(looseName).flatMap(name => [name, name.normalize('NFD')])
  const isAlike = isAmong(sql`lower(regexp_replace(key, ${quote(String.raw`(?U)[\s_-]`)}, ''))`, loose)
  return [...names, ...(await stringsIn(session, filtering(unescaped, isAlike))).sort()]
}

/** Files with more keys than this use them as data. */
const MOST_KEYS = 10_000

/** A nullable field that no row has is all null. That is likely a mistake if a key that nothing reads is like its name. */
export const warnOfMisnamed = async (
  session: Inquiry,
  lines: RelationMessage,
  schema: Schema & StructType,
  { paths, origin, warn }: Reading,
): Promise<void> => {
  if (!schema.fields.some(field => field.schema.nullable)) return
  const keys = await stringsIn(session, limiting(grouping(keysIn(lines, FILE_TEXT), [sql`key`], [sql`key`]), MOST_KEYS))
  if (keys.length === MOST_KEYS) return
  const read = new Set(fieldNamesIn(schema).map(looseName))
  const unread = keys.filter(key => !read.has(looseName(key))).sort()
  const spellings = spellingsOf(namesOf(schema.fields), keys)
  for (const { name } of schema.fields.filter(
    (field, index) => field.schema.nullable && spellings[index]!.length === 0,
  )) {
    const [nearest] = unknownName(name, unread).suggestions ?? []
    if (nearest === undefined) continue
    const problem = `no row has the key ${JSON.stringify(name)}, so it is null in all; did you mean ${JSON.stringify(nearest)}?`
    warn(`${describeOrigin(origin)}: ${paths.join(', ')}: ${problem}`)
  }
}
