// The task that prints a run as CSV or JSON. It describes the run's columns to kernels/write/rows.ts, which does the rest.
import type { Task, TaskMemory } from '@twinframe/core/engine/threads'
import { ResourceError } from '@twinframe/core/errors'
import { isFloating, storedPartsOf, timeUnitOf, type Schema } from '@twinframe/core/schema/schema'
import { bytesOf } from '../bytes/sequence'
import { Workspace } from '../bytes/workspace'
import { Printed, PrintedColumn, ScalingRange } from '../generated/kernels'
import { load } from './load'
import { isWide, sizeOf, type RunColumn, type RunInput } from './run'

export type TextFormat =
  | { readonly name: 'csv'; readonly delimiter: number; readonly flags: number }
  | { readonly name: 'json'; readonly asLines: boolean }

/** For CSV, the run is a struct of the file's columns. */
export interface PrintInput extends RunInput {
  readonly format: TextFormat
}

export interface PrintOutput {
  readonly text: Uint8Array
  readonly escapedFormulas: number
}

/** A run this small is printed within the processor's cache. */
export const PRINTED_RUN_BYTES = 2 ** 20

const COLUMN_BYTES = 4 * PrintedColumn.Words
/** About how much of a run is printed between pauses. */
const STRIDE_BYTES = 2 ** 19
const SECOND_DIGITS = { millisecond: 3, microsecond: 6, nanosecond: 9 }

const KINDS: Readonly<Record<Schema['kind'], Printed>> = {
  null: Printed.Boolean,
  boolean: Printed.Boolean,
  int: Printed.Integer,
  long: Printed.Integer,
  float: Printed.Float,
  double: Printed.Double,
  decimal: Printed.Decimal,
  string: Printed.String,
  binary: Printed.Binary,
  date: Printed.Date,
  timestamp: Printed.Instant,
  array: Printed.List,
  map: Printed.Map,
  struct: Printed.Record,
}

const kindOf = (schema: Schema): Printed => {
  if (timeUnitOf(schema)) return Printed.Instant
  if (isWide(schema)) return Printed.WideDecimal
  return schema.kind === 'struct' && schema.form !== 'record' ? Printed.Tuple : KINDS[schema.kind]
}

let scalingPowers: Uint8Array | undefined

const leadingBitsRoundedUp = (exponent: number): bigint => {
  const power = 10n ** BigInt(Math.abs(exponent))
  const bits = BigInt(power.toString(2).length)
  const [dividend, divisor] = exponent < 0 ? [1n << (127n + bits), power] : [power << 128n, 1n << bits]
  return (dividend + divisor - 1n) / divisor
}

const makeScalingPowers = (): Uint8Array => {
  const words = new BigUint64Array(2 * (ScalingRange.Max - ScalingRange.Min + 1))
  for (let at = 0; at < words.length; at += 2) {
    const power = leadingBitsRoundedUp(ScalingRange.Min + at / 2)
    words.set([power, power >> 64n], at)
  }
  return new Uint8Array(words.buffer)
}

/** Loads a column and its parts, and gives the address of its description. */
const describe = async (workspace: Workspace, rows: RunColumn, row: Schema, memory: TaskMemory): Promise<number> => {
  let hasFloats = false
  const fill = async (address: number, column: RunColumn, schema: Schema, name?: string): Promise<void> => {
    const words = new Uint32Array(PrintedColumn.Words)
    const key = name === undefined ? undefined : bytesOf(`${JSON.stringify(name)}:`)
    const parts = workspace.allocate(COLUMN_BYTES * column.parts.length)
    words[PrintedColumn.Kind] = kindOf(schema)
    words[PrintedColumn.Validity] = await load(workspace, column.validity, memory)
    words[PrintedColumn.Slots] = await load(workspace, column.slots, memory)
    words[PrintedColumn.Text] = await load(workspace, column.text, memory)
    words[PrintedColumn.Scale] =
      schema.kind === 'decimal' ? schema.scale : SECOND_DIGITS[timeUnitOf(schema) ?? 'millisecond']
    words[PrintedColumn.Parts] = parts
    words[PrintedColumn.PartsEnd] = parts + COLUMN_BYTES * column.parts.length
    words[PrintedColumn.Key] = key ? workspace.put(key) : 0
    words[PrintedColumn.KeyLength] = key?.length ?? 0
    words[PrintedColumn.IsOptional] = Number(schema.missing === 'absent')
    new Uint32Array(workspace.buffer, address).set(words)
    hasFloats ||= isFloating(schema)
    const fields = schema.kind === 'struct' ? schema.fields : []
    for (const [at, part] of storedPartsOf(schema).entries())
      await fill(parts + COLUMN_BYTES * at, column.parts[at]!, part, fields[at]?.name)
  }
  const address = workspace.allocate(COLUMN_BYTES)
  await fill(address, rows, row)
  if (hasFloats) workspace.kernels.setScalingPowers(workspace.put((scalingPowers ??= makeScalingPowers())))
  return address
}

const print = async (workspace: Workspace, input: PrintInput, memory: TaskMemory): Promise<PrintOutput> => {
  const [{ rows, schema, format }, { kernels }] = [input, workspace]
  const described = await describe(workspace, rows, schema, memory)
  // The kernels grow the memory as they print, so nothing more may be allocated.
  const start = workspace.allocate(0)
  const printRows = (from: number, to: number, out: number): number => {
    try {
      return format.name === 'csv'
        ? kernels.printCsvRows(described, from, to, format.delimiter, format.flags, out)
        : kernels.printJsonRows(described, from, to, Number(format.asLines), out)
    } catch (cause) {
      throw new ResourceError('A row is too large to print in the WebAssembly memory that there is.', { cause })
    }
  }
  const stride = Math.ceil((rows.length * STRIDE_BYTES) / (sizeOf(rows) + 1))
  let end = start
  for (let row = 0; row < rows.length; row += stride) {
    end = printRows(row, Math.min(row + stride, rows.length), end) >>> 0
    await memory.pause?.()
  }
  const text = memory.copy(new Uint8Array(workspace.buffer, start, end - start))
  return { text, escapedFormulas: kernels.takeEscapedFormulas() }
}

export const printRun: Task<PrintInput, PrintOutput> = {
  name: 'printRun',
  script: async () => (await import('../generated/workers/print')).script,
  async run(input, memory) {
    const workspace = await Workspace.acquire()
    // A workspace in which a kernel has failed is not used again.
    const output = await print(workspace, input, memory)
    workspace.release()
    return output
  },
}
