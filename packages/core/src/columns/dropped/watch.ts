// Reports the conditions that a column callback loses to JavaScript's own operators, as in `a.eq(1) && b.eq(2)`. There
// are two kinds of evidence: a condition that was built and never used, and an operator on a column in the callback's
// source. Where both agree the verb is refused; either alone may be meant, and gives a warning.
import { warn } from '../../warnings'
import { Context, hasBeenResolved, type CallbackRun } from '../context'
import { isColumn, TERM, type Built, type HasTerm } from '../term'
import { testsIn, type Operator, type Test } from './tests'

/** The column callback that is running. */
let running: CallbackRun | undefined

/** Notes a column that the user's code is being handed, if that code is a column callback. */
export const handOut = <Result>({ method, site }: Omit<Built, 'term'>, result: Result): Result => {
  if (isColumn(result)) running?.built.push({ method, site, term: result[TERM] })
  return result
}

const sourceOf = (callback: unknown): string => Function.prototype.toString.call(callback)

/** Calls a column callback, and keeps what it built for `reportDropped`. */
export const watching = (
  context: Context,
  callback: (...references: HasTerm[]) => unknown,
  references: readonly HasTerm[],
): unknown => {
  const outer = running
  running = { sources: [sourceOf(callback)], variables: context.variables, built: [] }
  context.call.callbacks.push(running)
  try {
    return callback(...references)
  } finally {
    running = outer
  }
}

/** Calls a function of one column, as a part of the column callback that is running. */
export const watchingToo = (callback: (column: HasTerm) => unknown, column: HasTerm): unknown => {
  running?.sources.push(sourceOf(callback))
  return callback(column)
}

const ADVICE: Readonly<Record<Operator, string>> = {
  '&&': 'write a.and(b) in place of a && b',
  '||': 'write a.or(b) in place of a || b, or a.orElse(b) to replace a null',
  '??': 'write a.orElse(b) in place of a ?? b',
  '?': 'write when(condition, a).otherwise(b) in place of condition ? a : b',
  '!': 'write a.not() in place of !a',
  if: 'write when(condition, a).otherwise(b) in place of the if',
}

const describeTest = ({ operator, method }: Test): string =>
  `JavaScript's ${operator === '?' ? '?:' : operator} is applied to ${method ? `the result of ${method}(…)` : 'a column'}, ` +
  `which stands for every row and so always counts as true: ${ADVICE[operator]}`

const UNUSED =
  'builds a condition that is never used. JavaScript cannot test a column, so write and(a, b), or(a, b) and ' +
  'when(condition, a).otherwise(b) in place of &&, || and ?:. If it is left out on purpose, build it only where it is used'

/** Tells whether a column is a boolean. Finding out resolves it, and so marks its parts as used; its mistakes are not kept. */
const conditionTest = ({ call }: Context, { variables }: CallbackRun): ((built: Built) => boolean) => {
  const gathering = { of: 'window functions' as const, mayBeEmpty: false, add: () => 0, results: new Map() }
  const context = new Context(call, { gathering, variables })
  return ({ term }) => {
    const [issues, callbacks] = [call.issues.length, call.callbacks.length]
    try {
      return context.resolve(term).schema.kind === 'boolean'
    } catch {
      // The column is of no use to the verb, so neither is what its lambda throws.
      return false
    } finally {
      call.issues.length = issues
      call.callbacks.length = callbacks
    }
  }
}

const reportRun = (context: Context, run: CallbackRun): void => {
  const isCondition = conditionTest(context, run)
  const { origin } = context.call
  const unused = run.built.filter(({ term }) => !term.constant && !hasBeenResolved(term))
  // Going from the last, a part of a larger unused column is resolved before its turn comes. A `when` is no condition
  // itself, and is left behind by its own `otherwise`.
  const dropped = unused
    .toReversed()
    .filter(built => !hasBeenResolved(built.term) && isCondition(built) && built.method !== 'when')
    .toReversed()

  for (const test of run.sources.flatMap(testsIn)) {
    const madeBy = ({ method }: Built): boolean => method === test.method
    const lost = test.operator === '||' || test.operator === '??' ? undefined : dropped.find(madeBy)
    const built = lost ?? run.built.find(madeBy)
    if (test.method && !built) continue
    if (lost) dropped.splice(dropped.indexOf(lost), 1)
    const site = built?.site ?? origin.site
    const isCertain = lost ?? (built && test.operator === '||' && !test.isConditional && isCondition(built))
    if (isCertain) context.report({ message: describeTest(test) }, site)
    else warn({ verb: origin.verb, site }, describeTest(test))
  }
  if (context.call.issues.length > 0) return
  for (const { method, site } of dropped) warn({ verb: origin.verb, site }, `${method} ${UNUSED}`)
}

/** Looks over a verb's callbacks once all its columns are resolved, and only if they had no other mistake. */
export const reportDropped = (context: Context): void => {
  for (const run of [...context.call.callbacks]) reportRun(context, run)
}
