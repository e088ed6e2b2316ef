import { mkdirSync, promises, symlinkSync, writeFileSync } from 'node:fs'
import { dirname, relative } from 'node:path'
import { filesAt } from '../../src/bytes/paths'
import { scratchFolder } from '../fixtures'

const { path } = scratchFolder()
let trees = 0

/** Makes a folder of files, given by their names or with their contents. */
const tree = (files: string[] | Record<string, string>) => {
  const root = path(`_tree-${trees++}`)
  for (const [name, content] of Array.isArray(files) ? files.map(name => [name, '']) : Object.entries(files)) {
    mkdirSync(dirname(`${root}/${name}`), { recursive: true })
    writeFileSync(`${root}/${name}`, content)
  }
  return root
}

const select = async (files, pattern) => {
  const [root, warnings] = [tree(files), []]
  const selection = { belongs: name => name.endsWith('.parquet'), warn: message => warnings.push(message) }
  return { files: (await filesAt(`${root}/${pattern}`, selection)).map(file => relative(root, file)), warnings }
}

const JOB = ['a.parquet', '_SUCCESS', '_temporary/0/b.parquet', '.trash/c.parquet']
const NUMBERED = ['1', '2', '09', '10', '12', '13', 'b']
const MONTHS = ['feb.parquet/_SUCCESS', 'feb.parquet/part-0.parquet', 'jan.parquet']

test.each([
  [MONTHS, '*.parquet', ['feb.parquet/part-0.parquet', 'jan.parquet']],
  [MONTHS, '**/*.parquet', ['feb.parquet/part-0.parquet', 'jan.parquet']],
  [MONTHS, '', ['feb.parquet/part-0.parquet', 'jan.parquet']],
  [['d1/a.parquet', 'd2/b.parquet', 'd2/b.txt'], 'd*', ['d1/a.parquet', 'd2/b.parquet']],
  [['_a.parquet', 'b.parquet', 'notes/c.txt'], '*', ['_a.parquet', 'b.parquet']],
  [['out.parquet/day=1/a.parquet'], '**/*.parquet', ['out.parquet/day=1/a.parquet']],
  [['a.parquet', 'more/b.parquet'], '**/*', ['a.parquet', 'more/b.parquet']],
  [['d (1)/a.parquet', 'd (2)/b.parquet'], 'd (*)/', ['d (1)/a.parquet', 'd (2)/b.parquet']],
  [['d[1]/!a.parquet', 'd1/!a.parquet'], 'd\\[1\\]/!*', ['d[1]/!a.parquet']],
  [NUMBERED, '{1..12}', ['1', '2', '10', '12']],
  [NUMBERED, '{01..10}', ['09', '10']],
  [NUMBERED, '{13..1..3}', ['1', '10', '13']],
  [NUMBERED, '{{a..c},2}', ['2', 'b']],
  [['09/a', '10/a', '11/a'], '{09..10}/*', ['09/a', '10/a']],
  [['a/x', 'b/x', 'b/y', 'b/c/x'], 'b/{../a,./c,.}/x', ['a/x', 'b/c/x', 'b/x']],
  [['a/x', 'b/1/x', 'b/2/x'], 'b/{../a,{1..2}}/x', ['a/x', 'b/1/x', 'b/2/x']],
  [['a|b', 'ac'], '*|b', ['a|b']],
  [['1+x', '11x'], '[12]+x', ['1+x']],
  [['"a"', 'a'], '*"a"', ['"a"']],
  [['a (1)', 'a 1'], '*\\(1\\)', ['a (1)']],
  [['a.xlsx', '~$a.xlsx'], '*.xlsx', ['a.xlsx']],
  [JOB, '**/*.parquet', ['a.parquet']],
  [JOB, '**', ['a.parquet']],
  [JOB, '*', ['a.parquet']],
  [JOB, '_temporary/**/*.parquet', ['_temporary/0/b.parquet']],
  [['_day=1/a.parquet'], '**/*.parquet', ['_day=1/a.parquet']],
  [['_d=1/e=2/a.parquet', '_d=1/e=2/_b.parquet', '.d=2/a.parquet', 'old/a.parquet'], '', ['_d=1/e=2/a.parquet']],
  [['f=a.parquet/000000_0', 'f=b/a.parquet'], '', ['f=a.parquet/000000_0', 'f=b/a.parquet']],
])('of %j, "%s" stands for %j', async (files, pattern, expected) =>
  expect(await select(files, pattern)).toEqual({ files: expected, warnings: [] }),
)

test.each([
  [['a.parquet', 'old/a.parquet'], '*', ['a.parquet'], 'matches the folder'],
  [['_2024/a.parquet'], '**/*.parquet', ['_2024/a.parquet'], 'reads files in _2024'],
  [['a.parquet', 'b.parquet.xz'], '', ['a.parquet'], 'b.parquet.xz is xz data'],
  [['a.parquet', 'year=2024/b.parquet'], '', ['a.parquet'], 'year=2024 is a Hive partition'],
])('of %j, "%s" stands for %j, with a warning', async (files, pattern, expected, warning) =>
  expect(await select(files, pattern)).toEqual({ files: expected, warnings: [expect.stringContaining(warning)] }),
)

test('takes a choice between whole paths', async () => {
  const [one, other] = [tree(['a']), tree(['b'])]
  const files = await filesAt(`{${one},${other}}/*`, { belongs: () => true, warn: jest.fn() })
  expect(files).toEqual([`${one}/a`, `${other}/b`])
})

test.each([
  ['{1..b}', 'a range goes from one whole number or letter to another'],
  ['{1..999999}', 'a range may have up to 100000 values'],
])('refuses the range %s', (pattern, message) => expect(select(NUMBERED, pattern)).rejects.toThrow(message))

describe('a folder that cannot be listed', () => {
  afterEach(() => jest.restoreAllMocks())
  const failing = (code: string) => {
    const { readdir } = promises
    jest
      .spyOn(promises, 'readdir')
      .mockImplementation((folder, options) =>
        String(folder).endsWith('shut')
          ? Promise.reject(Object.assign(new Error(code), { code }))
          : readdir(folder, options),
      )
    return select(['open/a.parquet', 'shut/b.parquet'], '*/*.parquet')
  }

  test('is left out with a warning if it is forbidden', async () => {
    const { files, warnings } = await failing('EACCES')
    expect(files).toEqual(['open/a.parquet'])
    expect(warnings[0]).toContain('shut, which you may not read')
  })

  test('is otherwise an error', () => expect(failing('EIO')).rejects.toThrow(/Cannot read .*EIO/))
})

test('follows a link to a folder that a glob matches', async () => {
  const root = tree(['jan.parquet', 'store/part-0.parquet'])
  symlinkSync(`${root}/store`, `${root}/feb.parquet`)
  const files = await filesAt(`${root}/*.parquet`, { belongs: name => name.endsWith('.parquet'), warn: jest.fn() })
  expect(files.map(file => relative(root, file))).toEqual(['feb.parquet/part-0.parquet', 'jan.parquet'])
})

describe('a table with a log', () => {
  const lines = (...actions) => actions.map(action => JSON.stringify(action)).join('\n')
  const [add, remove] = ['add', 'remove'].map(action => (path, more?) => ({ [action]: { path, ...more } }))
  const delta = (...later) => ({
    'a.parquet': '',
    'b.parquet': '',
    '_delta_log/00.json': lines({ metaData: {} }, add('a.parquet')),
    '_delta_log/01.json': lines(...later),
  })
  const iceberg = (operation, total) => ({
    'data/a.parquet': '',
    'data/b.parquet': '',
    'metadata/v9.metadata.json': '{}',
    'metadata/v10.metadata.json': lines({ snapshots: [{ summary: { operation, 'total-data-files': total } }] }),
  })
  const hudi = second => ['.hoodie/1.commit', '.hoodie/2.commit', 'eu/f1_0-1-1_1.parquet', `eu/${second}.parquet`]

  test.each([
    ['a Delta', delta(remove('a.parquet'), add('b.parquet')), ''],
    ['a Delta', delta(remove('a.parquet'), add('b.parquet')), '*.parquet'],
    ['a Delta', delta(add('b.parquet', { deletionVector: {} })), ''],
    ['a Delta', ['_delta_log/00.json', 'day=1/a.parquet'], ''],
    ['a Delta', ['_delta_log/00.json', 'day=1/a.parquet'], 'day=1'],
    ['a Delta', ['t/_delta_log/00.json', 't/day=1/a.parquet'], '**/*.parquet'],
    ['an Iceberg', iceberg('overwrite', '1'), ''],
    ['an Iceberg', iceberg('overwrite', '1'), 'data'],
    ['an Iceberg', iceberg('append', '1'), '**/*.parquet'],
    ['a Hudi', hudi('f1_0-2-2_2'), ''],
    ['a Hudi', hudi('f1_0-2-2_2'), '*/*.parquet'],
    ['a Hudi', hudi('f2_0-3-3_3'), 'eu'],
  ])('is refused as %s table (%#)', (name, files, pattern) =>
    expect(select(files, pattern)).rejects.toThrow(`it is ${name} table`),
  )

  test.each([
    ['a Delta', delta(add('b.parquet')), ''],
    ['an Iceberg', iceberg('append', '2'), 'data'],
    ['a Hudi', hudi('f2_0-2-2_2'), 'eu'],
  ])('is read with a warning if it is %s table that has only grown', async (name, files, pattern) =>
    expect(await select(files, pattern)).toEqual({
      files: [expect.any(String), expect.any(String)],
      warnings: [expect.stringContaining(`is ${name} table`)],
    }),
  )

  test('gives a file that is named, and its log', async () => {
    const files = delta(remove('a.parquet'))
    expect(await select(files, 'a.parquet')).toEqual({ files: ['a.parquet'], warnings: [] })
    expect((await select(files, '_delta_log/*.json')).files).toHaveLength(2)
  })
})
