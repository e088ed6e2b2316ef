import type { Site } from '../errors'
import { buildCall, convert, logical, unify, type CallDetails } from '../expression/build'
import type { Expression, Options } from '../expression/expression'
import { arithmeticType } from '../functions/arithmetic'
import { widens } from '../functions/coercion'
import { conversion } from '../functions/conversion'
import { BOOLEAN, DOUBLE, describeAll, mismatch, type Request } from '../functions/declaration'
import { scalarFunctions, type FunctionName } from '../functions/scalars'
import type { Schema } from '../schema/schema'
import { constantTerm, resolveConstant } from './constants'
import type { Context } from './context'
import { implicitCasts } from './implicit-casts'
import { nameTerm } from './lookup'
import { operandTerm } from './shapes'
import { MISTAKEN, TERM, holding, isColumn, type HasTerm, type Term } from './term'

/** What sets the typed layer and the dynamic one apart. */
export interface Dialect {
  readonly castsImplicitly: boolean
  readonly stringsAreNames: boolean
  /** Gives a term its methods. */
  readonly column: (term: Term) => HasTerm
}

/** Makes an expression of its operands, or says what is wrong with them in words that follow the method's name. */
export type Combination<Result = Expression> = (operands: readonly Expression[], context: Context) => Result | string

/** The type that a constant operand is read as, given that of the first operand that is not one. */
type Neighbour = (schema: Schema) => Schema | undefined

/** Builds the columns of one call that a user makes, and lays their mistakes at that call. */
export class Builder {
  constructor(
    readonly method: string,
    readonly site: Site,
    readonly dialect: Dialect,
  ) {}

  term(operand: unknown): Term {
    return typeof operand === 'string' && this.dialect.stringsAreNames
      ? nameTerm(operand, this.site)
      : operandTerm(operand, this.site)
  }

  /** A value that is never taken for a column's name. */
  constant(value: unknown): HasTerm {
    return holding(constantTerm(value, this.site))
  }

  column(resolve: Term['resolve'], operands?: Term['operands'], name?: string): HasTerm {
    return this.dialect.column({ resolve, operands, name, site: this.site })
  }

  mistake(context: Context, problem: string, about: readonly Expression[] = []): Expression {
    const found = about.length > 0 && describeAll(about.map(({ schema }) => schema))
    return context.report({ message: `${this.method} ${problem}`, ...(found && { found }) }, this.site, about)
  }

  /** A column that only reports what is wrong with the call, in words that follow the method's name. */
  refuse(problem: string): HasTerm {
    return this.combine([], () => problem)
  }

  /** Resolves terms side by side, or gives undefined if any has a mistake. */
  resolveAll(
    context: Context,
    terms: readonly Term[],
    neighbour: Neighbour = schema => schema,
  ): Expression[] | undefined {
    const leader = terms.find(term => !term.constant)
    const type = leader && neighbour(context.resolve(leader).schema)
    const operands = terms.map(term =>
      term.constant ? resolveConstant(context, term.constant.value, term.site, type) : context.resolve(term),
    )
    return operands.includes(MISTAKEN) ? undefined : operands
  }

  combine(operands: readonly unknown[], make: Combination, neighbour?: Neighbour): HasTerm {
    const terms = operands.map(operand => this.term(operand))
    return this.column(
      context => {
        const resolved = this.resolveAll(context, terms, neighbour)
        const result = resolved ? make(resolved, context) : MISTAKEN
        return typeof result === 'string' ? this.mistake(context, result, resolved) : result
      },
      () => terms,
    )
  }

  /** The same combination, which in the dynamic layer first casts operands that do not fit as they are. */
  casting<Result>(make: Combination<Result>, examples: readonly Request[] = []): Combination<Result> {
    return (operands, context) => {
      const result = make(operands, context)
      if (typeof result !== 'string' || !this.dialect.castsImplicitly) return result
      const attempts = implicitCasts(operands, examples).map(cast => make(cast, context))
      return attempts.find(attempt => typeof attempt !== 'string') ?? result
    }
  }

  /** The combination that calls a declared function. */
  calling(name: FunctionName, details: CallDetails = {}): Combination {
    return this.casting(
      operands => buildCall(name, operands, { ...details, site: this.site }),
      scalarFunctions[name].examples,
    )
  }

  call(name: FunctionName, operands: readonly unknown[], options?: Options): HasTerm {
    const varying = Object.keys(options ?? {}).find(option => isColumn(options![option]))
    return this.combine(
      operands,
      varying ? () => `takes a constant as its ${varying}, not a column` : this.calling(name, { options }),
    )
  }

  /** Combines operands once they are all of one type. */
  unified(operands: readonly unknown[], make: Combination): HasTerm {
    const mix = this.casting(unify)
    return this.combine(operands, (resolved, context) => {
      const mixed = mix(resolved, context)
      return typeof mixed === 'string' ? mixed : make(mixed.operands, context)
    })
  }

  /** The column that `choose` makes of an operand, and of any `others`, once the operand's type is known. */
  byType(
    operand: unknown,
    choose: (operand: HasTerm, schema: Schema) => unknown,
    others: readonly unknown[] = [],
  ): HasTerm {
    const term = this.term(operand)
    return this.column(
      context => {
        const [resolved] = this.resolveAll(context, [term]) ?? []
        return resolved ? context.resolve(this.term(choose(holding(term), resolved.schema))) : MISTAKEN
      },
      () => [term, ...others.filter(isColumn).map(other => other[TERM])],
    )
  }

  /** Any kind of number as a double. */
  asDouble(operand: unknown): HasTerm {
    return this.combine([operand], ([number], context) =>
      arithmeticType(number!.schema)
        ? this.calling('cast', { target: DOUBLE })([number!], context)
        : mismatch('a number', [number!.schema]),
    )
  }

  condition(operand: unknown): HasTerm {
    return this.combine([operand], ([condition]) => {
      const { schema } = condition!
      const fits = this.dialect.castsImplicitly ? conversion(schema, BOOLEAN)?.safe : widens(schema, BOOLEAN)
      return fits ? convert(condition!, BOOLEAN, this.site) : mismatch('a boolean', [schema])
    })
  }

  logical(kind: 'and' | 'or', operands: readonly unknown[]): HasTerm {
    const conditions = (operands.length > 0 ? operands : [kind === 'and']).map(operand => this.condition(operand))
    return this.combine(conditions, resolved => resolved.reduce((left, right) => logical(kind, left, right)))
  }
}

/** What a column's method does, given the column and the user's arguments. */
export type Method = (build: Builder, self: unknown, ...rest: never[]) => unknown

/** A table with a method for each one that an interface promises. */
export type Methods<Promised> = Record<keyof Promised, Method>

/** The method that passes the column and its arguments to a declared function. */
export const calls =
  (name: FunctionName, options?: Options): Method =>
  (build, ...operands: unknown[]) =>
    build.call(name, operands, options)

/** Methods that are called as their functions are. */
export const namesakes = <Name extends FunctionName>(...names: Name[]): Record<Name, Method> =>
  Object.fromEntries(names.map(name => [name, calls(name)])) as Record<Name, Method>
