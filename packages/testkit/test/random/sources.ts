import { from, fromAsync, fromColumns } from 'twinframe'
import { datasetOf } from '@twinframe/core/dataset/internal'
import { originOf, recordFields } from '@twinframe/core/dataset/relation'
import { encoder } from '@twinframe/core/schema/encode'
import { schemaOf } from '@twinframe/core/schema/from-codec'
import { comparator } from '@twinframe/core/schema/ordering'
import { Dice } from './dice'
import { throughFile } from './files'
import { columnData } from './layouts'

const columnOf = (dice: Dice, values: unknown[], { kind, nullable }) => {
  if (nullable || dice.chance(0.3)) return values
  if (kind === 'int' && values.every(value => value === (value | 0)) && dice.chance(0.7)) return Int32Array.from(values)
  const Typed = { int: Float64Array, double: Float64Array, float: Float32Array, long: BigInt64Array }[kind]
  return Typed ? Typed.from(values) : values
}

const columns = (engine, codec, rows, dice: Dice) => {
  const fields = recordFields(schemaOf(codec))
  if (!fields?.length) return from(engine, codec, rows)
  const valuesOf = name => rows.map(row => (Object.hasOwn(row, name) ? row[name] : undefined))
  const named = fields.map(({ name, schema }) => [name, columnOf(dice, valuesOf(name), schema)])
  return fromColumns(engine, codec, Object.fromEntries(named))
}

const meets = (row, { field, min, max, oneOf, isNull }, schema) => {
  const [value, compare] = [row[field], comparator(schema.fields[field].schema)]
  if (isNull || value === null) return Boolean(isNull) === (value === null)
  const isListed = oneOf?.some(listed => compare(listed, value) === 0) ?? true
  return isListed && compare(value, min ?? value) >= 0 && compare(value, max ?? value) <= 0
}

const inTaskMemory = (part, memory) => {
  if (ArrayBuffer.isView(part)) {
    const { buffer, byteOffset } = memory.copy(new Uint8Array(part.buffer, part.byteOffset, part.byteLength))
    return new part.constructor(buffer, byteOffset, part.length)
  }
  if (typeof part !== 'object' || part.layout === 'values') return part
  if (Array.isArray(part)) return part.map(field => inTaskMemory(field, memory))
  return Object.fromEntries(Object.entries(part).map(([name, member]) => [name, inTaskMemory(member, memory)]))
}

/** Its script has no tasks, so a worker fails at it and the calling thread runs it. */
const placing = { name: 'placing', script: async () => 'return {}', run: inTaskMemory }

/** A reader that leaves out every row that it may, and gives some of its batches in the engine's own memory. */
const external = async (engine, codec, rows, dice: Dice) => {
  const schema = schemaOf(codec)
  const stored = rows.map(row => encoder(schema)(row))
  const seed = dice.between(0, 2 ** 30)
  async function* batches({ fields, filters = [], limit, threads }) {
    const again = Dice.seeded(seed)
    const left = stored.filter(row => filters.every(filter => meets(row, filter, schema))).slice(0, limit)
    while (left.length > 0) {
      const length = again.between(0, left.length)
      const data = columnData(again, left.splice(0, length), schema, fields)
      const job = again.chance(0.5) ? threads?.start(placing, data) : undefined
      yield { length, data: job ? await job.result() : data }
      job?.release()
    }
  }
  return datasetOf(
    engine,
    schema,
    await engine.read({ schema, origin: originOf('read'), description: 'batches', batches }),
  )
}

/** Rows that arrive one by one, or in pages. */
const streamed = (engine, codec, rows, dice: Dice) => {
  const size = recordFields(schemaOf(codec)) ? dice.between(0, 3) : 0
  async function* items() {
    if (size === 0) yield* rows
    else for (let start = 0; start < rows.length; start += size) yield rows.slice(start, start + size)
  }
  return fromAsync(engine, codec, items)
}

/** Each way for rows to enter an engine. */
export const SOURCES = {
  rows: (engine, codec, rows) => from(engine, codec, rows),
  columns,
  cached: (engine, codec, rows) => from(engine, codec, rows).cache(),
  external,
  streamed,
  parquet: throughFile('parquet'),
  csv: throughFile('csv'),
  jsonl: throughFile('jsonl'),
  arrow: throughFile('arrow'),
}
