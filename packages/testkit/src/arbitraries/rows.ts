// Generates rows for a codec, with edge cases, and with values near those that a pipeline tests for.
import fc, { type Arbitrary } from 'fast-check'
import { unknownName } from '@twinframe/core/columns/suggestions'
import { SchemaError, type SchemaIssue } from '@twinframe/core/errors'
import type { Codec } from '@twinframe/core/schema/codecs'
import { schemaOf } from '@twinframe/core/schema/from-codec'
import type { Schema } from '@twinframe/core/schema/schema'
import { describeValue, isRecord } from '@twinframe/core/schema/user-value'
import type { Hint } from './hints'
import { isArbitrary, valuesOf } from './values'

type FieldOverrides<A> = A extends readonly (infer Element)[]
  ? number extends A['length']
    ? FieldOverrides<NonNullable<Element>>
    : { readonly [Position in keyof A & `${number}`]?: Overrides<A[Position]> }
  : A extends { readonly _tag: 'Some'; readonly value: infer Present }
    ? FieldOverrides<Present>
    : A extends object
      ? { readonly [Name in keyof A]?: Overrides<A[Name]> }
      : never

/** A fast-check arbitrary for a value, or for some of its fields. Arrays, options and nulls are looked through. */
export type Overrides<A> = Arbitrary<A> | FieldOverrides<NonNullable<A>>

/** What `arbitraryRows` takes. */
export interface RowsOptions<A> {
  /** Where values come from, in the place of their codecs. */
  readonly overrides?: Overrides<A>
  /** 0 unless given. */
  readonly minRows?: number
  /** 16 more than `minRows` unless given. */
  readonly maxRows?: number
}

const overrideIssues = (override: unknown, schema: Schema): SchemaIssue[] => {
  if (override === undefined || isArbitrary(override)) return []
  if (isRecord(override)) {
    if (schema.custom) return []
    if (schema.kind === 'array') return overrideIssues(override, schema.element)
    if (schema.kind === 'map') return overrideIssues(override, schema.value)
    if (schema.kind === 'struct') {
      if (schema.form === 'box') return overrideIssues(override, schema.fields[0]!.schema)
      const fields = new Map(schema.fields.map(field => [field.name, field.schema]))
      return Object.entries(override).flatMap(([name, inner]) =>
        fields.has(name) ? overrideIssues(inner, fields.get(name)!) : [unknownName(name, [...fields.keys()])],
      )
    }
  }
  return [{ message: `an override must be a fast-check arbitrary, but one is ${describeValue(override)}` }]
}

/** Rows in which the values of `hints` come up. */
export const hintedRows = <A>(codec: Codec<A>, options: RowsOptions<A>, hints: readonly Hint[]): Arbitrary<A[]> => {
  const { overrides: override, minRows: minLength = 0, maxRows: maxLength = minLength + 16 } = options
  const issues = overrideIssues(override, schemaOf(codec, 'arbitraryRows'))
  if (!Number.isInteger(minLength) || !Number.isInteger(maxLength) || minLength < 0 || minLength > maxLength) {
    issues.push({ message: `minRows and maxRows must be counts, in order, but they are ${minLength} and ${maxLength}` })
  }
  if (issues.length > 0) throw new SchemaError('arbitraryRows', issues)

  // One value at a limit can fail a whole run, so such values are kept together, and most inputs have none.
  const rows = (awkward: boolean): Arbitrary<unknown[]> =>
    fc.array(valuesOf(codec, { awkward, hints, override, path: [], depth: 0 }), { minLength, maxLength, size: 'max' })
  return fc.oneof({ weight: 3, arbitrary: rows(false) }, { weight: 2, arbitrary: rows(true) }) as Arbitrary<A[]>
}

/**
 * A fast-check arbitrary of a codec's rows. Values recur, also between codecs, so that joins match and groups have
 * members. Nulls, NaN, -0, limits, emoji and empty inputs all come up.
 *
 * @example arbitraryRows(Order, { overrides: { amount: fc.double({ min: 0, max: 1000, noNaN: true }) } })
 */
export const arbitraryRows = <A>(codec: Codec<A>, options: NoInfer<RowsOptions<A>> = {}): Arbitrary<A[]> =>
  hintedRows(codec, options, [])
