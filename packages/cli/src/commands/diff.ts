// Compares two files by key. The changes are streamed past once, and only their counts and a few samples are kept.
import { changesBetween, sameness } from '@twinframe/core/analysis/diff'
import { unknownName } from '@twinframe/core/columns/suggestions'
import { counted, describeCount } from '@twinframe/core/counts'
import { Dataset } from '@twinframe/core/dataset/dataset'
import { project, readable, RELATION, type Relation } from '@twinframe/core/dataset/relation'
import { call } from '@twinframe/core/dataset/rows'
import { formatTable } from '@twinframe/core/dataset/table'
import { ownColumns } from '@twinframe/core/dataset/verbs/columns'
import { valueReader } from '@twinframe/core/engine/column-data'
import type { Origin } from '@twinframe/core/errors'
import { record, type NamedExpression } from '@twinframe/core/expression/build'
import type { Expression } from '@twinframe/core/expression/expression'
import { DOUBLE, INT, STRING } from '@twinframe/core/functions/declaration'
import { showWhole } from '@twinframe/core/functions/text'
import { describeSchema } from '@twinframe/core/schema/describe'
import {
  fieldIndex,
  fineTimeSchema,
  isNumber,
  orNull,
  partsOf,
  recordSchema,
  timeUnitOf,
  type Schema,
  type StructType,
} from '@twinframe/core/schema/schema'
import type { Value } from '@twinframe/core/schema/value'
import { shownPath } from '@twinframe/io/bytes/address'
import { readFile } from '@twinframe/io/datasets/read'
import type { URIS } from 'fp-ts/HKT'
import { refuseClashes } from '../files/clashes'
import { fileUseOf, readingOf } from '../files/reading'
import { inputTableAt, readTable } from '../files/tables'
import { splitAssignment } from '../pipeline/assignment'
import { withEngines, type Engine } from '../pipeline/engines'
import type { Context } from '../request/context'
import { CommandError } from '../request/exit-code'
import { READER_FLAGS, type ReaderFlags } from '../request/reader-flags'
import type { Flags } from '../request/request'

const SIDES = ['before', 'after'] as const

const ORIGIN: Origin = { verb: 'diff', site: () => undefined }

/** How many columns the table of the most changed ones has. */
const MOST_COLUMNS = 10

type Pair<T> = readonly [before: T, after: T]

type Row = readonly Value[]

/** The flags for one side: those that name no side, and then its own, which so prevail. */
const flagsFor = (side: string, flags: ReaderFlags): ReaderFlags =>
  Object.fromEntries(
    READER_FLAGS.map(({ name }) => {
      const given = (flags[name] ?? []).map(text => {
        const [owner, value] = splitAssignment(text, SIDES)
        if (owner === undefined || owner === 'before' || owner === 'after') return { owner, value }
        throw new CommandError('usage', `there is no side "${owner}": write before=value or after=value`)
      })
      return [
        name,
        [undefined, side].flatMap(wanted => given.filter(({ owner }) => owner === wanted).map(({ value }) => value)),
      ]
    }),
  )

async function read(engine: Engine, path: string, flags: ReaderFlags, context: Context): Promise<Relation<URIS>> {
  const table = inputTableAt([path])
  if (table) return (await readTable(engine, table, flags, context))[RELATION]
  const { source, options } = await readingOf([path], flags, context)
  return (await readFile(engine, source, options))[RELATION]
}

/** The finer of two types of time, if one of them is finer than a millisecond. */
const finerTime = (sides: Pair<Expression>): Schema | undefined => {
  const units = sides.map(({ schema }) => timeUnitOf(schema))
  const areTimes = sides.every(({ schema }, side) => units[side] ?? ['date', 'timestamp'].includes(schema.kind))
  const finer = (['nanosecond', 'microsecond'] as const).find(unit => units.includes(unit))
  return areTimes && finer ? fineTimeSchema(finer) : undefined
}

/**
 * Files' types are inferred or differ by format, so two that do not mix are compared as the finer time, as doubles or
 * else as text.
 */
const comparable = ([before, after]: Pair<Expression>): { pair: Pair<Expression>; as?: string } => {
  if (sameness(before, after, ORIGIN)) return { pair: [before, after] }
  const time = finerTime([before, after])
  const areNumbers = [before, after].every(({ schema }) => isNumber(schema) && !timeUnitOf(schema))
  const [target, as] = time ? [time, describeSchema(time)] : areNumbers ? [DOUBLE, 'doubles'] : [STRING, 'text']
  const converted = (value: Expression): Expression =>
    partsOf(value.schema).length > 0 || value.schema.kind === 'struct'
      ? call('toJson', [value], ORIGIN)
      : call('castOrFail', [value], ORIGIN, { target })
  return { pair: [converted(before), converted(after)], as }
}

/** Both sides with the same columns in the same order, and what was set aside to make them so. */
function align(sides: Pair<Relation<URIS>>, { on = [], ignore = [] }: Flags['diff'], context: Context) {
  const [before, after] = sides.map(
    rows => new Map(ownColumns(rows, ORIGIN).map(({ name, expression }) => [name, expression])),
  ) as [Map<string, Expression>, Map<string, Expression>]
  const all = [...new Set([...before.keys(), ...after.keys()])]
  const refuseUnknown = (flag: string, names: readonly string[], known: readonly string[]): void => {
    const stranger = names.find(name => !known.includes(name))
    if (stranger !== undefined) throw new CommandError('usage', `${flag}: ${unknownName(stranger, known).message}`)
  }
  refuseUnknown('--ignore', ignore, all)
  refuseUnknown('--on, in the first file', on, [...before.keys()])
  refuseUnknown('--on, in the second file', on, [...after.keys()])

  const wanted = all.filter(name => on.includes(name) || !ignore.includes(name))
  const columns: Pair<NamedExpression[]> = [[], []]
  for (const name of wanted.filter(name => before.has(name) && after.has(name))) {
    const given = [before.get(name)!, after.get(name)!] as const
    const { pair, as } = comparable(given)
    const [was, is] = given.map(({ schema }) => describeSchema({ ...schema, nullable: false }))
    if (as) context.warn(`${name} is ${was} before and ${is} after, so it is compared as ${as}`)
    pair.forEach((expression, side) => columns[side]!.push({ name, expression }))
  }
  return {
    before: project(sides[0], record(columns[0]), ORIGIN),
    after: project(sides[1], record(columns[1]), ORIGIN),
    removedColumns: wanted.filter(name => !after.has(name)),
    addedColumns: wanted.filter(name => !before.has(name)),
  }
}

type Change = readonly [change: 'added' | 'removed' | 'changed', before: Row, after: Row, columns: readonly string[]]

async function tally(changes: Relation<URIS>, most: number, context: Context) {
  const counts = { added: 0, removed: 0, changed: 0 }
  const samples: Record<Change[0], Change[]> = { added: [], removed: [], changed: [] }
  const byColumn = new Map<string, number>()
  for await (const { data, length } of changes.engine.batches(readable(changes), context.watch)) {
    const rowAt = valueReader(data, changes.schema)
    for (let position = 0; position < length; position++) {
      const row = rowAt(position) as unknown as Change
      const [change, , , columns] = row
      if (counts[change]++ < most) samples[change].push(row)
      for (const name of columns) byColumn.set(name, (byColumn.get(name) ?? 0) + 1)
    }
  }
  return { counts, samples, byColumn }
}

const columnsTable = (byColumn: ReadonlyMap<string, number>): string => {
  const ranked = [...byColumn].sort(([, a], [, b]) => b - a)
  const schema = recordSchema([
    { name: 'column', schema: STRING },
    { name: 'rows', schema: INT },
  ])
  const rest =
    ranked.length > MOST_COLUMNS ? `\n${counted(ranked.length - MOST_COLUMNS, 'other column')} changed too.` : ''
  return `The columns that changed most:\n${formatTable(schema, ranked.slice(0, MOST_COLUMNS))}${rest}`
}

/** A line for each cell that changed. Values are shown whole, and text in quotes, since the difference may be a last space. */
const cellsTable = (rows: readonly Change[], before: StructType, after: StructType, on: readonly string[]): string => {
  const keys = on.map(name => fieldIndex(before, name))
  const text = ['column', 'before', 'after'].map(name => ({ name, schema: orNull(STRING) }))
  const cell = (row: Row, { fields }: StructType, at: number): Value =>
    row[at] === null ? null : showWhole(row[at]!, fields[at]!.schema)
  const lines = rows.flatMap(([, old, now, columns]) =>
    columns.map(name => {
      const at = fieldIndex(before, name)
      return [...keys.map(key => old[key]!), name, cell(old, before, at), cell(now, after, at)]
    }),
  )
  return formatTable(recordSchema([...keys.map(key => before.fields[key]!), ...text]), lines, { width: Infinity })
}

export async function diff(paths: readonly string[], flags: Flags['diff'], context: Context): Promise<void> {
  if (paths.length !== 2)
    throw new CommandError('usage', `diff takes two files, but got ${paths.length}; put a glob in quotes`)
  const on = [...new Set(flags.on)]
  if (on.length === 0) throw new CommandError('usage', 'say which columns tell the rows apart: --on id')
  if (flags.engine && flags.engine.length > 1) throw new CommandError('usage', 'diff takes one --engine')
  const own = SIDES.map(side => flagsFor(side, flags))
  await refuseClashes(SIDES.map((name, side) => fileUseOf(name, [paths[side]!], own[side]!)))

  await withEngines(flags, context, async ([engine]) => {
    const sides = [
      await read(engine, paths[0]!, own[0]!, context),
      await read(engine, paths[1]!, own[1]!, context),
    ] as const
    const { before, after, removedColumns, addedColumns } = align(sides, flags, context)
    const names = SIDES.map((name, side) => (inputTableAt([paths[side]!]) ? name : shownPath(paths[side]!))) as [
      string,
      string,
    ]
    const changes = changesBetween(
      before,
      after,
      on.map(name => ({ left: name, right: name })),
      ORIGIN,
      names,
    )
    const { counts, samples, byColumn } = await tally(changes, flags.rows, context)
    const { added, removed, changed } = counts
    const unchanged = (await new Dataset(sides[0]).count(context.watch)) - removed - changed

    const sample = (change: Change[0], table: (rows: readonly Change[]) => string): string[] => {
      const { length } = samples[change]
      const heading = length < counts[change] ? `The first of the ${change} rows` : `The ${change} rows`
      return length > 0 ? [`${heading}:\n${table(samples[change])}`] : []
    }
    const summary = [
      Object.entries({ added, removed, changed, unchanged })
        .map(([word, count]) => `${describeCount(count)} ${word}`)
        .join(', '),
      ...(addedColumns.length > 0 ? [`Columns added: ${addedColumns.join(', ')}`] : []),
      ...(removedColumns.length > 0 ? [`Columns removed: ${removedColumns.join(', ')}`] : []),
    ]
    const sections = [
      `Rows: ${summary.join('\n')}`,
      ...(changed > 0 ? [columnsTable(byColumn)] : []),
      ...sample('changed', rows => cellsTable(rows, before.schema as StructType, after.schema as StructType, on)),
      ...sample('added', rows =>
        formatTable(
          after.schema,
          rows.map(row => row[2]),
        ),
      ),
      ...sample('removed', rows =>
        formatTable(
          before.schema,
          rows.map(row => row[1]),
        ),
      ),
    ]
    context.print(sections.join('\n\n'))
    if (added + removed + changed + addedColumns.length + removedColumns.length > 0)
      throw new CommandError('failedCheck', `${names[0]} and ${names[1]} differ`)
  })
}
