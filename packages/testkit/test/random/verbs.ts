import { bareSchema } from '@twinframe/core/columns/lookup'
import { recordFields } from '@twinframe/core/dataset/relation'
import { INT } from '@twinframe/core/functions/declaration'
import type { Schema } from '@twinframe/core/schema/schema'
import { nameCode, toCode } from '../../src/rows/code'
import { aggregateCall, resultsCode, windowCall } from './aggregates'
import { list, render, text, type Code } from './code'
import type { Dice } from './dice'
import { codesOf, Expressions, fits, references, type Term } from './expressions'
import { codecCode, fieldNames } from './schemas'
import { spell } from './vocabulary'

/** The dataset that a step is being added to, which its code calls `self`. */
export interface Stage {
  readonly dice: Dice
  readonly schema: Schema
  /** Expressions over its row, `r`. */
  readonly rows: Expressions
  /** The values that an expression has in it. */
  readonly valuesOf: (code: Code) => unknown[]
  /** Another dataset, of any type. */
  readonly other: () => Term
  /** A dataset of the same type. */
  readonly sibling: () => Code
  /** What must come before a verb whose result shows the order of its input. */
  readonly settle: (isNeeded?: boolean) => string
}

/** A verb's call, or undefined if the verb does not suit the rows. */
export type Verb = (stage: Stage) => Code | undefined

const recordCode = (dice: Dice, terms: readonly Term[]): Code => {
  const names = fieldNames(dice, terms.length)
  return text`({ ${list(terms.map(({ code }, index) => text`${nameCode(names[index]!)}: ${code}`))} })`
}

const key = ({ dice, rows }: Stage): Term => rows.any(dice.pick([0, 0, 0, 1, 2]))
const keysCode = (stage: Stage, min: number, max: number): Code =>
  text`r => ${recordCode(
    stage.dice,
    stage.dice.several(min, max, () => key(stage)),
  )}`

const sortKey = (dice: Dice, { code, schema }: Term): Code => {
  const direction = dice.pick(['asc()', 'desc()', "asc({ nulls: 'first' })", "desc({ nulls: 'first' })"])
  return schema.kind === 'struct' ? text`struct(${code}).${direction}` : text`${code}.${direction}`
}

const sortKeys = (stage: Stage): Code =>
  text`r => [${list(stage.dice.several(1, 3, () => sortKey(stage.dice, key(stage))))}]`

/** For a verb that takes the names of a record's fields. */
const byName =
  (verb: (stage: Stage, name: string) => Code): Verb =>
  stage => {
    const fields = recordFields(stage.schema)
    return fields?.length ? verb(stage, stage.dice.pick(fields).name) : undefined
  }

const withSelf = (call: Code): Code => text`.pipe(self => self${call})`

/** A step whose guard fails is not taken, so those that remain check that a guard changes nothing. */
const guards = (dice: Dice): object => ({
  ...(dice.chance(0.25) && { expect: dice.pick(['one-to-one', 'many-to-one', 'one-to-many']) }),
  ...(dice.chance(0.15) && { unmatched: 'error' }),
})

const join =
  (verb: string): Verb =>
  ({ dice, schema, other, settle }) => {
    const right = other()
    const [ours, theirs] = [references('l', schema), references('r', right.schema)]
    const [onLeft, onRight, onBoth] = [ours, theirs, [...ours, ...theirs]].map(scope => new Expressions(dice, scope))
    const comparison = (...relations: string[]): Code => {
      const shared = ours.filter(term => theirs.some(({ schema: type }) => fits(type, term.schema)))
      const left = shared.length > 0 && dice.chance(0.8) ? dice.pick(shared) : onLeft.any(1)
      const pair = [left, onRight.of(left.schema, dice.pick([0, 0, 0, 1]))]
      return text`call('${dice.pick(relations)}', [${codesOf(dice.chance(0.8) ? pair : pair.reverse())}])`
    }
    const isAsOf = verb === 'asOfJoin'
    const inequality = (): Code => comparison('lt', 'lte', 'gt', 'gte')
    const conditions = [
      ...dice.several(dice.chance(0.7) ? 1 : 0, dice.pick([1, 1, 2]), () => comparison('eq', 'eq', 'eqNullSafe')),
      ...(isAsOf ? [inequality()] : dice.chance(0.3) ? dice.several(1, 2, inequality) : []),
      ...(dice.chance(0.3) ? [dice.pick(isAsOf ? [onLeft, onRight] : [onLeft, onRight, onBoth]).condition(1)] : []),
    ]
    const ordered = dice.chance(0.8) ? conditions : conditions.reverse()
    const options = toCode({ ...guards(dice), ...(isAsOf && dice.chance(0.4) && { within: dice.pick([0, 2, 1e6]) }) })
    return withSelf(text`.${verb}(${right.code}${settle(isAsOf)}, (l, r) => and(${list(ordered)}), ${options})`)
  }

/** Pairs of fields that can be compared, one of each side's. */
const flatJoin: Verb = ({ dice, schema, other }) => {
  const right = other()
  const [ours = [], theirs = []] = [schema, right.schema].map(recordFields)
  const pairs = ours.flatMap(a => theirs.filter(b => fits(a.schema, b.schema)).map(b => [a.name, b.name]))
  if (pairs.length === 0) return undefined
  const on = Object.fromEntries(dice.several(1, dice.pick([1, 1, 2]), () => dice.pick(pairs)))
  const options = { on, how: dice.pick(['inner', 'left', 'right', 'full']), suffix: '_r', ...guards(dice) }
  return withSelf(text`.join(${right.code}, ${toCode(options)})`)
}

const withSibling =
  (verb: string): Verb =>
  ({ sibling }) =>
    withSelf(text`.${verb}(${sibling()})`)

const aggregating =
  (grouping: (stage: Stage) => Code): Verb =>
  stage => {
    const calls = stage.dice.several(1, 4, () => aggregateCall(stage.rows))
    const settled = stage.settle(calls.some(call => call.showsOrder))
    return text`${settled}${grouping(stage)}.aggregate(r => ${resultsCode(stage.rows, calls)})`
  }

const pivot = (stage: Stage): Code =>
  text`.groupBy(${keysCode(stage, 0, 1)}).pivot(r => ${stage.rows.condition(1)}, [true, false])`

const subtotals = (verb: string) => (stage: Stage) =>
  text`.${verb}(${keysCode(stage, 1, 2)})${stage.dice.chance(0.5) ? ".withGroupingId('id')" : ''}`

const keyed =
  (call: (stage: Stage, keySchema: Schema) => Code): Verb =>
  stage => {
    const { code, schema } = key(stage)
    const grouping = stage.dice.chance(0.2) ? 'int, digest' : text`r => ${code}`
    return withSelf(text`${stage.settle()}.groupByKey(${grouping})${call(stage, schema)}`)
  }

const cogroup = ({ dice, other, settle }: Stage, keySchema: Schema): Code => {
  const right = other()
  const { code } = new Expressions(dice, references('r', right.schema)).of(keySchema, 1)
  const f = '(key, left, right) => (left.length === 2 ? [] : [spell(key, left), spell(right)])'
  return text`.cogroup(${right.code}${settle()}.groupByKey(r => ${code}), t.string, ${f})`
}

const BOUNDS = [-Infinity, -Infinity, -3, -1, 0, 0, 1, 2, Infinity, Infinity]

const withWindow: Verb = stage => {
  const { dice, rows } = stage
  const calls = dice.several(1, 3, () => windowCall(rows))
  const unit = dice.pick(['', '', 'rows', 'rows', 'range'])
  const bounds = [dice.pick(BOUNDS.slice(0, -2)), dice.pick(BOUNDS.slice(2))].sort((a, b) => a - b)
  const partition = dice.chance(0.65)
    ? [text`.partitionBy(r => [${codesOf(dice.several(1, 2, () => key(stage)))}])`]
    : []
  const keys = unit === 'range' && dice.chance(0.8) ? text`r => ${sortKey(dice, key(stage))}` : sortKeys(stage)
  const order = dice.chance(0.85) ? [text`.orderBy(${keys})`] : []
  const frame = unit ? [`.${unit}Between(${bounds.join(', ')})`] : []
  const settled = stage.settle(unit === 'rows' || calls.some(call => call.showsOrder))
  const window = list([...partition, ...order, ...frame], '')
  return text`${settled}.withWindow(w => w${window}.call(r => ${resultsCode(rows, calls)}))`
}

/** Two windows in one verb, which may be the same, or of which the second may be partitioned by the first's result. */
const inlineWindows: Verb = stage => {
  const { dice, rows } = stage
  const calls = dice.several(2, 2, () => windowCall(rows))
  const partition = codesOf(dice.several(0, 2, () => key(stage)))
  const window = text`w => w.partitionBy([${partition}]).orderBy(${sortKey(dice, key(stage))})`
  const first = text`struct([${calls[0]!.code}]).over(${window})`
  const second = text`struct([${calls[1]!.code}]).over(${dice.pick([window, text`[${partition}]`, text`{ first: ${first} }`])})`
  const call = dice.pick([
    text`.select(r => ({ row: r, first: ${first}, second: ${second} }))`,
    text`.withColumns(r => ({ first: ${first}, second: ${second} }))`,
    text`.where(r => rank().over(${window}).lte(${String(dice.between(1, 3))}))`,
  ])
  return text`${stage.settle()}${call}`
}

/** The first rows of each partition, which an optimiser may find without ordering the rest. */
const topRows: Verb = stage => {
  const { dice, rows } = stage
  const others = dice.several(0, 2, () => windowCall(rows))
  const calls = [{ code: 'rowNumber()', schema: INT, showsOrder: true }, ...others]
  const frame = dice.pick(['', '.rowsBetween(-2, 0)', '.rowsBetween(-Infinity, 0)', '.rowsBetween(-1, 1)'])
  const window = text`w.partitionBy(r => [${codesOf(dice.several(0, 2, () => key(stage)))}]).orderBy(${sortKeys(stage)})`
  const bound = `${dice.pick(['lt', 'lte', 'eq', 'gt'])}(${dice.between(0, 4)})`
  return text`${stage.settle()}.withWindow(w => ${window}${frame}.call(r => ${resultsCode(rows, calls)})).where(r => r[1].u.${bound})`
}

const select: Verb = ({ dice, rows }) => {
  const columns = dice.several(2, 6, () => rows.any(dice.pick([0, 0, 1, 2, 3])))
  const shape = dice.weighted([
    [10, recordCode(dice, columns)],
    [1, text`[${codesOf(columns)}]`],
    [1, rows.any(3).code],
  ])
  return text`.select(r => ${shape})`
}

const explode: Verb = ({ dice, rows }) => {
  const collections = rows.scope.filter(({ schema }) => schema.kind === 'array' || schema.kind === 'map')
  const made = [rows.any(2), rows.any(2)].filter(({ schema }) => schema.kind === 'array')
  const options = toCode({ outer: dice.chance(0.4), position: dice.chance(0.4) })
  return collections.length + made.length > 0
    ? text`.explode(r => ${dice.pick([...collections, ...made]).code}, ${options})`
    : undefined
}

/** A filter that fails on any value that is not there now, so an optimiser must not move it to where there are more. */
export const tripwire: Verb = ({ rows, valuesOf }) => {
  const { code, schema } = rows.reference()
  const spellings = [...new Set(valuesOf(code).map(value => spell(value)))]
  const isExact = ['int', 'long', 'string', 'date', 'timestamp', 'decimal'].includes(schema.kind)
  return isExact && spellings.length < 20 ? text`.where(r => only(${toCode(spellings)})(${code}))` : undefined
}

const unpivot = byName(({ schema }, name) => {
  const fields = recordFields(schema)!
  const type = fields.find(field => field.name === name)!.schema
  const names = fields.filter(field => fits(field.schema, type)).map(field => field.name)
  return `.unpivot(${toCode(names)})`
})

const fillNull = byName(({ schema, rows }, name) => {
  const { schema: type } = recordFields(schema)!.find(field => field.name === name)!
  return text`.fillNull({ ${nameCode(name)}: ${rows.constant(bareSchema(type)).code} })`
})

const upsert = byName(({ dice, sibling, settle }, name) =>
  withSelf(
    text`.upsert(${sibling()}${settle()}.distinctBy(${dice.chance(0.5) ? toCode(name) : 'r => struct(r)'}), { on: ${toCode(name)} })`,
  ),
)

/** A dataset against another form of itself, each with one row for a key. */
const diff = byName(({ sibling, settle }, name) => {
  const unique = `${settle()}.distinctBy(${toCode(name)})`
  return text`.pipe(self => diffRows(self${unique}, ${sibling()}${unique}, { on: ${toCode(name)} }))`
})

const ownCodec = ({ schema }: Stage): string => render(codecCode(schema))

/** The verbs that keep the type of the rows, each with its weight. */
export const KEEPING_TYPE: readonly (readonly [number, Verb])[] = [
  [14, ({ rows }) => text`.where(r => ${rows.condition()})`],
  [3, tripwire],
  [1.5, () => '.filter(row => digest(row) > 0)'],
  [6, stage => text`.orderBy(${sortKeys(stage)})`],
  [4, ({ dice, settle }) => `${settle()}.limit(${dice.pick([0, 1, 2, 3, 5, 8, 50])})`],
  [1.5, ({ dice, settle }) => `${settle()}.offset(${dice.pick([1, 2, 5])})`],
  [1.5, ({ dice, settle }) => `${settle()}.sample({ fraction: 0.7, seed: ${dice.between(0, 99)} })`],
  [0.5, () => ".named('label')"],
  [2, () => '.distinct()'],
  [2, stage => text`${stage.settle()}.distinctBy(r => [${codesOf(stage.dice.several(1, 2, () => key(stage)))}])`],
  [1.5, stage => `.map(${ownCodec(stage)}, row => row)`],
  [1.5, stage => `.flatMap(${ownCodec(stage)}, row => Array(digest(row)).fill(row))`],
]

export const VERBS: readonly (readonly [number, Verb])[] = [
  ...KEEPING_TYPE,
  [14, select],
  [
    10,
    byName(
      ({ dice, rows }) =>
        text`.withColumns(r => ${recordCode(
          dice,
          dice.several(1, 3, () => rows.any(3)),
        )})`,
    ),
  ],
  [1, byName((_, name) => `.drop(${toCode(name)})`)],
  [1, byName((_, name) => `.rename({ ${nameCode(name)}: 'renamed' })`)],
  [0.5, stage => `.asTyped(${ownCodec(stage)})`],
  [1, unpivot],
  [1.5, ({ settle }) => `${settle()}.withRowIndex('index')`],
  [1.5, byName(({ dice }, name) => `.dropNulls(${dice.chance(0.8) ? toCode(name) : ''})`)],
  [1.5, fillNull],
  [2, upsert],
  [1.5, diff],
  [1.5, ({ other }) => withSelf(text`.unionByName(${other().code}, { missing: 'null' })`)],
  [0.4, () => '.describe()'],
  [6, explode],
  [0.7, () => '.map(t.type({ text: t.string, hash: int }), row => ({ text: spell(row), hash: digest(row) }))'],
  ...['innerJoin', 'leftJoin', 'fullJoin'].map(verb => [4, join(verb)] as const),
  ...['rightJoin', 'leftSemiJoin', 'leftAntiJoin', 'asOfJoin'].map(verb => [2.5, join(verb)] as const),
  [1, ({ other }) => withSelf(text`.crossJoin(${other().code})`)],
  [4, flatJoin],
  [4, withSibling('unionByName')],
  [1, withSibling('intersect')],
  [1.5, withSibling('except')],
  [8, aggregating(stage => text`.groupBy(${keysCode(stage, 1, 3)})`)],
  [2, aggregating(() => '')],
  [0.7, aggregating(pivot)],
  [0.7, aggregating(subtotals('rollup'))],
  [0.5, aggregating(subtotals('cube'))],
  [0.7, keyed(() => '.count()')],
  [1, keyed(() => '.reduceGroups((first, second) => (digest(first, second) > 1 ? first : second))')],
  [0.7, keyed(() => '.mapGroups(t.string, spell)')],
  [1, keyed(stage => `.flatMapGroups(${ownCodec(stage)}, (key, rows) => rows.slice(digest(key) - 2))`)],
  [1, keyed(cogroup)],
  [10, withWindow],
  [2.5, topRows],
  [3, inlineWindows],
  [2, stage => text`${stage.settle()}.orderBy(${sortKeys(stage)}).limit(${String(stage.dice.between(1, 6))})`],
]
