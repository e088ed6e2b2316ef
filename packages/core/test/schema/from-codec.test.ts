import * as t from 'io-ts'
import {
  custom,
  date,
  decimal,
  describeSchema,
  int,
  json,
  mapOf,
  nullable,
  option,
  SchemaError,
  vector,
} from 'twinframe'
import { schemaOf } from '@twinframe/core/schema/from-codec'

const Positive = t.refinement(t.number, n => n > 0, 'Positive')

test.each([
  [t.Int, 'int'],
  [t.Integer, 'int'],
  [t.bigint, 'long'],
  [t.union([t.null, int]), 'int | null'],
  [t.union([t.string, t.undefined]), 'string | undefined'],
  [t.union([t.literal('a'), t.null, t.literal('b')]), '"a" | "b" | null'],
  [t.union([t.literal('a'), t.string]), 'string'],
  [t.union([int, t.number]), 'double'],
  [t.readonlyArray(t.readonly(t.tuple([date, vector]))), 'Array<[date, vector]>'],
  [t.intersection([t.strict({ a: int }), t.partial({ 'b c': decimal(9, 2) })]), '{ a: int, "b c"?: decimal(9, 2) }'],
  [t.intersection([t.partial({ a: t.array(int) }), t.type({ a: t.array(int) })]), '{ a: Array<int> }'],
  [t.record(t.string, option(nullable(int))), 'Record<string, Option<int | null>>'],
  [t.record(t.keyof({ x: null, y: null }), int), '{ x: int, y: int }'],
  [mapOf(t.tuple([int]), t.boolean), 'Map<[int], boolean>'],
  [json(t.unknown), 'json(unknown)'],
])('reads codec %#', (codec, described) => expect(describeSchema(schemaOf(codec))).toBe(described))

test('stores a brand or a custom type as what it is made of', () => {
  expect(schemaOf(t.intersection([Positive, t.Int]))).toMatchObject({ kind: 'int', refinement: { name: 'Positive' } })
  expect(schemaOf(t.union([t.literal(1), t.literal(2.5)]))).toMatchObject({
    kind: 'double',
    refinement: { values: [1, 2.5] },
  })
  expect(schemaOf(custom(date, String, String)).kind).toBe('date')
})

test('knows the codecs of another copy of io-ts', async () => {
  await jest.isolateModulesAsync(async () => {
    const other = await import('io-ts')
    expect(other.string).not.toBe(t.string)
    const { fields } = schemaOf(other.type({ a: other.Int, b: other.union([other.string, other.null]) }))
    expect(fields.map(({ schema }) => [schema.kind, schema.nullable])).toEqual([
      ['int', false],
      ['string', true],
    ])
  })
})

test('names every field that has no column type, and the way out, in one error', () => {
  const Tree = t.recursion('Tree', () => t.array(Tree))
  const Row = t.type({
    fine: int,
    any: t.unknown,
    deep: t.tuple([int, t.type({ either: t.union([t.string, int]) })]),
    tree: nullable(Tree),
    keys: mapOf(nullable(int), int),
    numbered: t.record(int, int),
  })
  expect.assertions(3)
  try {
    schemaOf(Row, 'from')
  } catch (error) {
    expect(error).toBeInstanceOf(SchemaError)
    expect(error.issues.map(issue => issue.column)).toEqual(['any', 'deep[1].either', 'tree', 'keys', 'numbered'])
    expect(error.message).toContain('any is unknown, which has no column type; wrap it in json(codec)')
  }
})

test('refuses what is not a codec', () => expect(() => schemaOf({ id: int })).toThrow('is not an io-ts codec'))
