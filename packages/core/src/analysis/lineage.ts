// This folder is for understanding a pipeline and changing it, on every engine alike. `lineage` reads the plan that core
// keeps of a dataset, `trace` runs that plan again with some rows marked, and `diffRows` compares two results.
import type { URIS } from 'fp-ts/HKT'
import type { Dataset } from '../dataset/dataset'
import { isDataset } from '../dataset/internal'
import { inputsThroughCaches, type OwnPlan } from '../dataset/plan'
import { describeArgument, mistake, originOf, RELATION } from '../dataset/relation'
import { optionsOf } from '../dataset/verbs/options'
import { describeOrigin, type Origin } from '../errors'
import type { Expression, PlainFunction } from '../expression/expression'
import { isGuard } from '../expression/traverse'
import { foldGraph, postOrder } from '../graph'
import { describePath } from '../schema/misfit'
import type { Schema, StructType } from '../schema/schema'
import { isRecord } from '../schema/user-value'
import { causesOf, CONSTANT, fieldOf, follower, ofCall, oneOf, opaque, structOf, swayed } from './provenance'
import type { Cause, Causes, Provenance, SourceField } from './provenance'

/** A column of a source. A field inside one has its path, such as `address.city`. */
export interface SourceColumn {
  /** The name that the source was given, or else its file, its table or the line that made it. */
  readonly source: string
  /** The column's name or path. */
  readonly column: string
}

/** A way in which a column decides which rows there are, or their order. */
export type RowUse = 'filter' | 'join' | 'group' | 'explode' | 'order'

/** Where one column of a result comes from. */
export interface ColumnLineage {
  /** The column's name in the result. */
  readonly name: string
  /** The source columns that its values are computed with. */
  readonly from: readonly SourceColumn[]
  /** The plain functions on the way, by verb and line. Each is taken to read all that it is given. */
  readonly opaque: readonly string[]
}

/** The source columns behind a dataset. */
export interface Lineage {
  /** One for each column of the result, in order. */
  readonly columns: readonly ColumnLineage[]
  /** What decides which rows there are and their order, and so bears on every column. */
  readonly rows: {
    readonly from: readonly (SourceColumn & { readonly uses: readonly RowUse[] })[]
    readonly opaque: readonly string[]
  }
}

const USES: readonly RowUse[] = ['filter', 'join', 'group', 'explode', 'order']

type Path = readonly (string | number)[]

const nameOf = (path: Path): string =>
  path.length === 1 && typeof path[0] === 'string' ? path[0] : describePath(path) || 'value'

const pathInto = ({ form, fields }: StructType, path: Path, index: number): Path =>
  form === 'box' ? path : [...path, form === 'tuple' ? index : fields[index]!.name]

/** A source's row. Each of its fields joins `listed`, which so has the order in which to report them. */
const sourceRow = (source: string, row: Schema, listed: SourceField[]): Provenance => {
  const valueAt = (schema: Schema, path: Path, parent?: SourceField): Provenance => {
    const own: SourceField = { source, column: nameOf(path), parent }
    listed.push(own)
    if (schema.kind !== 'struct') return { whole: new Set([own]) }
    const fields = schema.fields.map((part, index) => valueAt(part.schema, pathInto(schema, path, index), own))
    return { whole: new Set(schema.nullable ? [own] : []), fields }
  }
  return valueAt(row, [])
}

/** The row that a step gives. `note` is told of the values by which the step chooses its rows. */
const rowOf = (
  { step, operation }: OwnPlan,
  inputs: readonly Provenance[],
  note: (use: RowUse, causes: Causes) => void,
): Provenance => {
  const row = inputs[0]!
  const follow = follower(inputs)
  const causes = (expressions: readonly Expression[]): Causes => causesOf(expressions.map(follow))
  switch (step) {
    case 'select':
      return follow(operation.expression)
    case 'where':
      // A guard keeps every row, or else fails.
      if (!isGuard(operation.condition)) note('filter', causes([operation.condition]))
      return row
    case 'map':
      return opaque(operation.fn, inputs)
    case 'flatMap': {
      const result = opaque(operation.fn, inputs)
      note('explode', result.whole)
      return result
    }
    case 'explode': {
      const { collection } = operation
      const elements = follow(collection)
      const length = collection.kind === 'call' && collection.name === 'array' ? CONSTANT : { whole: elements.whole }
      note('explode', length.whole)
      return structOf([row, length, elements])
    }
    case 'join': {
      const { type, keys, residual, asOf } = operation
      const pairs = asOf ? [...keys, asOf] : keys
      const followRight = follower([inputs[1]!])
      note('join', causesOf(pairs.flatMap(({ left, right }) => [follow(left), followRight(right)])))
      if (residual) note('join', causes([residual]))
      return type === 'semi' || type === 'anti' ? row : structOf(inputs)
    }
    case 'aggregate':
      note('group', causes(operation.keys))
      return structOf([...operation.keys.map(follow), ...operation.aggregates.map(call => ofCall(call, follow))])
    case 'groupByKey': {
      const keys = operation.keys.map((key, index) => follower([inputs[index]!])(key))
      note('group', causesOf(keys))
      if (operation.mode === 'reduce') return structOf([keys[0]!, opaque(operation.fn, inputs)])
      const result = opaque(operation.fn, [...keys, ...inputs])
      if (operation.mode === 'flatMap') note('explode', result.whole)
      return result
    }
    case 'window': {
      // A window leaves the rows as they are, so its keys bear on its own results alone.
      const window = causes([...operation.partitionBy, ...operation.orderBy.map(key => key.expression)])
      return structOf([row, structOf(operation.calls.map(call => swayed(ofCall(call, follow), window)))])
    }
    case 'orderBy':
      note('order', causes(operation.keys.map(key => key.expression)))
      return row
    case 'union':
      return oneOf(inputs)
    default:
      return row
  }
}

/** A record's fields. A tuple is spread down to its records, as in a table that `show` prints. */
const columnsOf = (schema: Schema, value: Provenance, path: Path): { name: string; value: Provenance }[] =>
  schema.kind === 'struct'
    ? schema.fields.flatMap((part, index) => {
        const [inner, at] = [fieldOf(value, index), pathInto(schema, path, index)]
        return schema.form === 'record' ? [{ name: nameOf(at), value: inner }] : columnsOf(part.schema, inner, at)
      })
    : [{ name: nameOf(path), value }]

/** The steps at which to stop, with what to call each: those given, and otherwise the plan's own sources. */
const sourcesOf = (plan: OwnPlan, given: ReadonlyMap<OwnPlan, string>): Map<OwnPlan, string> => {
  const steps = postOrder([plan], step => (given.has(step) ? [] : inputsThroughCaches(step)))
  const labels = new Map(
    steps.flatMap(({ inputs, operation: { origin } }) => (origin.label ? [[inputs[0], origin.label]] : [])),
  )
  const names = new Map<OwnPlan, string>()
  const taken = new Map([...given.values()].map(name => [name, 1]))
  for (const step of steps) {
    if (given.has(step)) names.set(step, given.get(step)!)
    else if (step.step === 'held' && !step.operation.held.cached) {
      const name = labels.get(step) ?? step.operation.held.description ?? describeOrigin(step.operation.origin)
      const count = taken.set(name, (taken.get(name) ?? 0) + 1).get(name)!
      names.set(step, count === 1 ? name : `${name} #${count}`)
    }
  }
  return names
}

const isFunction = (cause: Cause): cause is PlainFunction => 'apply' in cause

const functionsIn = (causes: Iterable<Cause>): string[] => [
  ...new Set([...causes].filter(isFunction).map(({ origin }) => describeOrigin(origin))),
]

/** The fields among some causes. A struct goes without saying where one of its own fields is there. */
const fieldsIn = (causes: Causes): SourceField[] => {
  const fields = [...causes].filter((cause): cause is SourceField => !isFunction(cause))
  const implied = new Set<SourceField>()
  for (const field of fields) for (let { parent } = field; parent; parent = parent.parent) implied.add(parent)
  return fields.filter(field => !implied.has(field))
}

const planOf = (dataset: unknown, what: string, origin: Origin): OwnPlan => {
  if (isDataset(dataset)) return dataset[RELATION].plan
  throw mistake(origin, `${what} must be a dataset, but it is ${describeArgument(dataset)}`)
}

/**
 * The source columns behind each column of a dataset, and apart from them those that filter, join, group or sort its
 * rows. It reads no data. `sources` names the datasets at which to stop, such as a pipeline's inputs.
 *
 * @example lineage(report, { sources: { orders, customers } }).columns
 */
export const lineage = <F extends URIS, A>(
  rows: Dataset<F, A>,
  options: { readonly sources?: Readonly<Record<string, Dataset<F, unknown>>> } = {},
): Lineage => {
  const origin = originOf('lineage')
  const plan = planOf(rows, 'the first argument', origin)
  const { sources = {} } = optionsOf(options, ['sources'], origin)
  if (!isRecord(sources) || isDataset(sources)) throw mistake(origin, 'sources must be { name: dataset }')
  const given = Object.entries(sources).map(
    ([name, source]) => [planOf(source, `the source ${JSON.stringify(name)}`, origin), name] as const,
  )
  const names = sourcesOf(plan, new Map(given))

  const listed: SourceField[] = []
  const used = new Map(USES.map(use => [use, new Set<Cause>()]))
  const note = (use: RowUse, causes: Causes): void => causes.forEach(cause => used.get(use)!.add(cause))
  const row = foldGraph<OwnPlan, Provenance>(
    plan,
    step => (names.has(step) ? [] : inputsThroughCaches(step)),
    (step, inputs) =>
      names.has(step) ? sourceRow(names.get(step)!, step.operation.schema, listed) : rowOf(step, inputs, note),
  )

  const places = new Map(listed.map((field, place) => [field, place]))
  const inOrder = (fields: Iterable<SourceField>): SourceField[] =>
    [...fields].sort((a, b) => places.get(a)! - places.get(b)!)
  const uses = new Map<SourceField, RowUse[]>()
  for (const [use, causes] of used)
    for (const field of fieldsIn(causes)) uses.set(field, [...(uses.get(field) ?? []), use])
  return {
    columns: columnsOf(rows.schema, row, []).map(({ name, value }) => {
      const causes = causesOf([value])
      return {
        name,
        from: inOrder(fieldsIn(causes)).map(({ source, column }) => ({ source, column })),
        opaque: functionsIn(causes),
      }
    }),
    rows: {
      from: inOrder(uses.keys()).map(field => ({ source: field.source, column: field.column, uses: uses.get(field)! })),
      opaque: functionsIn([...used.values()].flatMap(causes => [...causes])),
    },
  }
}
