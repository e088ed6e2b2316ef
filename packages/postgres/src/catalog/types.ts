// This folder asks the server what its tables and types are like.
import { arrayLiteral, type Statement } from '../sql'
import type { Ask } from '../session/session'

/** The built-in types that are treated in a way of their own, by their OIDs, which never change. */
const BUILT_IN = {
  16: 'boolean',
  17: 'bytea',
  20: 'int8',
  21: 'int2',
  23: 'int4',
  25: 'text',
  114: 'json',
  700: 'float4',
  701: 'float8',
  790: 'money',
  1042: 'char',
  1043: 'text',
  1082: 'date',
  1114: 'timestamp',
  1184: 'timestamptz',
  1700: 'numeric',
  2249: 'composite',
  2950: 'uuid',
  3802: 'json',
} as const

export type ScalarKind = (typeof BUILT_IN)[keyof typeof BUILT_IN] | 'enum' | 'other'

/** A column's type. A domain is replaced by its base. */
export type PostgresType = {
  readonly oid: number
  /** What messages call it. */
  readonly name: string
  /** What is written in brackets after it, in the server's encoding; or -1. */
  readonly modifier: number
} & ({ readonly kind: ScalarKind } | { readonly kind: 'array'; readonly element: PostgresType })

/** A statement's rows as objects. A number in them must be cast to `int8` if it is an OID. */
export const selectObjects = async <Row>(ask: Ask, { text, values }: Statement): Promise<Row[]> => {
  const { rows } = await ask({ text: `SELECT to_json(found) FROM (${text}) AS found`, values })
  return rows.map(([json]) => JSON.parse(json!) as Row)
}

interface TypeRow {
  readonly oid: number
  readonly name: string
  readonly typtype: string
  readonly typtypmod: number
  /** A domain's base, or an array's element. Otherwise it is 0. */
  readonly inner: number
}

/** `int2vector` and its like have elements too, but are not what `element[]` names. */
const TYPE_ROWS = `SELECT t.oid::int8, format_type(t.oid, NULL) AS name, t.typtype, t.typtypmod,
    coalesce(element.oid, t.typbasetype)::int8 AS inner
  FROM pg_catalog.pg_type t
  LEFT JOIN pg_catalog.pg_type element ON element.oid = t.typelem AND element.typarray = t.oid
  WHERE t.oid = ANY($1::oid[])`

const kindOf = ({ oid, name, typtype }: TypeRow): ScalarKind => {
  if (oid in BUILT_IN) return BUILT_IN[oid as keyof typeof BUILT_IN]
  if (typtype === 'e') return 'enum'
  return typtype === 'c' || /(^|\.)hstore$/.test(name) ? 'composite' : 'other'
}

export const resolveTypes = async (
  ask: Ask,
  columns: readonly Pick<PostgresType, 'oid' | 'modifier'>[],
): Promise<PostgresType[]> => {
  const known = new Map<number, TypeRow>()
  for (let wanted = columns.map(({ oid }) => oid); wanted.length > 0;) {
    const rows = await selectObjects<TypeRow>(ask, { text: TYPE_ROWS, values: [arrayLiteral(wanted.map(String))] })
    for (const row of rows) known.set(row.oid, row)
    wanted = rows.map(({ inner }) => inner).filter(oid => oid !== 0 && !known.has(oid))
  }
  const resolve = (oid: number, modifier: number): PostgresType => {
    const row = known.get(oid)!
    if (row.typtype === 'd') return resolve(row.inner, row.typtypmod)
    const type = { oid, name: row.name, modifier }
    if (row.inner === 0) return { ...type, kind: kindOf(row) }
    const element = resolve(row.inner, modifier)
    // The elements of an array of a domain over an array are known only by their text.
    return { ...type, kind: 'array', element: element.kind === 'array' ? { ...element, kind: 'other' } : element }
  }
  return columns.map(({ oid, modifier }) => resolve(oid, modifier))
}

/** The digits of a `numeric(precision, scale)`. The scale has 11 bits, and may be negative. */
export const numericDigitsOf = ({ kind, modifier }: PostgresType): { precision: number; scale: number } | undefined =>
  kind === 'numeric' && modifier >= 0
    ? { precision: (modifier - 4) >> 16, scale: ((modifier - 4) << 21) >> 21 }
    : undefined
