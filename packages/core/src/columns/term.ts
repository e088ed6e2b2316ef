import type { Site } from '../errors'
import { literal } from '../expression/build'
import type { Expression } from '../expression/expression'
import { NULL } from '../functions/declaration'
import type { Context } from './context'

/** What a column is made of: a way to become an expression, once a verb supplies the rows. */
export interface Term {
  readonly resolve: (context: Context) => Expression
  /** Terms that `resolve` will ask the same context for. They are resolved first, so that a long chain needs no stack. */
  readonly operands?: () => readonly Term[]
  /** What it is called in a record. */
  readonly name?: string
  /** Where the user wrote it. A reference to a field has no place of its own. */
  readonly site?: Site
  /** The user's value, if it is a constant, which can then take its type from its neighbours. */
  readonly constant?: { readonly value: unknown }
  /** What `asc` or `desc` made it of. */
  readonly order?: { readonly term: Term; readonly descending: boolean; readonly nullsFirst: boolean }
}

/** A column that a callback made by calling a method or a function. */
export interface Built {
  readonly method: string
  readonly site: Site
  readonly term: Term
}

/** Stands for a column whose mistake has been reported, so that nothing built on it is reported too. */
export const MISTAKEN: Expression = literal(null, NULL)

/** Where a column, or a reference to a whole record or tuple, keeps its term. Both builds of the library share it. */
export const TERM: unique symbol = Symbol.for('twinframe.term')

export interface HasTerm {
  readonly [TERM]: Term
}

export const isColumn = (value: unknown): value is HasTerm =>
  ((typeof value === 'object' && value !== null) || typeof value === 'function') && TERM in value

/** An expression that is already resolved, as a column. */
export const settled = (expression: Expression): HasTerm => holding({ resolve: () => expression })

/** A term in a form that can be passed wherever a column can. */
export const holding = (term: Term): HasTerm => ({ [TERM]: term })
