import fc from 'fast-check'
import { execFileSync } from 'node:child_process'
import { mkdirSync, mkdtempSync, rmSync, symlinkSync, writeFileSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { readCsv } from 'twinframe/io'
import { arrayEngine } from 'twinframe/testkit'
import { globOnDisk, matcherOf } from '@twinframe/io/bytes/glob'

const scratch = mkdtempSync(join(tmpdir(), 'twinframe-glob-'))
afterAll(() => rmSync(scratch, { recursive: true }))

const FOLDERS = ['a', 'b', '.hidden', 'k=1']
const FILES = ['x.csv', 'y.json', '.z.csv']

function fill(folder, depth) {
  mkdirSync(folder, { recursive: true })
  for (const name of FILES) writeFileSync(join(folder, name), '')
  if (depth > 0) for (const name of FOLDERS) fill(join(folder, name), depth - 1)
  return folder
}

test('finds every path that matches, whichever folders it passes over', async () => {
  const root = fill(join(scratch, 'tree'), 3)
  fill(join(scratch, 'elsewhere'), 1)
  symlinkSync('../../elsewhere', join(root, 'a/linked'))
  symlinkSync('x.csv', join(root, 'b/linked.csv'))
  symlinkSync('gone.csv', join(root, 'b/broken.csv'))
  const listed = (...test) =>
    execFileSync('find', ['-L', '.', ...test], { cwd: root, encoding: 'utf8' }).match(/(?<=^\.\/).+/gm)
  const [files, folders] = [listed('-type', 'f'), listed('-type', 'd').filter(path => path !== 'a/linked')]
  const folder = fc.constantFrom(
    '*',
    '**',
    'a',
    '?',
    '[ab]',
    '[!a]',
    '{a,b}',
    'k=*',
    '.hidden',
    '.*',
    'l*',
    '{a,{b,k=1}}',
    '{a,b/a}',
  )
  const file = fc.constantFrom('*', '**', '*.csv', '*.{csv,json}', '.*', 'x.csv', '?.csv')
  const patterns = fc.tuple(fc.array(folder, { maxLength: 3 }), file).map(parts => parts.flat().join('/'))
  await fc.assert(
    fc.asyncProperty(patterns, fc.boolean(), async (pattern, onlyFiles) => {
      const matches = matcherOf(pattern)
      const expected = [...files, ...(onlyFiles ? [] : folders)].filter(path => matches(path))
      expect(await globOnDisk(root, pattern, onlyFiles)).toEqual(expected.sort())
    }),
    { seed: 1, numRuns: 300 },
  )
})

test('takes a choice between paths of different depths', async () => {
  const root = fill(join(scratch, 'choices'), 2)
  expect(await globOnDisk(root, '{a,b/a}/*.csv', true)).toEqual(['a/x.csv', 'b/a/x.csv'])
})

test('does not go round a loop of links', async () => {
  const root = fill(join(scratch, 'loop'), 0)
  fill(join(root, 'a'), 0)
  symlinkSync('..', join(root, 'a/up'))
  expect(await globOnDisk(root, '**/*.csv', true)).toEqual(['a/x.csv', 'x.csv'])
})

test('a reader warns of a file that links lead it to twice', async () => {
  const root = join(scratch, 'twice')
  mkdirSync(join(root, 'march'), { recursive: true })
  writeFileSync(join(root, 'march/sales.csv'), 'n\n1\n')
  symlinkSync('march', join(root, 'latest'))
  const warningsOf = async pattern => {
    const warnings = []
    await readCsv(arrayEngine, join(root, pattern), { onWarning: message => warnings.push(message) })
    return warnings
  }
  expect(await warningsOf('*/*.csv')).toEqual([expect.stringContaining('as latest/sales.csv and as march/sales.csv')])
  expect(await warningsOf('l*/*.csv')).toEqual([])
})
