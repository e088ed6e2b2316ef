// A file's columns, which the compiler cannot know, and the way from them to a codec and to a callback's references.
import * as t from 'io-ts'
import { nullable, type Codec, type Dataset, type Schema, type UntypedColumn } from 'twinframe'
import type { ColumnarURI } from 'twinframe/columnar'
import { typeOf, type ColumnType } from './column-types'

export type Rows = Dataset<ColumnarURI, Record<string, unknown>>

/** A column of single values. A field of a nested record is one too, with a name such as `address.city`. */
export interface Column {
  readonly name: string
  readonly path: readonly string[]
  readonly type: ColumnType
  readonly isNullable: boolean
}

/** Each field of a row that is not itself a record, at any depth. */
export function leavesOf(schema: Schema, path: readonly string[] = []): { path: readonly string[]; schema: Schema }[] {
  if (schema.kind !== 'struct' || schema.form !== 'record') return [{ path, schema }]
  return schema.fields.flatMap(field => leavesOf(field.schema, [...path, field.name]))
}

export const columnsOf = (row: Schema): Column[] =>
  leavesOf(row).flatMap(({ path, schema }) => {
    const type = typeOf(schema)
    return type ? { name: path.join('.'), path, type, isNullable: schema.nullable || path.length > 1 } : []
  })

/** How to build a row's type: as a codec to read with, or as the source of that codec to show. */
export interface RowBuilder<Part> {
  value(type: ColumnType): Part
  record(fields: [name: string, part: Part][]): Part
  nullable(part: Part): Part
}

export function buildRow<Part>(columns: readonly Column[], builder: RowBuilder<Part>, depth = 0): Part {
  const field = (name: string): Part => {
    const within = columns.filter(({ path }) => path[depth] === name)
    const { path, type, isNullable } = within[0]!
    const part = path.length > depth + 1 ? buildRow(within, builder, depth + 1) : builder.value(type)
    return isNullable ? builder.nullable(part) : part
  }
  const names = new Set(columns.map(({ path }) => path[depth]!))
  return builder.record([...names].map(name => [name, field(name)]))
}

export const codecOf = (columns: readonly Column[]) =>
  buildRow<t.Mixed>(columns, {
    value: type => type.codec,
    record: fields => t.type(Object.fromEntries(fields)),
    nullable,
  }) as Codec<Record<string, unknown>>

/** A column of the row that a callback is given. The verb checks what is done with it. */
export const reference = (row: unknown, { path }: Column): UntypedColumn =>
  path.reduce((record, name) => (record as Record<string, unknown>)[name], row) as UntypedColumn
