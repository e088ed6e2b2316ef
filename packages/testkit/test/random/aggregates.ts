import { aggregateFunctions } from '@twinframe/core/functions/aggregates'
import { DOUBLE, INT, STRING } from '@twinframe/core/functions/declaration'
import { orNull } from '@twinframe/core/schema/schema'
import { expression, list, text, type Code } from './code'
import { codesOf, Expressions, optionsCode, resultOf, type Term } from './expressions'

/** An aggregate or a window function, and whether its result can show the order of its rows. */
export interface OverRows extends Term {
  readonly showsOrder: boolean
}

const SHOWING_ORDER = [
  'first',
  'last',
  'minBy',
  'maxBy',
  'collectList',
  'collectSet',
  'fold',
  'product',
  'exponentialAvg',
]

const MONOIDS = {
  string: "t.string, { empty: '', concat: (first, second) => first + second }",
  double: 't.number, { empty: -Infinity, concat: Math.max }',
}

export const aggregateCall = (rows: Expressions): OverRows => {
  const { dice } = rows
  const name = dice.chance(0.15) ? 'sum' : dice.pick(Object.keys(aggregateFunctions))
  const declaration = aggregateFunctions[name]
  const request = name === 'fold' ? dice.pick(declaration.examples) : rows.request(declaration)
  const operands = request.operands.map(operand => rows.of(operand, dice.pick([0, 0, 1, 2])))
  const filter = dice.chance(0.2) ? [text`where: ${rows.condition(1)}`] : []
  const code =
    name === 'fold'
      ? expression`aggregator(${MONOIDS[request.operands[0].kind]})(${codesOf(operands)}${optionsCode({}, ...filter)})`
      : expression`aggregate('${name}', [${codesOf(operands)}]${optionsCode(request.options, ...filter)})`
  return { code, schema: orNull(resultOf(declaration, request)!), showsOrder: SHOWING_ORDER.includes(name) }
}

export const windowCall = (rows: Expressions): OverRows => {
  const { dice } = rows
  const { code, schema } = rows.any(1)
  const column = schema.kind === 'struct' ? text`struct(${code})` : code
  const ranking = (call: string, type = INT, showsOrder = false) => ({
    code: expression`${call}`,
    schema: type,
    showsOrder,
  })
  const placed = (call: Code, type = orNull(schema)) => ({ code: call, schema: type, showsOrder: true })
  const shift = (): Code => {
    const fallback = dice.chance(0.5) ? text`, ${rows.of(schema, 1).code}` : ''
    return expression`${column}.${dice.pick(['lag', 'lead'])}(${String(dice.pick([0, 1, 1, 2, 5, -1]))}${fallback})`
  }
  const custom = '(values, ties) => values.map((_, at) => spell(values.at(at - 1), ties[at], values.length))'
  return dice.weighted<() => OverRows>([
    [14, () => aggregateCall(rows)],
    [2, () => ranking('rowNumber()', INT, true)],
    [2, () => ranking(dice.pick(['rank()', 'denseRank()']))],
    [1.5, () => ranking(dice.pick(['percentRank()', 'cumeDist()']), DOUBLE)],
    [1, () => ranking(`ntile(${dice.pick([1, 2, 3, 7, 100])})`, INT, true)],
    [3, () => placed(shift())],
    [1, () => placed(expression`${column}.nth(${String(dice.between(0, 3))})`)],
    [1, () => placed(expression`${column}.forwardFill()`)],
    [0.7, () => placed(expression`${column}.backwardFill()`)],
    [0.5, () => placed(expression`${rows.of(DOUBLE, 1).code}.interpolate()`, orNull(DOUBLE))],
    [0.5, () => placed(expression`lit(100).allocate(${rows.of(INT, 1).code}.mod(7).add(7))`, orNull(INT))],
    [0.7, () => placed(expression`windowFunction(t.string, ${custom})(${code})`, STRING)],
  ])()
}

/** A record of aggregates or window functions, and sometimes of an expression over them. */
export const resultsCode = ({ dice }: Expressions, calls: readonly OverRows[]): Code => {
  const results = dice.chance(0.2) ? [...calls, new Expressions(dice, calls).any(1)] : calls
  return text`({ ${list(results.map(({ code }, index) => text`${'uvwxyz'[index]!}: ${code}`))} })`
}
