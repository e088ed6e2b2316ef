import type { Origin, SchemaIssue, Site } from '../errors'
import type { Expression, Variable, WindowCall } from '../expression/expression'
import { contains, readsInput } from '../expression/traverse'
import { foldGraph } from '../graph'
import type { Schema } from '../schema/schema'
import { MISTAKEN, type Built, type Term } from './term'
import type { Reorder, WindowDefinition } from './window-builder'

/** The rows that columns are resolved against. */
export interface Scope {
  readonly schema: Schema
  /** The positions of the fields that lead from this row to a dataset's, for `dataset.col`. */
  readonly locate?: (dataset: object) => readonly number[] | undefined
}

/** One call of a column callback. */
export interface CallbackRun {
  /** Its source, and that of each function that the library called for it. */
  readonly sources: string[]
  /** The parameters of the column lambdas that it is, or is inside. */
  readonly variables: readonly Variable[]
  readonly built: Built[]
}

/** One call of `over`: the column that it was called on, and its window. */
export interface WindowUse {
  readonly term: Term
  readonly definition: WindowDefinition
  readonly site: Site
}

/** One call of a verb, and the mistakes found in it so far. */
export interface VerbCall {
  readonly origin: Origin
  readonly scopes: readonly Scope[]
  readonly issues: SchemaIssue[]
  readonly callbacks: CallbackRun[]
  /** Set by a verb whose columns may use `over`. */
  windows?: { readonly resolve: (use: WindowUse) => Expression }
}

/** The aggregates or window functions that the columns of one verb call have asked for. */
export interface Gathering {
  readonly of: 'aggregates' | 'window functions'
  /** Whether a group or a frame may have no rows. */
  readonly mayBeEmpty: boolean
  /** Notes a call, and gives its position among the verb's. With `reorder`, it is over whole partitions in another order. */
  readonly add: (call: WindowCall, reorder?: Reorder) => number
  /** What stands for each call's result, by the term that asked for it. */
  readonly results: Map<Term, Expression>
}

interface Setting {
  readonly gathering?: Gathering
  /** The aggregate or window function whose operands are being resolved. */
  readonly inside?: string
  /** The parameters of the enclosing column lambdas. */
  readonly variables?: readonly Variable[]
}

export const SIDES = ['left', 'right'] as const

/** Until all the calls are known, each one's result is a variable with a negative id. */
export const resultOfCall = (index: number, schema: Schema): Expression => ({
  kind: 'variable',
  id: -1 - index,
  schema,
})

export const callIndexOf = (expression: Expression): number | undefined =>
  expression.kind === 'variable' && expression.id < 0 ? -1 - expression.id : undefined

export const readsCalls = contains(part => callIndexOf(part) !== undefined)

/** A renamed column is a copy of its term, so a term is known by the function that resolves it. */
const everResolved = new WeakSet<Term['resolve']>()

export const hasBeenResolved = ({ resolve }: Term): boolean => everResolved.has(resolve)

/** A constant takes its type from its neighbours, so the term that has it resolves it. */
const variableOperands = ({ operands }: Term): readonly Term[] => operands?.().filter(term => !term.constant) ?? []

/** The place in a verb's arguments at which a column is resolved, which settles what the column may use. */
export class Context {
  private readonly resolved = new Map<Term, Expression>()

  constructor(
    readonly call: VerbCall,
    readonly setting: Setting = {},
  ) {}

  get variables(): readonly Variable[] {
    return this.setting.variables ?? []
  }

  /** A column that is used twice is resolved, and its mistakes reported, once. */
  resolve(term: Term): Expression {
    const resolveOne = ({ resolve }: Term): Expression => {
      everResolved.add(resolve)
      return resolve(this)
    }
    return foldGraph(term, variableOperands, resolveOne, this.resolved)
  }

  withVariables(variables: readonly Variable[]): Context {
    return new Context(this.call, { ...this.setting, variables: [...this.variables, ...variables] })
  }

  /** Records a mistake. In a join it is put down to one side if the expressions that it is `about` use only that. */
  report(issue: SchemaIssue, site?: Site, about: readonly Expression[] = []): Expression {
    const side = issue.side ?? this.sideOf(about)
    const location = issue.location ?? site?.() ?? this.call.origin.site()
    const { issues } = this.call
    const isRepeat = issues.some(
      known => known.message === issue.message && known.location === location && known.side === side,
    )
    if (!isRepeat) issues.push({ ...issue, ...(side && { side }), ...(location && { location }) })
    return MISTAKEN
  }

  private sideOf(expressions: readonly Expression[]): SchemaIssue['side'] {
    const used = SIDES.filter((_, index) => expressions.some(expression => readsInput(expression, index)))
    return this.call.scopes.length === 2 && used.length === 1 ? used[0] : undefined
  }
}
