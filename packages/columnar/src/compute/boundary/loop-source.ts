// Writes the text of a loop that is specialised to its schemas, so that V8 inlines the user's function and often
// allocates no row at all. It covers records, tuples, options and the common scalars; for any other part it calls the
// general conversion. Nothing of the user's enters the text but field names, and those only as JSON strings.
import { claimingDecoder } from '@twinframe/core/memory/heap-size'
import { encoder } from '@twinframe/core/schema/encode'
import { isFiniteDouble, variantsOf, type Schema, type StructType } from '@twinframe/core/schema/schema'
import { fieldOffsets, leafCount, leavesOf } from '../../storage/leaves'
import { firstLeaves, type HostLeaf, valueReader, valueWriter } from './host-leaf'
import { NO_GUESS } from './string-coder'

/** What becomes of a leaf's values once they are checked. A string is coded by a guess, or else by a look-up. */
export type LeafMode = 'dropped' | 'stored' | 'guessed' | 'coded'

export interface Result {
  readonly schema: Schema
  /** For each leaf. Without this, all are stored. */
  readonly modes?: readonly LeafMode[]
}

export interface LoopSource {
  /** The body of a function of `count, inputs, outputs, offset, hooks, general`. */
  readonly text: string
  readonly general: readonly unknown[]
}

/** For each scalar that the loop handles itself: the test that a user's value fits, and how it is stored. */
const SCALARS: Partial<Record<Schema['kind'], (value: string) => readonly [fits: string, stored: string]>> = {
  boolean: value => [`typeof ${value} === 'boolean'`, `${value} ? 1 : 0`],
  int: value => [`Number.isSafeInteger(${value})`, value],
  double: value => [`typeof ${value} === 'number'`, value],
  float: value => [`typeof ${value} === 'number'`, `Math.fround(${value})`],
  string: value => [`typeof ${value} === 'string'`, value],
}

const STORE_BY_MODE: Record<LeafMode, (leaf: number, value: string) => string> = {
  dropped: () => '',
  stored: (leaf, value) => `output${leaf}[row] = ${value};`,
  guessed: (leaf, value) =>
    `if ((output${leaf}[row] = outputCoder${leaf}.guess(${value})) === ${NO_GUESS}) break fits;`,
  coded: (leaf, value) => `output${leaf}[row] = outputCoder${leaf}.codeOf(${value});`,
}

/** A batch of shorter strings is too small to fill the heap. */
const LONG_STRING = 256

const isObject = (value: string): string => `typeof ${value} === 'object' && ${value} !== null`

const hasOrdinaryNames = ({ fields }: StructType): boolean => fields.every(({ name }) => !(name in Object.prototype))

class Writer {
  readonly general: unknown[] = []
  private locals = 0
  private modes: readonly LeafMode[] = []

  /** `isMade` tells that the results are new objects, which a function has made. */
  constructor(private readonly isMade: boolean) {}

  /** An expression for the user's value whose leaves start at `leaf`. */
  read(schema: Schema, leaf: number): string {
    const present = this.readPresent(schema, leaf)
    if (present === undefined) {
      const [read, decode] = [valueReader(schema, leaf), claimingDecoder(schema)]
      return `${this.refer((leaves: HostLeaf[], row: number) => decode(read(leaves, row)))}(inputs, row)`
    }
    if (!schema.nullable) return present
    const isNull = `inputValidity${leaf} !== undefined && inputValidity${leaf}[row] === 0`
    if (schema.missing === 'option') return `(${isNull} ? hooks.none : { _tag: 'Some', value: ${present} })`
    return `(${isNull} ? ${schema.missing ? 'undefined' : 'null'} : ${present})`
  }

  /** Statements that store the value `result`, or leave the block `fits` if it needs a closer look. */
  writeResult({ schema, modes = [] }: Result): string {
    this.modes = modes
    return this.write(schema, 0, 'result', false)
  }

  private write(schema: Schema, leaf: number, source: string, isUnderNull: boolean): string {
    const value = `value${this.locals++}`
    const canBeNull = schema.nullable || isUnderNull
    const isOption = schema.nullable && schema.missing === 'option'
    const present = this.writePresent(schema, leaf, isOption ? `${value}.value` : value, canBeNull)
    if (present === undefined)
      return `if (!${this.refer(generalWriter(schema, leaf))}(outputs, row, ${source})) break fits;`
    const stored = `${canBeNull ? `outputValidity${leaf}[row] = 1;` : ''} ${present}`
    if (!schema.nullable) return `const ${value} = ${source}; ${stored}`
    const nulls = Array.from(
      { length: leafCount(schema) },
      (_, index) => `outputValidity${leaf + index}[row] = 0;`,
    ).join(' ')
    const isNull = isOption
      ? `${value}._tag === 'None'`
      : `${value} === null${schema.missing ? ` || ${value} === undefined` : ''}`
    const isOptional = `if (!(${isObject(value)}) || (${value}._tag !== 'Some' && ${value}._tag !== 'None')) break fits;`
    return `const ${value} = ${source}; ${isOption ? isOptional : ''} if (${isNull}) { ${nulls} } else { ${stored} }`
  }

  private readPresent(schema: Schema, leaf: number): string | undefined {
    if (schema.custom || variantsOf(schema)) return undefined
    if (schema.kind === 'boolean') return `input${leaf}[row] === 1`
    if (schema.kind === 'string')
      return `(inputEntries${leaf} === undefined ? input${leaf}[row] : inputEntries${leaf}[input${leaf}[row]])`
    if (schema.kind === 'timestamp') return `new Date(input${leaf}[row])`
    if (schema.kind !== 'struct')
      return schema.kind in SCALARS || schema.kind === 'long' ? `input${leaf}[row]` : undefined
    if (!hasOrdinaryNames(schema) || schema.fields.some(field => field.schema.missing === 'absent')) return undefined
    const fields = schema.fields.map((field, index) => this.read(field.schema, leaf + fieldOffsets(schema)[index]!))
    if (schema.form !== 'record') return schema.form === 'box' ? fields[0] : `[${fields.join(', ')}]`
    return `{ ${fields.map((field, index) => `${JSON.stringify(schema.fields[index]!.name)}: ${field}`).join(', ')} }`
  }

  private writePresent(schema: Schema, leaf: number, value: string, canBeNull: boolean): string | undefined {
    const isFinite = isFiniteDouble(schema)
    if (schema.custom || (schema.refinement && !isFinite) || variantsOf(schema)) return undefined
    if (schema.kind !== 'struct') {
      const scalar = isFinite ? ([`Number.isFinite(${value})`, value] as const) : SCALARS[schema.kind]?.(value)
      const claim =
        this.isMade && schema.kind === 'string' ? `if (${value}.length > ${LONG_STRING}) hooks.claim(${value});` : ''
      return (
        scalar &&
        `if (!(${scalar[0]})) break fits; ${claim} ${STORE_BY_MODE[this.modes[leaf] ?? 'stored'](leaf, scalar[1])}`
      )
    }
    // Only a field that must be there shows that an object is a record, and not a date or a map.
    const isEvident = schema.form !== 'record' || schema.fields.some(field => !field.schema.missing)
    if (!hasOrdinaryNames(schema) || !isEvident) return undefined
    const fields = schema.fields.map(({ name, schema: field }, index) => {
      const source =
        schema.form === 'box' ? value : `${value}[${schema.form === 'tuple' ? index : JSON.stringify(name)}]`
      return this.write(field, leaf + fieldOffsets(schema)[index]!, source, canBeNull)
    })
    const fits = {
      box: 'true',
      tuple: `Array.isArray(${value}) && ${value}.length === ${fields.length}`,
      record: `${isObject(value)} && !Array.isArray(${value})`,
    }
    return [`if (!(${fits[schema.form]})) break fits;`, ...fields].join('\n')
  }

  private refer(helper: unknown): string {
    return `general[${this.general.push(helper) - 1}]`
  }
}

/** A misfit is left to the conversion of the whole value, which knows its path. */
function generalWriter(schema: Schema, leaf: number): (leaves: HostLeaf[], row: number, value: unknown) => boolean {
  const [write, encode] = [valueWriter(schema, leaf), encoder(schema)]
  return (leaves, row, value) => {
    try {
      write(leaves, row, encode(value))
      return true
    } catch {
      return false
    }
  }
}

const declare = (side: 'input' | 'output', schemas: readonly Schema[]): string[] =>
  schemas
    .flatMap(schema => leavesOf(schema))
    .map(
      (_, leaf) =>
        `const { values: ${side}${leaf}, validity: ${side}Validity${leaf}, entries: ${side}Entries${leaf}, coder: ${side}Coder${leaf} } = ${side}s[${leaf}];`,
    )

/**
 * Runs on for as long as rows fit and their strings are guessed; V8 makes faster code of a loop without the look-ups.
 * The row that stops it is read again by the loop around it.
 */
const fastPath = (writer: Writer, result: Result): string =>
  `fits: for (; row < count; row++) { const result = inputs[offset + row]; ${writer.writeResult(result)} }
  if (row === count) break;`

/** A batch of such results may be of any size. */
const hasLists = (schema: Schema): boolean =>
  leavesOf(schema).some(({ schema: { kind } }) => kind === 'array' || kind === 'map')

const withoutGuesses = ({ schema, modes }: Result): Result => ({
  schema,
  modes: modes?.map(mode => (mode === 'guessed' ? 'coded' : mode)),
})

export function loopSource(
  parameters: readonly Schema[] | undefined,
  applies: boolean,
  result: Result | undefined,
): LoopSource {
  const writer = new Writer(applies)
  const operands = parameters
    ? firstLeaves(parameters).map((leaf, index) => writer.read(parameters[index]!, leaf))
    : ['inputs[offset + row]']
  const names = operands.map((_, index) => `operand${index}`)
  const lines = [
    ...declare('input', parameters ?? []),
    ...declare('output', result ? [result.schema] : []),
    'const { apply } = hooks;',
    'for (let row = 0; row < count; row++) {',
    result && !parameters && !applies ? fastPath(writer, result) : '',
    ...operands.map((operand, index) => `const ${names[index]} = ${operand};`),
    applies
      ? `let result; try { result = apply(${names.join(', ')}) } catch (cause) { throw hooks.failed(cause, inputs, row, offset) }`
      : 'const result = operand0;',
    applies && (!result || hasLists(result.schema)) ? 'hooks.claim(result);' : '',
    result
      ? `fits: { ${writer.writeResult(withoutGuesses(result))} continue } hooks.store(outputs, result, inputs, row, offset);`
      : 'outputs[row] = result;',
    '}',
  ]
  return { text: lines.join('\n'), general: writer.general }
}
