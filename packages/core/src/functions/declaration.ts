// How a function is declared: its types, whether it can fail, and its meaning. The rest of this folder declares each once.
import { describeSchema } from '../schema/describe'
import { arraySchema, decimalSchema, simple, type Schema } from '../schema/schema'
import type { Value } from '../schema/value'
import type { Application, Options } from './application'
import { commonType, widens } from './coercion'

/** The types in a call, before any operand is cast. */
export interface Request {
  readonly operands: readonly Schema[]
  readonly options?: Options
  /** What the column lambda gives, for a higher-order function. */
  readonly lambda?: Schema
  /** The type asked for, for a cast or a parse. */
  readonly target?: Schema
}

export interface Signature {
  /** The types that the operands are cast to. Each keeps its own nullability. */
  readonly operands: readonly Schema[]
  /** A strict function's result is nullable if this is, or if an operand is. */
  readonly result: Schema
}

/** Gives a call's signature, or what is wrong with it, as words that follow the function's name. */
export type Typing = (request: Request & { readonly options: Options }) => Signature | string

/** A function of stored values. Each declaration says which ones it takes; its signature has seen to that. */
export type Meaning = (...values: never[]) => Value

export type LambdaMeaning = (...values: Value[]) => Value

/** All that is known of a scalar function outside an engine. */
export interface ScalarFunction {
  readonly summary: string
  readonly signature: Typing
  /** Calls that it accepts, which between them reach each of its types and options. */
  readonly examples: readonly Request[]
  /** Whether a null operand gives null without the meaning being called. */
  readonly strict: boolean
  /** Whether this call, apart from its operands and its lambda, can throw a `DataError`. */
  readonly canFail: (call: Application) => boolean
  /** Whether it is there for the sake of its failure, so that no row may be kept from it to save work. */
  readonly isGuard?: boolean
  /** What to warn of, if this call is valid but probably not what was meant. */
  readonly doubt?: (call: Application) => string | undefined
  readonly meaning: (call: Application, lambda: LambdaMeaning) => Meaning
  /** The types of a higher-order function's lambda parameters. */
  readonly lambdaParameters?: (operands: readonly Schema[]) => readonly Schema[]
}

type Defaults = 'strict' | 'canFail'

/** Declares a function that is strict and cannot fail, unless it says otherwise. */
export const scalar = (
  declaration: Omit<ScalarFunction, Defaults> & Partial<Pick<ScalarFunction, Defaults>>,
): ScalarFunction => ({ strict: true, canFail: () => false, ...declaration })

export const NULL = simple('null')
export const BOOLEAN = simple('boolean')
export const INT = simple('int')
export const LONG = simple('long')
export const FLOAT = simple('float')
export const DOUBLE = simple('double')
export const STRING = simple('string')
export const BINARY = simple('binary')
export const DATE = simple('date')
export const TIMESTAMP = simple('timestamp')
export const STRINGS = arraySchema(STRING)

/** One of each kind that has no parts, and a decimal on each side of 64 bits. */
export const SCALAR_TYPES: readonly Schema[] = [
  BOOLEAN,
  INT,
  LONG,
  FLOAT,
  DOUBLE,
  decimalSchema(10, 2),
  decimalSchema(30, 8),
  STRING,
  BINARY,
  DATE,
  TIMESTAMP,
]

/** One example for each list of operand types. */
export const on = (...lists: readonly (readonly Schema[])[]): Request[] => lists.map(operands => ({ operands }))

/** One example for each set of options. */
export const withOptions = (operands: readonly Schema[], ...sets: readonly Options[]): Request[] =>
  sets.map(options => ({ operands, options }))

/** A long list, such as that of `isIn`, is given by its different types. */
export const describeAll = (schemas: readonly Schema[]): string => {
  const names = schemas.map(describeSchema)
  return (names.length > 3 ? [...new Set(names)] : names).join(' and ') || 'nothing'
}

export const mismatch = (expected: string, operands: readonly Schema[]): string =>
  `takes ${expected}, but was given ${describeAll(operands)}`

/** The signature and the example of a function that has only one list of types. */
export const fixed = (
  parameters: readonly Schema[],
  result: Schema,
): { readonly signature: Typing; readonly examples: readonly Request[] } => ({
  examples: on(parameters),
  signature: ({ operands }) =>
    operands.length === parameters.length && operands.every((operand, index) => widens(operand, parameters[index]!))
      ? { operands: parameters, result }
      : mismatch(describeAll(parameters), operands),
})

/** The same typing, for calls in whose options `check` finds no mistake. */
export const checking =
  (typing: Typing, check: (options: Options) => string | undefined): Typing =>
  request =>
    check(request.options) ?? typing(request)

export const wholeOption = (options: Options, name: string, min: number, max: number): string | undefined => {
  const value = options[name]
  return typeof value === 'number' && Number.isInteger(value) && value >= min && value <= max
    ? undefined
    : `takes a whole number from ${min} to ${max} as its ${name}, but was given ${String(value)}`
}

export const textOption = (options: Options, name: string): string | undefined =>
  typeof options[name] === 'string' ? undefined : `takes a constant string as its ${name}`

export const choiceOption = (options: Options, name: string, choices: readonly string[]): string | undefined =>
  choices.includes(options[name] as string)
    ? undefined
    : `takes one of ${choices.join(', ')} as its ${name}, but was given ${String(options[name])}`

/** The one type that all the operands mix into, if they have one. */
export const commonTypeOfAll = (operands: readonly Schema[]): Schema | undefined =>
  operands.slice(1).reduce((common, operand) => common && commonType(common, operand), operands[0])

export const operandSchema = (call: { readonly operands: Application['operands'] }, index = 0): Schema =>
  call.operands[index]!.schema
