// What users write inside a verb's callback. A column only holds a term, which the verb resolves to an expression.
import { SchemaError } from '../errors'
import { captureSite } from '../expression/site'
import { Builder, type Dialect, type Method } from './builder'
import { handOut } from './dropped/watch'
import { aggregateMethods } from './methods/aggregates'
import { collectionMethods } from './methods/collections'
import { generalMethods } from './methods/general'
import { numberMethods } from './methods/numbers'
import { overMethods } from './methods/over'
import { partitionMethods } from './methods/partitions'
import { stringMethods } from './methods/strings'
import { tableMethods } from './methods/tables'
import { timeMethods } from './methods/times'
import { windowMethods } from './methods/windows'
import { TERM, type HasTerm, type Term } from './term'

/** One method for several families, chosen by the type of the column. */
const overloaded =
  (usual: Method, byKind: Readonly<Record<string, Method>>): Method =>
  (build, self, ...rest) =>
    build.byType(self, (column, { kind }) => (byKind[kind] ?? usual)(build, column, ...rest), rest)

const ofStringOrArray = (name: keyof typeof stringMethods & keyof typeof collectionMethods): Method =>
  overloaded(stringMethods[name], { array: collectionMethods[name] })

const ofNumberOrTime = (name: 'add' | 'sub'): Method =>
  overloaded(numberMethods[name], { date: timeMethods[name], timestamp: timeMethods[name] })

/** Every column has every method. The types offer only those that suit it, and the rest are a `SchemaError`. */
export const methods = {
  ...generalMethods,
  ...tableMethods,
  ...numberMethods,
  ...stringMethods,
  ...timeMethods,
  ...collectionMethods,
  ...aggregateMethods,
  ...windowMethods,
  ...partitionMethods,
  ...overMethods,
  add: ofNumberOrTime('add'),
  sub: ofNumberOrTime('sub'),
  format: overloaded(
    timeMethods.format,
    Object.fromEntries(['int', 'long', 'float', 'double', 'decimal'].map(kind => [kind, numberMethods.format])),
  ),
  length: overloaded(stringMethods.length, { array: collectionMethods.size, binary: stringMethods.byteLength }),
  slice: ofStringOrArray('slice'),
  indexOf: ofStringOrArray('indexOf'),
  contains: ofStringOrArray('contains'),
  reverse: ofStringOrArray('reverse'),
  concat: ofStringOrArray('concat'),
  matches: (build: Builder, self: unknown, pattern?: RegExp | string) =>
    pattern === undefined ? generalMethods.matches(build, self) : stringMethods.matches(build, self, pattern),
} satisfies Record<string, Method>

const refuseAsValue = (hint: string): never => {
  const instead =
    hint === 'string'
      ? 'concat(…) or .cast(t.string) to make text of it'
      : '.gt(…), .lt(…) or .eq(…) to compare it, .add(…) or .mul(…) for arithmetic, and concat(…) for text'
  const message = `it stands for every row, so JavaScript's operators cannot work on it; use ${instead}`
  throw new SchemaError('a column was used as a value', [{ message, location: captureSite()() }])
}

/** Makes a dialect, whose columns have all the methods. */
export const createDialect = (castsImplicitly: boolean): Dialect => {
  class Column implements HasTerm {
    readonly [TERM]: Term

    constructor(term: Term) {
      this[TERM] = term
    }

    [Symbol.toPrimitive](hint: string): never {
      return refuseAsValue(hint)
    }
  }
  const dialect: Dialect = { castsImplicitly, stringsAreNames: false, column: term => new Column(term) }
  for (const [name, method] of Object.entries<Method>(methods)) {
    Object.defineProperty(Column.prototype, name, {
      value(this: Column, ...rest: never[]) {
        const build = new Builder(name, captureSite(), dialect)
        return handOut(build, method(build, this, ...rest))
      },
    })
  }
  return dialect
}

export const TYPED = createDialect(false)

/**
 * A function of the typed layer, with the signature that users see. This is the seam between the types, which the
 * compiler checks, and the terms, which the verbs check.
 */
export const typed = <Signature>(name: string, define: (build: Builder, ...rest: never[]) => unknown): Signature =>
  ((...rest: never[]) => {
    const build = new Builder(name, captureSite(), TYPED)
    return handOut(build, define(build, ...rest))
  }) as Signature
