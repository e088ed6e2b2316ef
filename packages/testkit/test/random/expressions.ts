import type { Arbitrary } from 'fast-check'
import { bareSchema, isOpenStruct } from '@twinframe/core/columns/lookup'
import { notNull, partsOf, sameShape } from '@twinframe/core/functions/coercion'
import { conversion } from '@twinframe/core/functions/conversion'
import { BOOLEAN, INT, STRING, type Request, type Typing } from '@twinframe/core/functions/declaration'
import { scalarFunctions } from '@twinframe/core/functions/scalars'
import { orNull, type Schema } from '@twinframe/core/schema/schema'
import { valuesOf } from '../../src/arbitraries/values'
import { nameCode, toCode } from '../../src/rows/code'
import { expression, list, render, text, type Code } from './code'
import type { Dice } from './dice'
import { codecCode } from './schemas'
import { evaluate } from './vocabulary'

/** An expression with its type, which is right but for nullability and a decimal's digits. */
export interface Term {
  readonly code: Code
  readonly schema: Schema
}

/** A callback's parameter, and every field that can be reached from it. */
export const references = (path: string, declared: Schema): Term[] => {
  const schema = bareSchema(declared)
  const fields = isOpenStruct(schema) ? schema.fields : []
  const inner = fields.flatMap(({ name, schema: field }) =>
    references(/^[a-z]+$/i.test(name) ? `${path}.${name}` : `${path}[${toCode(name)}]`, orNull(field, schema.nullable)),
  )
  return [{ code: expression`${path}`, schema }, ...inner]
}

export const fits = (schema: Schema, wanted: Schema): boolean =>
  sameShape(schema, wanted) && partsOf(schema).every((part, index) => fits(part, partsOf(wanted)[index]!))

/** The options of a call as code, with any others. */
export const optionsCode = (options: object = {}, ...others: Code[]): Code => {
  const members = [...Object.entries(options).map(([name, value]) => `${name}: ${toCode(value)}`), ...others]
  return members.length === 0 ? '' : text`, { ${list(members)} }`
}

export const codesOf = (terms: readonly Term[]): Code => list(terms.map(term => term.code))

interface Declaration {
  readonly signature: Typing
  readonly examples: readonly Request[]
}

export const resultOf = ({ signature }: Declaration, request: Request): Schema | undefined => {
  const types = signature({ options: {}, ...request })
  return typeof types === 'string' ? undefined : types.result
}

const CALLS = Object.entries(scalarFunctions).map(([name, declaration]) => ({
  name,
  uses: declaration.examples.map(example => ({ example, result: resultOf(declaration, example)! })),
}))

const constants = new Map<string, Arbitrary<unknown>>()

/** Makes random expressions over some references. */
export class Expressions {
  constructor(
    readonly dice: Dice,
    readonly scope: readonly Term[],
  ) {}

  /** Whole records are rarer than their fields. */
  reference(): Term {
    return this.dice.weighted(this.scope.map(term => [term.schema.kind === 'struct' ? 1 : 5, term]))
  }

  /** An expression of any type, in which every declared function is as likely as any other. */
  any(depth = 2): Term {
    if (depth === 0 || this.dice.chance(0.3)) return this.reference()
    if (this.dice.chance(0.3)) return this.of(this.reference().schema, depth)
    const { name, uses } = this.dice.pick(CALLS)
    const examples = uses.map(use => use.example)
    return this.call(name, this.request(scalarFunctions[name], examples), depth) ?? this.reference()
  }

  of(wanted: Schema, depth = 2): Term {
    if (depth <= 0) return this.leaf(wanted)
    const part = (schema = wanted): Code => this.of(schema, depth - 1).code
    const term = (code: Code): Term => ({ code, schema: orNull(wanted) })
    const make = this.dice.weighted<() => Term | undefined>([
      [6, () => this.leaf(wanted)],
      [10, () => this.callGiving(wanted, depth)],
      [2, () => term(expression`when(${this.condition(depth - 1)}, ${part()})${this.otherwise(part)}`)],
      [1.5, () => term(expression`coalesce(${list(this.dice.several(2, 3, () => part()))})`)],
      [0.5, () => term(this.guarded(part))],
      [0.7, () => term(this.plainFunction(wanted, depth))],
      [wanted.kind === 'boolean' ? 6 : 0, () => term(this.condition(depth))],
      [isOpenStruct(wanted) ? 6 : 0, () => this.struct(wanted, depth)],
    ])
    return make() ?? this.leaf(wanted)
  }

  /** A boolean, most often of the kind that filters and joins have. */
  condition(depth = 2): Code {
    const { dice } = this
    if (depth > 0 && dice.chance(0.3)) {
      return expression`${dice.pick(['and', 'or'])}(${list(dice.several(2, 3, () => this.condition(depth - 1)))})`
    }
    if (dice.chance(0.3)) return this.of(BOOLEAN, depth - 1).code
    const left = this.any(Math.max(0, depth - 1))
    const right = dice.chance(0.6) ? this.constant(left.schema) : this.of(left.schema, depth - 1)
    const relation = dice.pick(['eq', 'neq', 'neq', 'lt', 'lte', 'gt', 'gte', 'gte', 'eqNullSafe'])
    return expression`call('${relation}', [${left.code}, ${right.code}])`
  }

  constant(wanted: Schema): Term {
    const schema = orNull(notNull(wanted), this.dice.chance(0.05))
    const [codec, awkward] = [render(codecCode(schema)), this.dice.chance(0.15)]
    const key = `${codec} ${awkward}`
    if (!constants.has(key)) constants.set(key, valuesOf(evaluate(codec), { awkward, hints: [], path: [], depth: 0 }))
    return { code: expression`lit(${toCode(this.dice.draw(constants.get(key)!))}, ${codec})`, schema }
  }

  /** One of a declaration's examples: if it can be, one that suits a column, or one changed to that column's type. */
  request(declaration: Declaration, examples = declaration.examples): Request {
    const { dice } = this
    const example = dice.pick(examples)
    const { schema } = this.reference()
    const [first] = example.operands
    const changed = { ...example, operands: example.operands.map(operand => (operand === first ? schema : operand)) }
    // Options may hold stored values of the example's own type.
    if (!example.options?.values && dice.chance(0.6) && resultOf(declaration, changed)) return changed
    const suited = examples.filter(({ operands: [type] }) => type && this.scope.some(term => fits(term.schema, type)))
    return suited.length > 0 && dice.chance(0.8) ? dice.pick(suited) : example
  }

  private leaf(wanted: Schema): Term {
    const { dice } = this
    const columns = this.scope.filter(({ schema }) => fits(schema, wanted))
    if (columns.length > 0) return dice.chance(0.8) ? dice.pick(columns) : this.constant(wanted)
    if (dice.chance(0.25)) return this.constant(wanted)
    if (isOpenStruct(wanted)) return this.struct(wanted, 0)
    if (wanted.kind === 'array') {
      const elements = dice.several(1, 3, () => this.leaf(wanted.element))
      return { code: expression`array(${codesOf(elements)})`, schema: wanted }
    }
    const castable = this.scope.filter(({ schema }) => schema.kind !== 'string' && conversion(schema, wanted))
    const choices = list(dice.several(2, 2, () => this.constant(wanted).code))
    const code =
      castable.length > 0 && dice.chance(0.6)
        ? expression`call('unsafeCast', [${dice.pick(castable).code}], { target: ${render(codecCode(notNull(wanted)))} })`
        : expression`array(${choices}).get(udf(int, digest)(${this.reference().code}).mod(3))`
    return { code, schema: orNull(wanted) }
  }

  private struct(wanted, depth: number): Term {
    const isTuple = wanted.form === 'tuple'
    const parts = wanted.fields.map(({ name, schema }) => {
      const { code } = this.of(bareSchema(schema), depth - 1)
      return isTuple ? code : text`${nameCode(name)}: ${code}`
    })
    const code = isTuple ? expression`struct([${list(parts)}])` : expression`struct({ ${list(parts)} })`
    return { code, schema: notNull(wanted) }
  }

  private otherwise(part: () => Code): Code {
    return this.dice.chance(0.8) ? text`.otherwise(${part()})` : ''
  }

  /** A branch that fails wherever it is not needed. */
  private guarded(part: () => Code): Code {
    const condition = render(this.condition(1))
    const check = `only(['[true]'])(${condition})`
    return this.dice.chance(0.5)
      ? expression`when(${condition}, when(${check}, ${part()}))`
      : expression`when(and(coalesce(${condition}, false), ${check}), ${part()})`
  }

  private plainFunction(wanted: Schema, depth: number): Code {
    const operands = codesOf(this.dice.several(0, 3, () => this.any(depth - 1)))
    if (fits(INT, wanted)) return expression`udf(int, digest)(${operands})`
    if (fits(STRING, wanted)) return expression`udf(t.string, spell)(${operands})`
    const { code, schema } = this.of(wanted, depth - 1)
    return expression`udf(${render(codecCode(orNull(schema)))}, value => value)(${code})`
  }

  private callGiving(wanted: Schema, depth: number): Term | undefined {
    const able = CALLS.filter(({ uses }) => uses.some(({ result }) => fits(result, wanted)))
    if (able.length === 0) return undefined
    const { name, uses } = this.dice.pick(able)
    const examples = uses.filter(({ result }) => fits(result, wanted)).map(use => use.example)
    const request = this.request(scalarFunctions[name], examples)
    const suits = fits(resultOf(scalarFunctions[name], request)!, wanted)
    return this.call(name, suits ? request : this.dice.pick(examples), depth)
  }

  private call(name: string, request: Request, depth: number): Term | undefined {
    const declaration = scalarFunctions[name]
    const operands = request.operands.map(operand => this.of(operand, depth - 1))
    const schemas = operands.map(operand => operand.schema)
    const result = resultOf(declaration, { ...request, operands: schemas })
    if (!result) return undefined
    const details: Code[] = request.target ? [`target: ${render(codecCode(request.target))}`] : []
    if (request.lambda) details.push(this.lambda(declaration.lambdaParameters(schemas), request.lambda, depth))
    return {
      code: expression`call('${name}', [${codesOf(operands)}]${optionsCode(request.options, ...details)})`,
      schema: orNull(result, declaration.strict && schemas.some(schema => schema.nullable)),
    }
  }

  private lambda(parameters: readonly Schema[], result: Schema, depth: number): Code {
    const names = parameters.map((_, index) => `v${this.scope.length}_${index}`)
    const own = parameters.flatMap((schema, index) => references(names[index]!, schema))
    const body = new Expressions(this.dice, [...this.scope, ...own, ...own, ...own]).of(result, Math.max(1, depth - 1))
    return text`lambda: (${names.join(', ')}) => ${body.code}`
  }
}
