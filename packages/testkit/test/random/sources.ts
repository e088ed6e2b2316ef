import { from, fromColumns } from 'twinframe'
import { datasetOf } from '@twinframe/core/dataset/internal'
import { originOf, recordFields } from '@twinframe/core/dataset/relation'
import { encoder } from '@twinframe/core/schema/encode'
import { schemaOf } from '@twinframe/core/schema/from-codec'
import { Dice } from './dice'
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

const external = async (engine, codec, rows, dice: Dice) => {
  const schema = schemaOf(codec)
  const stored = rows.map(row => encoder(schema)(row))
  const lengths: number[] = []
  for (let left = stored.length; left > 0; left -= lengths.at(-1)) lengths.push(dice.between(0, left))
  const seed = dice.between(0, 2 ** 30)
  async function* batches({ fields }) {
    const [left, again] = [[...stored], Dice.seeded(seed)]
    for (const length of lengths) yield { length, data: columnData(again, left.splice(0, length), schema, fields) }
  }
  return datasetOf(
    engine,
    schema,
    await engine.read({ schema, origin: originOf('read'), description: 'batches', batches }),
  )
}

/** Each way for rows to enter an engine. */
export const SOURCES = {
  rows: from,
  columns,
  cached: (engine, codec, rows) => from(engine, codec, rows).cache(),
  external,
}
