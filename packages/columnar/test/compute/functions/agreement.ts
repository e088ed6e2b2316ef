// Runs an expression on the columnar engine, and holds it to the reference meanings: values to the bit, and errors.
import { toValues } from '@twinframe/core/engine/column-data'
import { buildCall, type CallDetails, field, input, literal } from '@twinframe/core/expression/build'
import { evaluate } from '@twinframe/core/expression/evaluate'
import type { Expression } from '@twinframe/core/expression/expression'
import { isGuard } from '@twinframe/core/expression/traverse'
import type { FunctionName } from '@twinframe/core/functions/scalars'
import { decoder } from '@twinframe/core/schema/decode'
import { orNull, type Schema, simple, tupleSchema } from '@twinframe/core/schema/schema'
import type { Value } from '@twinframe/core/schema/value'
import fc from 'fast-check'
import { type ColumnarEngine, createEngine } from '../../../src/engine'
import type { Settings } from '../../../src/runtime/settings'
import { withMemoryTaken } from '../../memory/high-addresses'
import { SIZES, valuesOf } from './values'

const origin = { verb: 'select', site: () => undefined }

/** Engines for a test file. None has the optimiser, which would work out calls on constants by the reference itself. */
export function useEngines(): ColumnarEngine[] {
  const engines: ColumnarEngine[] = []
  beforeAll(async () => {
    const create = (settings: Partial<Settings>) => createEngine({ ...settings, optimize: false, threads: 1 })
    engines.push(await create({ batchSize: 64 }))
    engines.push(await withMemoryTaken(2 ** 31, () => create({ batchSize: 3, dictionaries: false })))
    engines.push(await create({ batchSize: 1 }))
  })
  afterAll(() => Promise.all(engines.map(engine => engine.close())))
  return engines
}

export function call(name: FunctionName, operands: readonly Expression[], details?: CallDetails): Expression {
  const built = buildCall(name, operands, details)
  if (typeof built === 'string') throw new Error(`${name} ${built}`)
  return built
}

interface Data {
  readonly schema: Schema
  readonly rows: readonly Value[]
  /** Whether the engine knows only the columns' types, as it does for a stream. */
  readonly isStreamed?: boolean
}

export async function run(engine: ColumnarEngine, data: Data, expression: Expression): Promise<Value[]> {
  const { schema } = data
  const decode = decoder(schema)
  const from = (rows: readonly Value[]) =>
    engine.from({ kind: 'rows', schema, origin, rows: rows.map(row => decode(row)) })
  const source = data.isStreamed ? engine.union(from(data.rows), from([]), { schema, origin }) : from(data.rows)
  const results: Value[] = []
  for await (const batch of engine.batches(
    engine.select(source, { schema: expression.schema, origin, expression }),
    {},
  ))
    results.push(...toValues(batch.data, expression.schema, batch.length))
  return results
}

/** Typed arrays from different realms are equal if their bytes are. */
const comparable = (value: Value): unknown =>
  value !== null && typeof value === 'object' ? Array.from<Value, unknown>(value, comparable) : value

/** The rows that have a value must give it, and a row that fails among them must give the reference's own error. */
export async function expectAgreement(engine: ColumnarEngine, data: Data, expression: Expression): Promise<void> {
  const reference = evaluate(expression)
  const outcomes = data.rows.map(row => {
    try {
      return { row, value: reference(row) }
    } catch (error) {
      return { row, error: error as Error }
    }
  })
  const good = outcomes.filter(({ error }) => !error)
  const rows = good.map(({ row }) => row)
  const results = await run(engine, { ...data, rows }, expression)
  expect(results.map((value, index) => comparable([rows[index]!, value]))).toEqual(
    good.map(({ row, value }) => comparable([row, value!])),
  )
  for (const { row, error } of outcomes.filter(({ error }) => error).slice(0, 2))
    await expect(run(engine, { ...data, rows: [...rows, row] }, expression)).rejects.toMatchObject({
      name: 'DataError',
      // A guard shows its key in place of the row.
      ...(isGuard(expression)
        ? { message: error!.message }
        : { message: expect.stringContaining(`${error!.message} (input row ${rows.length}: `), row: rows.length }),
    })
}

/** A masked operand is null in rows where a value still lies under the null. */
const FORMS = ['column', 'nullable', 'masked', 'constant'] as const

function operands(type: Schema, index: number) {
  return fc.tuple(fc.constantFrom(...FORMS, 'column'), fc.constantFrom(...SIZES)).chain(([form, size]) => {
    const schema = orNull(type, form === 'nullable')
    const cells = fc.tuple(valuesOf(schema, size), fc.boolean())
    return fc
      .tuple(fc.array(cells, { minLength: ROWS, maxLength: ROWS }), valuesOf(orNull(type), size))
      .map(([column, constant]) => ({
        schema: tupleSchema([schema, simple('boolean')]),
        column,
        expression(row: Expression): Expression {
          const [value, keep] = [field(field(row, index), 0), field(field(row, index), 1)]
          return form === 'constant'
            ? literal(constant, type)
            : form === 'masked'
              ? call('nullUnless', [value, keep])
              : value
        },
        [fc.toStringMethod]: () => (form === 'constant' ? fc.stringify(constant) : `a ${form} of ${size} bits`),
      }))
  })
}

/** More than a SIMD register's sixteen. */
const ROWS = 19

/** Checks an expression over generated operands of some types, in every form that an operand can reach a kernel in. */
export function checkAgreement(
  engines: readonly ColumnarEngine[],
  types: readonly Schema[],
  build: (operands: Expression[]) => Expression,
  numRuns: number,
): Promise<void> {
  const property = fc.asyncProperty(
    fc.tuple(...types.map(operands)),
    fc.nat(engines.length - 1),
    fc.boolean(),
    (parts, engine, isStreamed) => {
      const schema = tupleSchema(parts.map(part => part.schema))
      const rows = Array.from({ length: ROWS }, (_, row) => parts.map(part => part.column[row]!))
      const expression = build(parts.map(part => part.expression(input(schema))))
      return expectAgreement(engines[engine]!, { schema, rows, isStreamed }, expression)
    },
  )
  return fc.assert(property, {
    seed: seedOf(types),
    numRuns,
    unbiased: true,
    endOnFailure: true,
    includeErrorInReport: true,
  })
}

/** Each test has a seed of its own, so that between them they reach more combinations of forms. */
const seedOf = (types: readonly Schema[]): number =>
  Array.from(`${expect.getState().currentTestName}${JSON.stringify(types)}`).reduce(
    (seed, character) => (seed * 31 + character.charCodeAt(0)) | 0,
    0,
  )
