import type { Origin, SchemaIssue } from '../errors'
import { buildCall, convert, field, literal } from '../expression/build'
import type { Expression } from '../expression/expression'
import { partsOf, plain, sameShape, widens } from '../functions/coercion'
import { describeSchema } from '../schema/describe'
import { describePath } from '../schema/misfit'
import { mapParts, orNull, variantsOf, type Schema, type StructType } from '../schema/schema'
import type { Context } from './context'
import { isOpenStruct } from './lookup'
import { unknownName } from './suggestions'
import { MISTAKEN } from './term'

const isRecord = (schema: Schema): schema is Schema<StructType> => isOpenStruct(schema) && schema.form === 'record'

/** Whether every stored value of one type is, or widens to, one of another that users see as the same kind of value. */
const fits = (found: Schema, expected: Schema): boolean => {
  if (found.kind === 'null' || (found.nullable && !expected.nullable)) return expected.nullable
  if (expected.kind === 'double' || (found.kind === expected.kind && ['decimal', 'long'].includes(found.kind)))
    return widens(found, expected)
  const parts = partsOf(expected)
  return sameShape(found, expected) && partsOf(found).every((part, index) => fits(part, parts[index]!))
}

const advice = (found: Schema, expected: Schema): string =>
  fits(plain(found), expected)
    ? 'declare it with nullable(…), or with orNull, as in colInt.orNull(name)'
    : 'declare it as it is, and cast it'

/** Whether `found` is known to meet what this level of `expected` asks beyond its type. */
const vouchesFor = (found: Schema | undefined, expected: Schema): boolean =>
  (!expected.refinement || expected.refinement === found?.refinement) &&
  (!variantsOf(expected) || variantsOf(expected) === (found && variantsOf(found)))

/** Whether `expected` has a brand, a refinement or a union, at any depth, that `found` is not known to meet. */
const needsChecking = (found: Schema | undefined, expected: Schema): boolean =>
  !vouchesFor(found, expected) ||
  partsOf(expected).some((part, index) => needsChecking(found && partsOf(found)[index], part))

const unrefined = (schema: Schema): Schema => {
  const { refinement, ...type } = schema
  return mapParts(type, unrefined)
}

/** Checks expressions against the types that codecs give them. */
class Conformer {
  constructor(
    private readonly context: Context,
    private readonly origin: Origin,
  ) {}

  /** Inference cannot tell a date from a string, so the way back from inferred types takes one for the other. */
  private get readsDates(): boolean {
    return this.origin.verb === 'asTyped'
  }

  /** `found` is the expression's type where the structs around it are not null. */
  value(expression: Expression, found: Schema, expected: Schema, path: readonly string[]): Expression {
    if (isRecord(found) && isRecord(expected) && (expected.nullable || !found.nullable)) {
      const record = this.record(expression, found, expected, path)
      return record === MISTAKEN || vouchesFor(found, expected)
        ? record
        : this.checked(record, unrefined(record.schema), record.schema)
    }
    const isDateText = found.kind === 'string' && expected.kind === 'date' && this.readsDates
    if (!fits(isDateText ? { ...found, kind: 'date' } : found, expected))
      return this.misfit(expression, found, expected, path)
    const schema = orNull(expected, expression.schema.nullable)
    if (isDateText) return this.checked(expression, unrefined(expression.schema), schema)
    const converted = { ...convert(expression, expected, this.origin.site), schema }
    return needsChecking(found, expected) ? this.checked(converted, unrefined(schema), schema) : converted
  }

  /** Passes each value out to users as one type and back in as another, which checks it. */
  private checked(expression: Expression, given: Schema, schema: Schema): Expression {
    const fn = { apply: (value: unknown) => value, parameters: [given], result: schema, origin: this.origin }
    return { kind: 'udf', fn, operands: [expression], schema }
  }

  /** Takes the codec's fields by name, and drops the rest. */
  private record(
    struct: Expression,
    found: Schema<StructType>,
    expected: Schema<StructType>,
    path: readonly string[],
  ): Expression {
    const names = found.fields.map(({ name }) => name)
    const fields = expected.fields.map(({ name, schema }) => {
      const index = names.indexOf(name)
      if (index >= 0) return this.value(field(struct, index), found.fields[index]!.schema, schema, [...path, name])
      return schema.missing === 'absent' ? literal(null, schema) : this.report(unknownName(name, names), struct)
    })
    if (fields.includes(MISTAKEN)) return MISTAKEN
    const whole: Expression = { kind: 'struct', fields, schema: { ...expected, nullable: false } }
    if (!struct.schema.nullable) return expected.nullable ? { ...whole, schema: expected } : whole
    const isNull = buildCall('isNull', [struct]) as Expression
    return {
      kind: 'when',
      condition: isNull,
      value: literal(null, expected),
      otherwise: whole,
      schema: orNull(expected),
    }
  }

  private misfit(
    expression: Expression,
    foundSchema: Schema,
    expectedSchema: Schema,
    path: readonly string[],
  ): Expression {
    const [found, expected] = [describeSchema(foundSchema), describeSchema(expectedSchema)]
    const column = path.length === 1 ? path[0]! : describePath(path)
    const subject = path.length === 0 ? 'the value' : `the column ${JSON.stringify(column)}`
    const message = `${subject} was expected to be ${expected}, but is ${found}; ${advice(foundSchema, expectedSchema)}`
    return this.report({ message, expected, found, ...(path.length > 0 && { column }) }, expression)
  }

  private report(issue: SchemaIssue, about: Expression): Expression {
    return this.context.report(issue, this.origin.site, [about])
  }
}

/**
 * An expression as a codec's type, reporting each way in which it is not one. Brands and refinements, which a schema
 * cannot vouch for, are checked on each row.
 */
export const conform = (
  context: Context,
  expression: Expression,
  expected: Schema,
  origin: Origin,
  name?: string,
): Expression =>
  expression === MISTAKEN
    ? MISTAKEN
    : new Conformer(context, origin).value(expression, expression.schema, expected, name === undefined ? [] : [name])
