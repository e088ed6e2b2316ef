import { failsWith, pipelineOf, prints, project } from '../project'

const BODY = 'definePipeline({ inputs: { orders: t.type({ id: int }) }, run: ({ orders }) => orders.limit(1) })'
const AS_MODULE = `import * as t from 'io-ts'\nimport { definePipeline, int } from 'twinframe'\nexport default ${BODY}`
const AS_COMMON = `const t = require('io-ts')\nconst { definePipeline, int } = require('twinframe')\nmodule.exports = ${BODY}`

const run = (file: string, files: Record<string, string>) =>
  project(files).twinframe(`run ${file} -i orders.csv -f csv`)

test.each([
  ['module', 'pipeline.ts', AS_MODULE],
  ['commonjs', 'pipeline.ts', AS_MODULE],
  ['module', 'pipeline.js', AS_MODULE],
  ['commonjs', 'pipeline.js', AS_COMMON],
  ['module', 'pipeline.cjs', AS_COMMON],
  ['commonjs', 'pipeline.mjs', AS_MODULE],
])('in a project of type %s, loads %s', async (type, file, text) => {
  expect(await run(file, { 'package.json': JSON.stringify({ type }), [file]: text })).toEqual(prints('id\n1\n'))
})

test("follows a module's imports and its project's aliases, and lets it await", async () => {
  const files = {
    'tsconfig.json': JSON.stringify({ compilerOptions: { paths: { '@lib/*': ['./lib/*'] } } }),
    'lib/least.ts': 'export enum Least { Amount = 25 }',
    'lib/keep.ts': "export const keep: string = await Promise.resolve('id')",
    'main.ts': `${pipelineOf('orders.where(o => o.amount.gt(Least.Amount)).select(keep)')}
      import { Least } from '@lib/least'
      import { keep } from './lib/keep.js'
      import 'fp-ts/Option'`,
  }
  expect(await run('main.ts', files)).toEqual(prints('id\n3\n'))
})

test.each([
  [
    'export const totals = { inputs: {}, run() {} }',
    'The default export of a.ts must be a pipeline: export default totals',
  ],
  ["\nthrow new Error('no settings')", 'Cannot load a.ts: no settings (a.ts:2)'],
  ["import './absent'", "Cannot load a.ts: Cannot find module './absent' (a.ts:1)"],
  [
    pipelineOf('orders.wehre(o => o.amount.gt(0))'),
    'Cannot build the pipeline: orders.wehre is not a function (a.ts:6)',
  ],
])('says in one line what is wrong with a module (%#)', async (text, message) => {
  expect(await run('a.ts', { 'a.ts': text })).toEqual(failsWith(3, message))
})

test('says where a syntax error is', async () => {
  expect(await run('a.ts', { 'a.ts': '\nconst = 1' })).toMatchObject({
    code: 3,
    stderr: expect.stringMatching(/^error: Cannot load a.ts: .*a.ts:2.*\n$/),
  })
})
