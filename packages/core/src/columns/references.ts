import type { Expression } from '../expression/expression'
import { captureSite } from '../expression/site'
import type { Codec } from '../schema/codecs'
import { schemaOf } from '../schema/from-codec'
import type { Schema } from '../schema/schema'
import type { Builder, Dialect } from './builder'
import { conform } from './conform'
import type { Context } from './context'
import { bare, bareSchema, childTerm, fieldAt, isOpenStruct } from './lookup'
import { recordOf } from './record-reference'
import { MISTAKEN, TERM, type HasTerm, type Term } from './term'

const missingFields = new WeakMap<Dialect, object>()

/** The prototype of records' references. It makes a misspelt field a column, which reports the nearest names. */
const prototypeFor = (dialect: Dialect): object => {
  const prototype =
    missingFields.get(dialect) ??
    new Proxy(
      {},
      {
        get: (target, name, record: Partial<HasTerm>) =>
          typeof name === 'symbol' || name in target || !record[TERM]
            ? Reflect.get(target, name, record)
            : dialect.column(childTerm(record[TERM], name, captureSite())),
      },
    )
  missingFields.set(dialect, prototype)
  return prototype
}

/** A tagged union, or a record that its members share, has a column's methods wherever it has no field of that name. */
const withMethods = (term: Term, dialect: Dialect): object =>
  new Proxy(prototypeFor(dialect), {
    get: (fields, name, record) => {
      const column = dialect.column(term)
      const method: unknown =
        name in Object.prototype || typeof name === 'symbol' ? undefined : Reflect.get(column, name)
      return typeof method === 'function' ? method.bind(column) : Reflect.get(fields, name, record)
    },
  })

/**
 * What a callback is given for a value: a column, or for a record or tuple an object or array of references. That keeps
 * its own term out of sight, so that it stands for the whole value until it is spread.
 */
export const reference = (term: Term, declared: Schema, dialect: Dialect, isInUnion = false): HasTerm => {
  const schema = bareSchema(declared)
  if (!isOpenStruct(schema)) return dialect.column(term)
  const isUnion = isInUnion || schema.variants !== undefined
  const operands = (): Term[] => [term]
  const partAt = (index: number): HasTerm => {
    const { name, schema: part } = schema.fields[index]!
    const resolve = (context: Context): Expression => {
      const struct = context.resolve(term)
      return struct === MISTAKEN ? MISTAKEN : fieldAt(struct, index)
    }
    return reference({ resolve, operands, name: schema.form === 'record' ? name : undefined }, part, dialect, isUnion)
  }
  const whole =
    schema.form === 'tuple'
      ? schema.fields.map((_, index) => partAt(index))
      : recordOf(schema, partAt, isUnion ? withMethods(term, dialect) : prototypeFor(dialect))
  return Object.defineProperty(whole, TERM, { value: term }) as HasTerm
}

const ESCAPED =
  'a reference has escaped from the callback that was given it; use only the parameters of the callbacks that enclose a column'

/** A reference to a callback's parameter, which means something only where `isVisible` holds. */
export const parameterReference = (
  parameter: Expression,
  isVisible: (context: Context) => boolean,
  dialect: Dialect,
): HasTerm =>
  reference(
    { resolve: context => (isVisible(context) ? bare(parameter) : context.report({ message: ESCAPED })) },
    parameter.schema,
    dialect,
  )

/** The same term, which the verb checks to be of a codec's type. */
export const checkedTerm = ({ method, site }: Builder, term: Term, schema: Schema): Term => ({
  site,
  name: term.name,
  operands: () => [term],
  resolve: context => conform(context, context.resolve(term), bareSchema(schema), { verb: method, site }, term.name),
})

export const checkedReference = (build: Builder, term: Term, codec: Codec): HasTerm => {
  const schema = schemaOf(codec, build.method)
  return reference(checkedTerm(build, term, schema), schema, build.dialect)
}
