import fc from 'fast-check'
import { z } from 'zod'
import * as mini from 'zod/mini'
import * as v3 from 'zod/v3'
import { date, Decimal, decimal, definePipeline, describeSchema, from, json, SchemaError } from 'twinframe'
import { columnarEngine } from 'twinframe/columnar'
import { readCsv, readJson } from 'twinframe/io'
import { arbitraryRows, arrayEngine } from 'twinframe/testkit'
import { asJson, fromZod, toZod } from 'twinframe/zod'

const engines = { array: arrayEngine, columnar: undefined }
beforeAll(async () => void (engines.columnar = await columnarEngine({ threads: 1 })))
afterAll(() => engines.columnar.close())

enum Level {
  Low,
  High,
}

const Tree = z.object({
  name: z.string().max(3),
  get children() {
    return z.array(Tree)
  },
})

const Shape = z.discriminatedUnion('kind', [
  z.object({ kind: z.literal('dot').default('dot') }),
  z.strictObject({ kind: z.enum(['line', 'arc']), length: z.number().positive(), label: z.string().optional() }),
])

/** Each schema, with the kind of column that stores it. */
const SCHEMAS = {
  string: [
    ...[z.string(), z.enum(['a', 'b']), z.literal(['x', null]), z.string().brand(), z.string().min(20).max(22)],
    ...[
      z.email(),
      z.uuid(),
      z.url(),
      z.ulid(),
      z.ipv4(),
      z.ipv6(),
      z.base64(),
      z.jwt(),
      z.e164(),
      z.iso.datetime(),
      z.iso.time(),
    ],
    ...[
      z.string().regex(/^[A-Z]{3}-\d{4}$/i),
      z.string().startsWith('ord_').endsWith('!').length(9),
      z.string().length(3).uppercase(),
    ],
    ...[z.templateLiteral(['id-', z.int()]), z.string().trim().min(1), z.string().default('a'), z.string().optional()],
    ...[mini.string().check(mini.minLength(30)), asJson(Tree), asJson(z.record(z.string(), z.unknown()))],
  ],
  int: [
    z.int(),
    z.number().int().min(100_000).max(100_005),
    z.uint32(),
    z.int().multipleOf(1000),
    z.enum(Level),
    z.int().catch(0),
  ],
  double: [
    z.number(),
    z.number().gt(0.001).lt(0.002),
    z.number().multipleOf(0.05),
    z.coerce.number(),
    z.literal([1, 2.5]),
  ],
  long: [z.bigint(), z.int64(), z.bigint().min(10n ** 15n), z.literal(77777n)],
  boolean: [z.boolean(), z.boolean().nullish()],
  date: [z.iso.date(), toZod(date).optional()],
  timestamp: [z.date(), z.date().min(new Date('2040-01-01')), z.coerce.date().nullable()],
  decimal: [
    toZod(decimal(9, 2)),
    toZod(decimal(9, 2))
      .refine(price => price.gt(0))
      .nullable(),
  ],
  binary: [z.instanceof(Uint8Array)],
  array: [z.array(z.int()).min(8), z.array(z.array(z.string()).length(2)).nonempty().readonly(), z.array(Shape)],
  map: [z.record(z.string().min(2), z.int()), z.map(z.int(), z.date()).check(z.minSize(5))],
  struct: [
    ...[
      z.tuple([z.int(), z.string()]),
      z.record(z.enum(['a', 'b']), z.int()),
      z.partialRecord(z.enum(['a', 'b']), z.int()),
    ],
    ...[z.object({ a: z.int() }).and(z.object({ b: z.int() })), z.object({ a: z.int().optional() }).required(), Shape],
    ...[z.object({ from: z.date(), to: z.date() }).refine(span => span.from < span.to), z.lazy(() => z.object({}))],
  ],
}

test.each(Object.entries(SCHEMAS).flatMap(([kind, schemas]) => schemas.map((schema, index) => [kind, index, schema])))(
  '%s %d: zod accepts every generated row, before and after a pipeline',
  async (kind, _, schema) => {
    const Row = z.object({ value: schema })
    const generated = fc.sample(arbitraryRows(fromZod(Row), { minRows: 3 }), { seed: 1, numRuns: 4 }).flat()
    const rows = from(arrayEngine, fromZod(Row), generated)
    expect(rows.schema.fields[0].schema.kind).toBe(kind)
    for (const row of [...generated, ...(await rows.collect())]) expect(Row.safeParse(row).error).toBeUndefined()
  },
)

test('keeps the order of the fields, and says which are optional', () => {
  const Row = fromZod(
    z.object({ a: z.int().optional(), b: z.string().min(1).nullable(), c: z.date().nullish(), d: z.int().default(1) }),
  )
  expect(describeSchema(from(arrayEngine, Row, []).schema)).toBe(
    '{ a?: int, b: string (length >= 1) | null, c?: timestamp, d: int }',
  )
})

const Order = z
  .object({
    id: z.int().positive(),
    email: z.string().trim().toLowerCase().pipe(z.email()),
    total: toZod(decimal(9, 2)),
    weight: z.number(),
    currency: z.string().length(3).default('EUR'),
    note: z.string().optional(),
  })
  .refine(order => order.total.gte(0), 'a total cannot be negative')
const order = { id: 1, email: 'ada@example.com', total: new Decimal('1.5'), weight: 2, currency: 'EUR' }

describe.each(Object.keys(engines))('on the %s engine', name => {
  const of = (schema, rows, options) => from(engines[name], fromZod(schema), rows, options)
  const read = async (reader, text, schema) =>
    (await reader(engines[name], new TextEncoder().encode(text), { schema: fromZod(schema) })).collect()

  test('sources and readers apply defaults and normalise text', async () => {
    const given = { id: 1, email: ' Ada@Example.com ', total: '1.50', weight: 2 }
    expect(await of(Order, [{ ...given, total: order.total }]).collect()).toStrictEqual([order])
    expect(await of(Order, [{ ...given, currency: null, note: null }], { decode: true }).collect()).toStrictEqual([
      order,
    ])
    expect(await read(readJson, JSON.stringify(given), Order)).toStrictEqual([order])
    expect(await read(readCsv, 'id,email,total,weight\n1,ADA@example.com,1.50,2\n', Order)).toStrictEqual([order])
    expect(await read(readCsv, 'id,email,total,weight,currency\n1,ada@example.com,1.50,2,\n', Order)).toStrictEqual([
      order,
    ])
    expect(Order.parse(given)).toStrictEqual(order)
  })

  test.each([
    [{ id: 0 }, /expected int \(> 0\).*Too small/],
    [{ email: 'ada' }, /Invalid email address/],
    [{ weight: NaN }, /expected finite number/],
    [{ currency: 'EURO' }, /Too big/],
    [{ total: new Decimal(-1) }, /a total cannot be negative/],
  ])('%p fails at a source, in a reader, and as a function’s result', async (change, message) => {
    const bad = { ...order, ...change }
    await expect(of(Order, [bad]).collect()).rejects.toThrow(message)
    await expect(read(readCsv, `${Object.keys(bad)}\n${Object.values(bad)}\n`, Order)).rejects.toThrow(message)
    await expect(
      of(Order, [order])
        .map(fromZod(Order), () => bad)
        .collect(),
    ).rejects.toThrow(message)
  })

  test('a number must be finite, and a strict object has no other keys', async () => {
    await expect(of(z.object({ n: z.number() }), [{ n: Infinity }]).collect()).rejects.toThrow('finite number')
    await expect(of(z.strictObject({ n: z.int() }), [{ n: 1, m: 2 }]).collect()).rejects.toThrow(
      'Unrecognized key: "m"',
    )
    await expect(of(z.record(z.string().min(2), z.int()), [{ a: 1 }], { decode: true }).collect()).rejects.toThrow(
      'Too small',
    )
  })

  test('a pipe takes its input or its output, and coercion makes nothing of a gap', async () => {
    const Row = z.object({
      on: z.stringbool({ truthy: ['ja'], falsy: ['nein'] }),
      n: z.coerce.number().nullable(),
      c: z.int().catch(9),
    })
    expect(await read(readCsv, 'on,n,c\nja,1,x\nfalse,,2\n', Row)).toEqual([
      { on: true, n: 1, c: 9 },
      { on: false, n: null, c: 2 },
    ])
    await expect(read(readCsv, 'id,at\n1,\n', z.object({ at: z.coerce.date() }))).rejects.toThrow('column at')
  })

  test('a column that a file lacks gets its default, which must fit the column', async () => {
    const Row = z.object({
      x: z.int(),
      a: z.int().default(1).optional(),
      b: z.int().nullable().default(2),
      c: z.array(z.int()).default([]),
    })
    expect(await read(readCsv, 'x\n0\n', Row)).toEqual([{ x: 0, a: 1, b: 2, c: [] }])
    const Rounded = z.object({ x: z.int(), price: toZod(decimal(5, 2)).default(new Decimal('0.001')) })
    await expect(read(readCsv, 'x\n0\n', Rounded)).rejects.toThrow('column price')
  })

  test('a check that throws refuses the value', async () => {
    const Name = z
      .string()
      .nullable()
      .refine(name => name.length > 1)
    expect(await of(Name, ['ab']).collect()).toEqual(['ab'])
    await expect(of(Name, [null]).collect()).rejects.toMatchObject({ name: 'DataError', row: 0 })
  })

  test('a default need not pass the checks, as in zod', async () => {
    expect(await of(z.object({ to: z.email().default('') }), [{}]).collect()).toEqual([{ to: '' }])
  })
})

test('names every field that has no column type, with the way out', () => {
  const Row = z.object({
    fine: z.int(),
    any: z.unknown(),
    deep: z.object({ set: z.set(z.int()), mixed: z.union([z.int(), z.string()]) }),
    length: z.string().transform(text => text.length),
    loose: z.looseObject({}),
    rest: z.tuple([z.int()], z.int()),
    money: z.instanceof(Decimal),
    slow: z.string().refine(async () => true),
    tree: Tree,
  })
  expect.assertions(4)
  try {
    fromZod(Row)
  } catch (error) {
    expect(error).toBeInstanceOf(SchemaError)
    const columns = ['any', 'deep.set', 'length', 'loose', 'rest', 'money', 'slow', 'tree.children', 'deep.mixed']
    expect(error.issues.map(issue => issue.column)).toEqual(columns)
    expect(error.message).toContain('any is z.unknown(), which has no column type; wrap it in asJson(schema)')
    expect(error.message).not.toContain('json(codec)')
  }
})

test('tells another library’s schema from a codec', async () => {
  const advice = "a zod schema, not a codec; wrap it in fromZod(…), from 'twinframe/zod'"
  expect(() => from(arrayEngine, Order, [])).toThrow(advice)
  expect(() => from(arrayEngine, json(Order), [])).toThrow(advice)
  expect(() => definePipeline({ inputs: {}, params: Order, run: () => undefined })).toThrow(advice)
  await expect(readCsv(arrayEngine, new Uint8Array(), { schema: Order })).rejects.toThrow(advice)
  expect(() => from(arrayEngine, { '~standard': { vendor: 'valibot' } }, [])).toThrow('a schema of valibot')
  expect(() => fromZod(v3.object({}))).toThrow('expected a schema of zod 4, but got a schema of zod 3')
  expect(() => fromZod(date)).toThrow('needs no conversion')
})
