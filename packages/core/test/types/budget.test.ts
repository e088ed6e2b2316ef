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

const source = `
  import * as t from 'io-ts'
  import { date, from, int, nullable, rowNumber } from 'twinframe'
  import { arrayEngine } from 'twinframe/testkit'
  const teams = from(arrayEngine, t.type({ id: int, title: t.string }), [])
  const wide = from(arrayEngine, t.type({ ${fields.join(', ')} }), [])${[0, 1, 2, 3, 4].map(round).join('')}
  export const narrow = wide.select('f3', 'title0', 'a2', 'place4')`

test('thirty verbs over a hundred fields type-check within budget, and give a flat type', () => {
  const path = join(__dirname, 'wide.ts')
  const host = ts.createCompilerHost(options)
  const readFile = host.readFile
  host.readFile = name => (name === path ? source : readFile(name))
  const program = ts.createProgram([path], options, host)
  const file = program.getSourceFile(path)

  expect(program.getSemanticDiagnostics(file).map(({ messageText }) => messageText)).toEqual([])
  expect(program.getInstantiationCount()).toBeLessThan(500_000)

  const checker = program.getTypeChecker()
  const [narrow] = checker.getExportsOfModule(checker.getSymbolAtLocation(file))
  expect(checker.typeToString(checker.getTypeOfSymbol(narrow))).toMatch(
    /^Dataset<.*, \{ f3: number \| null; title0: string \| null; a2: number; place4: number; \}>$/,
  )
})
