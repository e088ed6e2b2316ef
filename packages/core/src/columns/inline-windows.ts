// Gathers the windows that one verb's columns ask for with `over`. Until the verb has computed them, a variable stands
// for the result of each call, as it does for the aggregates in `aggregate`.
import type { Site } from '../errors'
import type { Expression, WindowCall } from '../expression/expression'
import { Context, type VerbCall, type WindowUse } from './context'
import { MISTAKEN } from './term'
import { mayBeEmpty, reordered, type Reorder, type ResolvedWindow, type WindowDefinition } from './window-builder'

/** A call, with the window that it is over. It may read the results of calls that come before it. */
export interface InlineCall {
  readonly call: WindowCall
  readonly window: ResolvedWindow
  readonly site: Site
}

const NOTHING_TO_COMPUTE =
  "over needs an aggregate or a window function that has no window yet, as in r.amount.sum().over('region')"

export class InlineWindows {
  /** The variable that stands for a call has its position here. */
  readonly calls: InlineCall[] = []
  private readonly results = new Map<WindowUse, Expression>()

  constructor(
    private readonly call: VerbCall,
    private readonly resolveWindow: (definition: WindowDefinition) => ResolvedWindow,
  ) {}

  /** The column that `over` was called on, with a variable for each of its calls. */
  resolve(use: WindowUse): Expression {
    if (!this.results.has(use)) this.results.set(use, this.gather(use))
    return this.results.get(use)!
  }

  private gather({ term, definition, site }: WindowUse): Expression {
    const window = this.resolveWindow(definition)
    let count = 0
    const add = (call: WindowCall, reorder?: Reorder): number => {
      count++
      return this.calls.push({ call, window: reordered(window, reorder), site }) - 1
    }
    const gathering = { of: 'window functions' as const, mayBeEmpty: mayBeEmpty(definition), add, results: new Map() }
    const context = new Context(this.call, { gathering })
    const expression = context.resolve(term)
    return count > 0 || expression === MISTAKEN ? expression : context.report({ message: NOTHING_TO_COMPUTE }, site)
  }
}
