import type { Monoid } from 'fp-ts/lib/Monoid.js'
import type { PlainFunction } from '../expression/expression'
import { INT } from '../functions/declaration'
import type { Codec } from '../schema/codecs'
import { schemaOf } from '../schema/from-codec'
import { arraySchema, orNull, type Schema } from '../schema/schema'
import { describeValue } from '../schema/user-value'
import type { Builder } from './builder'
import { typed } from './column'
import { encodeConstant } from './constants'
import { bare } from './lookup'
import { aggregateOf, overRows, type Filter } from './methods/aggregates'
import { checkedTerm, reference } from './references'
import { TERM, holding, type HasTerm } from './term'
import type { Nil, Ref, Shape, Typed } from './types'

type Apply = PlainFunction['apply']

/** A function whose parameters are inferred and whose result is checked, so that it may return bare tuples and literals. */
type Giving<P extends readonly unknown[], B> = ((...values: P) => unknown) & NoInfer<(...values: never[]) => B>

/** What a parameter takes: a column of its type, a constant, or for a record or tuple one made of columns. */
type Argument<P> =
  | P
  | Typed<P | undefined>
  | (P extends readonly unknown[] | Record<string, unknown> ? { readonly [Name in keyof P]: Argument<P[Name]> } : never)

const plainFunction = (
  { method, site }: Builder,
  apply: Apply,
  parameters: readonly Schema[],
  result: Schema,
): PlainFunction => ({
  apply,
  parameters,
  result,
  origin: { verb: method, site },
})

const notAFunction = (value: unknown): string | undefined =>
  typeof value === 'function' ? undefined : `takes a codec and then a function, but was given ${describeValue(value)}`

/** A column of a codec's type as a callback would see it, with a record's fields as references. */
const resultReference = (build: Builder, column: HasTerm, schema: Schema): HasTerm =>
  reference({ site: build.site, resolve: context => bare(context.resolve(column[TERM])) }, schema, build.dialect)

/**
 * Makes a plain function usable wherever a column is. It must be pure, and is called with nulls as they come.
 *
 * @example const initials = udf(t.string, (first: string, last: string) => first[0] + '.' + last[0])
 */
export const udf = typed<
  <B, P extends readonly unknown[]>(
    result: Codec<B>,
    apply: Giving<P, B>,
  ) => (...columns: { [Index in keyof P]: Argument<P[Index]> }) => Ref<B>
>('udf', (definition, codec: Codec, apply: Apply) => {
  const schema = schemaOf(codec, definition.method)
  return typed('udf', (build, ...columns: unknown[]) => {
    const call = build.combine(
      columns,
      operands => {
        const fn = plainFunction(
          definition,
          apply,
          operands.map(operand => operand.schema),
          schema,
        )
        return notAFunction(apply) ?? { kind: 'udf', fn, operands, schema }
      },
      () => undefined,
    )
    return resultReference(build, call, schema)
  })
})

/**
 * Makes a window function that runs on every engine. `compute` is given one partition's values in window order, and
 * each row's tie group (0 for the first row and its ties, then 1, and so on), and returns one result for each row.
 *
 * @example const remaining = windowFunction(int, (values: readonly unknown[]) => values.map((_, at) => values.length - at))
 */
export const windowFunction = typed<
  <B, A>(
    result: Codec<B>,
    compute: Giving<[values: readonly A[], tieGroups: readonly number[]], readonly B[]>,
  ) => (...column: unknown extends A ? [column?: Shape] : [column: Argument<A>]) => Ref<B>
>('windowFunction', (definition, codec: Codec, compute: Apply) => {
  const schema = schemaOf(codec, definition.method)
  return typed('windowFunction', (build, column: unknown = 0) => {
    const call = overRows(build, false, [column], () => ([operand]) => {
      const fn = plainFunction(
        definition,
        compute,
        [arraySchema(operand!.schema), arraySchema(INT)],
        arraySchema(schema),
      )
      return notAFunction(compute) ?? { kind: 'custom', operand: operand!, fn, schema }
    })
    return resultReference(build, call, schema)
  })
})

/**
 * Makes an aggregate of an fp-ts `Monoid`. It combines the values that are not null, in order, and gives `empty` for none.
 *
 * @example const product = aggregator(t.number, MonoidProduct)
 */
export const aggregator = typed<
  <A extends NonNullable<unknown>>(
    codec: Codec<A>,
    monoid: Monoid<A>,
  ) => (column: Argument<A> | Typed<A | Nil>, filter?: Filter) => Ref<A>
>('aggregator', (definition, codec: Codec, monoid: Monoid<unknown>) => {
  const schema = schemaOf(codec, definition.method)
  const concat = plainFunction(definition, (a, b) => monoid.concat(a, b), [schema, schema], schema)
  const empty = schema.nullable
    ? 'its codec is nullable, but aggregates skip nulls'
    : encodeConstant(monoid.empty, schema)
  return typed('aggregator', (build, column: unknown, filter?: Filter) => {
    const operand = holding(checkedTerm(build, build.term(column), orNull(schema)))
    const call =
      typeof empty === 'string'
        ? build.combine([], () => `was given no usable Monoid: ${empty}`)
        : aggregateOf(build, 'fold', [operand], filter, { monoid: { empty: empty.value, concat } })
    return resultReference(build, call, schema)
  })
})
