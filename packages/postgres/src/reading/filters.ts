// Turns an engine's filters into SQL. The engine filters again, so a condition here may keep more rows than its filter
// does, but never fewer. Where the server's comparison could differ from the engine's, there is no condition.
import { isFineTime } from '@twinframe/core/schema/fine-times'
import { isExact, timeUnitOf, type Schema } from '@twinframe/core/schema/schema'
import type { Value } from '@twinframe/core/schema/value'
import { RANGES } from '@twinframe/io/table/convert'
import type { ColumnFilter } from '@twinframe/io/table/file'
import { textPrinter } from '@twinframe/io/text/print'
import type { Table } from '../catalog/tables'
import { arrayLiteral, type Statement } from '../sql'
import type { SourceColumn } from './source'

/** How the server can compare a column's values with a field's. */
interface Comparison {
  /** The type of the parameters. */
  readonly type: string
  /** The column as it is compared for equality, unless several of its values are read as one; and for order. */
  readonly equated?: string
  readonly ordered: string
  /** Undefined for a value that the server would refuse. */
  readonly spell: (value: Value) => string | undefined
  /** The greatest of the column's values that is read as this one, where there are several. */
  readonly spellMax?: (value: Value) => string | undefined
}

const UUID = /^[\da-f]{8}(-[\da-f]{4}){3}-[\da-f]{12}$/

const timePrinter = (schema: Schema): Comparison['spell'] => {
  const [print, range] = [textPrinter(schema), RANGES[schema.kind]]
  const holds = (value: Value): boolean =>
    range
      ? (value as number) >= range.min && (value as number) <= range.max
      : isFineTime(value as bigint, 'microsecond')
  return value => (holds(value) ? print(value) : undefined)
}

const textComparison = ({ sql, type }: SourceColumn): Comparison => {
  const text = type.kind === 'enum' ? `${sql}::text` : sql
  return {
    type: 'text',
    // Under any collation, text equals itself. Only the order depends on it, and that of "C" is by code point.
    equated: text,
    ordered: `${text} COLLATE "C"`,
    spell: value => ((value as string).includes('\0') ? undefined : (value as string)),
  }
}

const comparisonOf = (column: SourceColumn, wanted: Schema, { isUtf8 }: Table): Comparison | undefined => {
  const { sql, type } = column
  const direct = (name: string, spell: Comparison['spell'] = textPrinter(wanted)): Comparison => ({
    type: name,
    equated: sql,
    ordered: sql,
    spell,
  })
  switch (type.kind) {
    case 'boolean':
      return direct('boolean')
    case 'int2':
    case 'int4':
    case 'int8':
    case 'numeric':
      // An index on integers is of no use in a comparison with a numeric.
      return isExact(wanted)
        ? direct(type.kind === 'numeric' || wanted.kind === 'decimal' ? 'numeric' : 'int8')
        : undefined
    case 'float4':
    case 'float8':
      // There as here, NaN equals itself and is above infinity. A double that is read as a float is rounded.
      return wanted.kind === 'double' || (wanted.kind === 'float' && type.kind === 'float4')
        ? direct('float8', String)
        : undefined
    case 'date':
      return wanted.kind === 'date' ? direct('date', timePrinter(wanted)) : undefined
    case 'timestamp':
    case 'timestamptz': {
      const exact = direct(type.kind, timePrinter(wanted))
      if (timeUnitOf(wanted) === 'microsecond') return exact
      const spellMax: Comparison['spell'] = value => exact.spell(value)?.replace('Z', '999Z')
      return wanted.kind === 'timestamp' ? { ...exact, equated: undefined, spellMax } : undefined
    }
    case 'uuid': {
      const spell: Comparison['spell'] = value => (UUID.test(value as string) ? (value as string) : undefined)
      return wanted.kind === 'string' ? direct('uuid', spell) : undefined
    }
    case 'text':
    case 'enum':
      return wanted.kind === 'string' && isUtf8 ? textComparison(column) : undefined
    default:
      // Among these is `char(n)`, whose padding the server ignores.
      return undefined
  }
}

/** JSON has a null of its own, and a composite is null to the server if all its fields are. */
const UNLIKE_NULLS: readonly string[] = ['json', 'composite', 'array', 'other']

/** The condition that keeps at least the rows that pass the filters. Its text is empty if that is all of them. */
export const conditionFor = (
  filters: readonly ColumnFilter[],
  columns: readonly SourceColumn[],
  table: Table,
): Statement => {
  const values: string[] = []
  const conditions = filters.flatMap(({ column: { position, schema }, isNull, min, max, oneOf }): string[] => {
    const column = columns[position]!
    if (UNLIKE_NULLS.includes(column.type.kind)) return []
    if (isNull) return [`${column.sql} IS NULL`]
    const present = `${column.sql} IS NOT NULL`
    const comparison = comparisonOf(column, schema, table)
    if (!comparison) return [present]

    const { type, equated, ordered, spell, spellMax = spell } = comparison
    const listed = oneOf?.map(spell)
    if (equated && listed?.every(text => text !== undefined))
      return [`${equated} = ANY($${values.push(arrayLiteral(listed))}::${type}[])`]
    const bound = (operator: string, text: string | undefined): string[] =>
      text !== undefined ? [`${ordered} ${operator} $${values.push(text)}::${type}`] : []
    return [
      present,
      ...bound('>=', min === undefined ? min : spell(min)),
      ...bound('<=', max === undefined ? max : spellMax(max)),
    ]
  })
  return { text: conditions.join(' AND '), values }
}
