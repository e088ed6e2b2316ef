import type { Schema } from '@twinframe/core/schema/schema'
import { looseName } from '@twinframe/io/table/names'
import type { RelationMessage } from '../connect/protocol'
import { filtering, grouping, selecting } from '../relations'
import { quote } from '../sql/literals'
import { contentsOf } from '../sql/types'
import { stringsIn, type Inquiry } from './source'
import { namesOf } from './spellings'
import { isAmong } from './text'

/** Text in quotes before a colon, or before a line end that a colon may follow. What it takes wrongly does no harm. */
const KEY = String.raw`"([^"]*+)"\s*+(?::|\z)`

const fieldNamesIn = (schema: Schema): string[] => [
  ...(schema.kind === 'struct' && schema.form === 'record' ? namesOf(schema.fields) : []),
  ...contentsOf(schema).flatMap(fieldNamesIn),
]

/** The keys in a relation's `json` that may spell fields of some schemas. Spark's parser must be told each beforehand. */
export const keysFor = async (
  session: Inquiry,
  relation: RelationMessage,
  json: string,
  schemas: readonly Schema[],
): Promise<string[]> => {
  const names = [...new Set(schemas.flatMap(fieldNamesIn))]
  if (names.length === 0) return names
  const written = selecting(relation, [`explode(regexp_extract_all(${json}, ${quote(KEY)})) AS key`])
  const others = grouping(filtering(written, `NOT ${isAmong('key', names)}`), ['key'], ['key'])
  const unescaped = selecting(others, [`get_json_object(concat('["', key, '"]'), ${quote('$[0]')}) AS key`])
  // A map's keys may be without number, so only those that are like a name are fetched.
  const loose = names.map(looseName).flatMap(name => [name, name.normalize('NFD')])
  const isAlike = isAmong(`lower(regexp_replace(key, ${quote(String.raw`(?U)[\s_-]`)}, ''))`, loose)
  return [...names, ...(await stringsIn(session, filtering(unescaped, isAlike))).sort()]
}
