import * as t from 'io-ts'
import { mkdirSync } from 'node:fs'
import { date, Decimal, decimal, from, int, nullable, SchemaError, timestamp } from 'twinframe'
import { readParquet, writeParquet } from 'twinframe/io'
import { arrayEngine } from 'twinframe/testkit'
import { useDirectory, useEngine } from './server/connection'

const engine = useEngine()
const file = useDirectory()

let files = 0

describe('Parquet files that differ', () => {
  const folderOf = async (...parts: [t.Mixed, unknown][]) => {
    const folder = file(String(files++))
    mkdirSync(folder)
    for (const [index, [codec, row]] of parts.entries()) {
      await writeParquet(from(arrayEngine, codec, [row]), `${folder}/${index}.parquet`)
    }
    return folder
  }

  test('keep the columns and fields that only a later one has', async () => {
    const folder = await folderOf(
      [t.type({ at: t.type({ x: t.number }) }), { at: { x: 1 } }],
      [t.type({ at: t.type({ x: t.number, y: t.number }), note: t.string }), { at: { x: 2, y: 3 }, note: 'a' }],
    )
    await expect(await readParquet(engine(), folder)).toContainExactlyRows([
      { at: { x: 1, y: null }, note: null },
      { at: { x: 2, y: 3 }, note: 'a' },
    ])
  })

  test.each([
    ['a decimal', decimal(5, 2), new Decimal('1.55')],
    ['a date', date, '2024-01-01'],
    ['a timestamp', timestamp, new Date(5000)],
  ])('never have %s taken for the integer that stores it', async (_, codec, v) => {
    const schema = t.type({ v: int })
    const reading = readParquet(engine(), await folderOf([schema, { v: 5 }], [t.type({ v: codec }), { v }]), { schema })
    await expect(reading).rejects.toThrow(SchemaError)
    await expect(reading).rejects.toThrow(/type differs between the files.*unionByName/)
  })

  test('are refused where a second spelling would pass for nulls', async () => {
    const schema = t.type({ shipTo: nullable(t.string) })
    const folder = await folderOf([schema, { shipTo: 'a' }], [t.type({ ship_to: t.string }), { ship_to: 'b' }])
    await expect(readParquet(engine(), folder, { schema })).rejects.toThrow(/spelled shipTo and ship_to/)
  })

  test('are refused where a nested field has one', async () => {
    const stops = (stop: t.Mixed) => t.type({ stops: t.array(stop) })
    const schema = stops(t.type({ shipTo: nullable(t.string) }))
    const folder = await folderOf(
      [schema, { stops: [{ shipTo: 'a' }] }],
      [stops(t.type({ ship_to: t.string })), { stops: [{ ship_to: 'b' }] }],
    )
    await expect(readParquet(engine(), folder, { schema })).rejects.toThrow(
      /field of stops is spelled shipTo and ship_to/,
    )
  })
})
