import type { StructType } from '@twinframe/core/schema/schema'
import { looseName } from '@twinframe/io/table/names'
import { identifier } from '../sql/literals'
import type { Whole } from '../sql/term'

/** The found names that spell a record's field, as `ship_to` does `shipTo`, its own first. None serves two fields. */
export const spellingsOf = (name: string, { fields }: StructType, found: readonly string[]): string[] => {
  const ownerOf = (one: string) =>
    fields.find(field => field.name === one) ?? fields.find(field => looseName(field.name) === looseName(one))
  return [...found.filter(one => one === name), ...found.filter(one => one !== name && ownerOf(one)?.name === name)]
}

/** A field of a JSON object that was read under each spelling. `path` leads to the object, unless that is the row. */
export const underAnySpelling = ({ fields }: StructType, to: StructType, name: string, path = ''): Whole => {
  const found = fields.map(field => field.name)
  const parts = spellingsOf(name, to, found).map(spelling => path + identifier(spelling))
  return {
    schema: fields[found.indexOf(name)]!.schema,
    sql: parts.length > 1 ? `coalesce(${parts.join(', ')})` : parts[0]!,
  }
}
