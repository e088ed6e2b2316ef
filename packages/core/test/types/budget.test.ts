import { join } from 'node:path'
import ts from 'typescript'

const root = join(__dirname, '../../../..')
const { config } = ts.readConfigFile(join(root, 'tsconfig.json'), ts.sys.readFile)
const options = { ...ts.parseJsonConfigFileContent(config, ts.sys, root).options, incremental: false, types: [] }

const CODECS = ['int', 't.number', 't.string', 'nullable(t.number)', 'date']
const fields = Array.from({ length: 100 }, (_, index) => `f${index}: ${CODECS[index % CODECS.length]}`)

/** Six verbs, each of which makes a new type of a hundred fields or works on one. */
const round = n => `
  .where(r => r.f0.gt(${n}).and(r.f2.startsWith('a')))
  .withColumns(r => ({ a${n}: r.f1.mul(r.f3.orElse(1)), y${n}: r.f4.year() }))
  .leftJoin(teams, (r, team) => r.f0.eq(team.id))
  .select(([r, team]) => ({ ...r, title${n}: team.title }))
  .withWindow(w => w.partitionBy(r => r.f2).orderByDesc(r => r.a${n}).call(rowNumber))
  .select(([r, place]) => ({ ...r, place${n}: place }))`

const IMPORTS = `
  import * as t from 'io-ts'
  import { date, from, int, nullable, rowNumber } from 'twinframe'
  import { arrayEngine } from 'twinframe/testkit'`

const source = `${IMPORTS}
  const teams = from(arrayEngine, t.type({ id: int, title: t.string }), [])
  const wide = from(arrayEngine, t.type({ ${fields.join(', ')} }), [])${[0, 1, 2, 3, 4].map(round).join('')}
  export const narrow = wide.select('f3', 'title0', 'a2', 'place4')`

const parsed = new Map()

/** The compiler's errors in a module, the work that it took, and the type of the module's first export. */
const compile = text => {
  const path = join(__dirname, 'wide.ts')
  const host = ts.createCompilerHost(options)
  const getSourceFile = host.getSourceFile
  host.getSourceFile = (name, version) =>
    name === path
      ? ts.createSourceFile(name, text, version)
      : (parsed.get(name) ?? parsed.set(name, getSourceFile(name, version)).get(name))
  const program = ts.createProgram([path], options, host)
  const file = program.getSourceFile(path)
  const errors = program
    .getSemanticDiagnostics(file)
    .map(each => ts.flattenDiagnosticMessageText(each.messageText, '\n'))
  const instantiations = program.getInstantiationCount()
  const checker = program.getTypeChecker()
  const [first] = checker.getExportsOfModule(checker.getSymbolAtLocation(file))
  return { errors, instantiations, type: first && checker.typeToString(checker.getTypeOfSymbol(first)) }
}

test('thirty verbs over a hundred fields type-check within budget, and give a flat type', () => {
  const { errors, instantiations, type } = compile(source)
  expect(errors).toEqual([])
  expect(instantiations).toBeLessThan(500_000)
  expect(type).toMatch(/^Dataset<.*, \{ f3: number \| null; title0: string \| null; a2: number; place4: number; \}>$/)
})

test('a hundred withColumns in a row type-check, and keep the order of the fields', () => {
  const steps = Array.from({ length: 100 }, (_, n) => `.withColumns(r => ({ c${n + 1}: r.c${n}.add(1) }))`)
  const { errors, type } = compile(`${IMPORTS}
    export const long = from(arrayEngine, t.type({ zone: t.string, length: int, c0: int }), [])${steps.join('')}
    export const last: Promise<{ c100: number }[]> = long.collect()`)
  expect(errors).toEqual([])
  expect(type).toMatch(/^Dataset<.*, \{ zone: string; length: number; c0: number; c1: number; .* c100: number; \}>$/)
})

test('a common mistake gives one short message, which names its cause', () => {
  const { errors } = compile(`${IMPORTS}
    const orders = from(arrayEngine, t.type({ id: int, day: date }), [])
    const teams = from(arrayEngine, t.type({ id: t.string, day: date, title: t.string }), [])
    orders.groupBy('id', 'dya')
    orders.unionByName(teams)
    orders.innerJoin(teams, (o, team) => o.id.eq(team.title))
    orders.join(teams, { on: 'id', suffix: '2' })
    orders.join(teams, { on: 'dya' })`)
  expect(errors).toEqual([
    expect.stringMatching(/^Argument of type '"dya"' is not assignable to parameter of type 'Selector<.*>'\.$/),
    expect.stringMatching(
      /^(?=.*"id has a different type in each dataset")(?=.*"title is in only one of the datasets")/,
    ),
    `Argument of type 'StringColumn<string> & Named<"title">' is not assignable to parameter of type 'Compared<number>'.`,
    `Type '"id"' is not assignable to type '"id is a number on the left, but id is a string on the right"'.`,
    `Type '"dya"' is not assignable to type '"dya is not a column on the left"'.`,
  ])
  expect(Math.max(...errors.map(error => error.length))).toBeLessThan(300)
})
