import { describeCount } from '../counts'
import { SchemaError, type Origin, type SchemaIssue, type Site } from '../errors'
import { balancer } from '../expression/balance'
import { convert, input, record, type NamedExpression } from '../expression/build'
import { describeExpression } from '../expression/describe'
import { warnOfDoubts } from '../expression/doubts'
import type { AggregateCall, Expression, SortKey, WindowCall } from '../expression/expression'
import { depthOf, isPath, mapOperands } from '../expression/traverse'
import { widens } from '../functions/coercion'
import { BOOLEAN } from '../functions/declaration'
import { MAX_DEPTH } from '../graph'
import { describeSchema } from '../schema/describe'
import { tupleSchema, type Schema } from '../schema/schema'
import { TYPED } from './column'
import { conform } from './conform'
import { Context, readsCalls, type Gathering, type Scope, type VerbCall } from './context'
import { reportDropped, watching } from './dropped/watch'
import { grouping } from './grouping'
import { InlineWindows, type InlineCall } from './inline-windows'
import { parameterReference } from './references'
import { flattenSelectors, isCallback, type Callback } from './selectors'
import { shapeTerm } from './shapes'
import { MISTAKEN, type HasTerm, type Term } from './term'
import { mayBeEmpty, reordered, type Reorder, type ResolvedWindow, type WindowDefinition } from './window-builder'

export type { Scope }

const schemasOf = (typed: readonly (Expression | WindowCall)[]) => tupleSchema(typed.map(({ schema }) => schema))

const tooDeep = (): string =>
  `the column is nested more than ${describeCount(MAX_DEPTH)} levels deep: compute a part of it in an earlier step`

/**
 * Turns what users pass to one call of a verb into expressions. An argument may be a callback, a column, or a record or
 * tuple of columns. Whatever has a mistake comes back as a placeholder, so that the rest can still be checked.
 */
export class Resolver {
  private readonly context: Context
  /** All that the verb has been given, to be looked over once it is known to have no mistake. */
  private readonly expressions: Expression[] = []
  private readonly balance = balancer()
  private references?: readonly HasTerm[]

  constructor(private readonly call: VerbCall) {
    this.context = new Context(call)
  }

  report(issue: SchemaIssue): void {
    this.context.report(issue)
  }

  /** One value of any shape. */
  value(argument: unknown): Expression {
    return this.resolve(shapeTerm(this.given(argument)))
  }

  condition(argument: unknown): Expression {
    const given = this.given(argument)
    if (typeof given === 'boolean') {
      const message = `the condition is JavaScript's ${given}, not a column: use eq, neq and not in place of ===, !== and !, or lit(${given}) if that is meant`
      return this.context.report({ message })
    }
    const term = shapeTerm(given)
    const condition = this.resolve(term)
    if (widens(condition.schema, BOOLEAN)) return convert(condition, BOOLEAN)
    const found = describeSchema(condition.schema)
    return this.context.report(
      { message: `the condition must be boolean, but is ${found}`, expected: 'boolean', found },
      term.site,
      [condition],
    )
  }

  /** The whole row as a codec's type. */
  rowAs(schema: Schema): Expression {
    return conform(this.context, input(this.call.scopes[0]!.schema), schema, this.call.origin)
  }

  /** Any mix of names, columns, aliases, arrays, sets and callbacks, as columns with distinct names. */
  named(selectors: readonly unknown[]): NamedExpression[] {
    return this.nameAll(this.flatten(selectors), term => this.resolve(term))
  }

  /** One callback gives rows of its own shape; anything else gives a record. */
  selection(selectors: readonly unknown[]): Expression {
    return selectors.length === 1 && isCallback(selectors[0]) ? this.value(selectors[0]) : record(this.named(selectors))
  }

  /** The positions in the row of the columns that are selected. */
  positions(selectors: readonly unknown[]): number[] {
    return this.flatten(selectors).flatMap(term => {
      const expression = this.context.resolve(term)
      const position = positionOf(expression)
      if (position !== undefined) return [position]
      const message = `expected one of the row's own columns, but got ${describeExpression(expression)}`
      if (expression !== MISTAKEN) this.context.report({ message }, term.site)
      return []
    })
  }

  /** `descending` is the direction of the keys that do not give their own. */
  sortKeys(selectors: readonly unknown[], descending = false): SortKey[] {
    return this.flatten(selectors).map(selected => {
      const { term, ...order } = selected.order ?? { term: selected, descending, nullsFirst: false }
      return { ...order, expression: this.resolve(term) }
    })
  }

  /** The aggregates that some columns ask for, and those columns over the tuple `[...keys, ...aggregates]`. */
  aggregation(
    selectors: readonly unknown[],
    keys: readonly Expression[],
    mayBeEmpty: boolean,
  ): { aggregates: AggregateCall[]; columns: NamedExpression[] } {
    const { context, calls } = this.gathering('aggregates', mayBeEmpty)
    const terms = this.flatten(selectors)
    const columns = this.nameAll(terms, term => this.resolve(term, context))
    const { overGroup, bareColumnsIn } = grouping(keys, input(schemasOf([...keys, ...calls])))
    columns.forEach(({ expression }, index) => {
      for (const column of bareColumnsIn(expression).map(describeExpression)) {
        const message = `${column} is a bare column, with no one value for a group: group by it, or use an aggregate such as first() or sum()`
        context.report({ message, column }, terms[index]!.site)
      }
    })
    return {
      aggregates: this.acceptCalls(calls) as AggregateCall[],
      columns: columns.map(({ name, expression }) => ({ name, expression: overGroup(expression) })),
    }
  }

  windowOf({ partitionBy, orderBy, frame }: WindowDefinition): ResolvedWindow {
    return {
      partitionBy: this.sortKeys(partitionBy).map(key => key.expression),
      orderBy: orderBy.flatMap(({ selectors, descending }) => this.sortKeys(selectors, descending)),
      frame,
    }
  }

  /** Lets the columns that `gather` resolves use `over`. They then read the results of the calls as variables. */
  withWindows<Result>(gather: () => Result): { result: Result; calls: InlineCall[] } {
    const windows = new InlineWindows(this.call, definition => this.windowOf(definition))
    this.call.windows = windows
    const result = gather()
    const accepted = this.acceptCalls(windows.calls.map(({ call }) => call))
    return { result, calls: accepted.map((call, index) => ({ ...windows.calls[index]!, call })) }
  }

  /** The window functions that a value asks for, and that value, which reads their results as variables. */
  window(argument: unknown, window: ResolvedWindow): { calls: InlineCall[]; expression: Expression } {
    const windows: ResolvedWindow[] = []
    const { context, calls } = this.gathering('window functions', mayBeEmpty(window), reorder =>
      windows.push(reordered(window, reorder)),
    )
    const expression = this.resolve(shapeTerm(this.given(argument)), context)
    const { site } = this.call.origin
    return {
      calls: this.acceptCalls(calls).map((call, index) => ({ call, window: windows[index]!, site })),
      expression,
    }
  }

  /** Throws every mistake as one error, or else warns of what only looks like one. */
  finish(): void {
    const { origin, issues } = this.call
    if (issues.length === 0) reportDropped(this.context)
    if (issues.length > 0) throw new SchemaError(origin.verb, issues)
    warnOfDoubts(this.expressions)
  }

  private resolve(term: Term, context = this.context): Expression {
    return this.accept(context.resolve(term), term.site)
  }

  /** An expression as engines are given it. */
  private accept(written: Expression, site?: Site): Expression {
    if (isPath(written)) return written
    const expression = this.balance(written)
    if (depthOf(expression) > MAX_DEPTH) return this.context.report({ message: tooDeep() }, site)
    this.expressions.push(expression)
    return expression
  }

  private acceptCalls(calls: readonly WindowCall[]): WindowCall[] {
    return calls.map(call => mapOperands(call, operand => this.accept(operand)))
  }

  private gathering(
    of: Gathering['of'],
    mayBeEmpty: boolean,
    onCall?: (reorder?: Reorder) => void,
  ): { context: Context; calls: WindowCall[] } {
    const calls: WindowCall[] = []
    const add: Gathering['add'] = (call, reorder) => {
      onCall?.(reorder)
      return calls.push(call) - 1
    }
    const gathering: Gathering = { of, mayBeEmpty, add, results: new Map() }
    return { context: new Context(this.call, { gathering }), calls }
  }

  private invoke(callback: Callback): unknown {
    this.references ??= this.call.scopes.map(({ schema }, index) =>
      parameterReference(input(schema, index as 0 | 1), context => context.call === this.call, TYPED),
    )
    return watching(this.context, callback, this.references)
  }

  private given(argument: unknown): unknown {
    return isCallback(argument) ? this.invoke(argument) : argument
  }

  private flatten(selectors: readonly unknown[]): Term[] {
    return flattenSelectors(selectors, callback => this.invoke(callback))
  }

  /** A computed column with no name is called what it computes, as in SQL. */
  private nameAll(terms: readonly Term[], resolve: (term: Term) => Expression): NamedExpression[] {
    const taken = new Set<string>()
    return terms.map(term => {
      const expression = resolve(term)
      const name = term.name ?? describeExpression(expression)
      if (term.name === undefined && readsCalls(expression)) {
        this.context.report(
          { message: 'a column computed from aggregates needs a name: give it one with as' },
          term.site,
        )
      } else if (taken.has(name) && expression !== MISTAKEN) {
        this.context.report(
          { message: `two columns are called ${JSON.stringify(name)}: rename one with as`, column: name },
          term.site,
        )
      }
      taken.add(name)
      return { name, expression }
    })
  }
}

/** Which of the row's own fields an expression is, seeing through the box of an `Option`. */
const positionOf = (expression: Expression): number | undefined => {
  if (expression.kind !== 'field') return undefined
  const { struct } = expression
  if (struct.kind === 'input') return expression.index
  return struct.schema.kind === 'struct' && struct.schema.form === 'box' ? positionOf(struct) : undefined
}

/** Gathers a verb's expressions with a resolver, and then throws every mistake that was found as one error. */
export const resolving = <Result>(
  origin: Origin,
  scopes: readonly Scope[],
  gather: (resolver: Resolver) => Result,
): Result => {
  const resolver = new Resolver({ origin, scopes, issues: [], callbacks: [] })
  const result = gather(resolver)
  resolver.finish()
  return result
}
