import type { URIS } from 'fp-ts/HKT'
import { methods } from '../columns/column'
import { isCallback } from '../columns/selectors'
import type { Bare, Column, Ref, Typed } from '../columns/types'
import { Dataset } from '../dataset/dataset'
import { isDataset } from '../dataset/internal'
import { RELATION, nameOrValue, originOf, project, requireRecord, resolve } from '../dataset/relation'
import { where } from '../dataset/verbs/columns'
import type { RunOptions } from '../engine/computation-engine'
import { plain } from '../functions/coercion'
import type { Codec } from '../schema/codecs'
import { printable } from '../printable'
import { describeSchema } from '../schema/describe'
import type { Field, Schema } from '../schema/schema'
import { dynamicBuilder } from './columns'

/** A name or a column of any type that can be cast to a boolean, or a callback that gives one. */
type Test<A> = string | Typed<unknown> | ((row: Ref<A>) => Typed<unknown>)

/** A verb that takes its dataset first, or without one gives a step for `pipe`. */
interface FilterVerb {
  <F extends URIS, A>(dataset: Dataset<F, A>, test: Test<A>): Dataset<F, A>
  (test: string | Typed<unknown>): <F extends URIS, A>(dataset: Dataset<F, A>) => Dataset<F, A>
}

const filterVerb = (verb: string, wanted: boolean): FilterVerb => {
  const keep = (dataset: Dataset<URIS, unknown>, test: unknown) => {
    const build = dynamicBuilder(verb)
    const condition = (row: never) => {
      const truth = build.condition(isCallback(test) ? test(row) : test)
      return wanted ? truth : build.call('not', [truth])
    }
    return new Dataset(where(dataset[RELATION], condition, originOf(verb)))
  }
  return ((first: unknown, test?: unknown) =>
    isDataset(first) ? keep(first, test) : (dataset: Dataset<URIS, unknown>) => keep(dataset, first)) as FilterVerb
}

/** Keeps the rows in which a column, cast to a boolean, is true. A number is true unless it is zero. */
export const filter = filterVerb('filter', true)

/** Keeps the rows in which a column, cast to a boolean, is false. Like `filter`, it drops those in which it is null. */
export const remove = filterVerb('remove', false)

interface Typing {
  <F extends URIS, A, B>(dataset: Dataset<F, A>, codec: Codec<B>): Dataset<F, B>
  <B>(column: string | Typed<unknown>, codec: Codec<B>): Column<Bare<B>>
  <B>(codec: Codec<B>): <F extends URIS, A>(dataset: Dataset<F, A>) => Dataset<F, B>
}

const typedAs = (subject: unknown, codec: Codec): unknown =>
  isDataset(subject) ? subject.asTyped(codec) : methods.asTyped(dynamicBuilder('asTyped'), subject, codec)

/** Crosses back to the typed layer, with a check. Given only a codec, it gives a step for `pipe`. */
export const asTyped = ((first: unknown, codec?: Codec) =>
  codec ? typedAs(first, codec) : (subject: unknown) => typedAs(subject, first as Codec)) as Typing

/** The names of a dataset's columns, in order. */
export const columns = <F extends URIS, A>({ schema }: Dataset<F, A>): string[] =>
  requireRecord(schema, originOf('columns')).map(({ name }) => name)

/** The values of one column. */
export const collectColumn = <F extends URIS, A>(
  dataset: Dataset<F, A>,
  column: string | Typed<unknown>,
  options?: RunOptions,
): Promise<unknown[]> => {
  const [origin, rows] = [originOf('collectColumn'), dataset[RELATION]]
  return new Dataset(
    project(
      rows,
      resolve(rows, origin, resolver => nameOrValue(resolver, column)),
      origin,
    ),
  ).collect(options)
}

const branchesOf = (schema: Schema): readonly Field[] => {
  if (schema.custom) return []
  if (schema.kind === 'struct') return schema.fields
  if (schema.kind === 'map')
    return [
      { name: 'key', schema: schema.key },
      { name: 'value', schema: schema.value },
    ]
  return schema.kind === 'array' && schema.form === 'array' ? [{ name: 'element', schema: schema.element }] : []
}

const treeLines = (fields: readonly Field[], indent: string): string[] =>
  fields.flatMap(({ name, schema }) => {
    const branches = branchesOf(schema)
    const type = branches.length > 0 ? schema.kind : describeSchema({ ...plain(schema), custom: schema.custom })
    return [
      `${indent}|-- ${printable(name)}: ${type} (nullable = ${schema.nullable})`,
      ...treeLines(branches, `${indent}|    `),
    ]
  })

/** A dataset's schema as a tree, with a line for each column and each part of one. */
export const schemaTree = <F extends URIS, A>({ schema }: Dataset<F, A>): string =>
  ['root', ...treeLines(schema.kind === 'struct' ? schema.fields : [{ name: 'value', schema }], ' ')].join('\n')

/** Prints `schemaTree`. */
export const printSchema = <F extends URIS, A>(dataset: Dataset<F, A>): void => console.log(schemaTree(dataset))
