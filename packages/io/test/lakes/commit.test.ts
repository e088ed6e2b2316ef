import { spawn } from 'node:child_process'
import { once } from 'node:events'
import fs from 'node:fs'
import { resolve } from 'node:path'
import * as t from 'io-ts'
import { from, int } from 'twinframe'
import { readCsv, writeCsv } from 'twinframe/io'
import { arrayEngine } from 'twinframe/testkit'
import { contentsOf, useTrees } from './folders'

const tree = useTrees()
afterEach(() => jest.restoreAllMocks())

const Row = t.type({ k: t.string, v: int })
const write = (root, keys: string, v: number, mode) =>
  writeCsv(
    from(
      arrayEngine,
      Row,
      Array.from(keys, k => ({ k, v })),
    ),
    root,
    { partitionBy: ['k'], mode },
  )

/** Each partition's values, which must be the same through the folder and through a glob. */
const partitionsOf = async root => {
  const read = async source => (await readCsv(arrayEngine, source, { schema: Row })).collect()
  const [rows, partitions] = [await read(root), {}]
  expect(await read(`${root}/*/*.csv`)).toEqual(rows)
  for (const { k, v } of rows) partitions[k] = (partitions[k] ?? '') + v
  return partitions
}

const OLD_FILES = {
  'k=a/part-0.csv': 'v\n1\n',
  'k=b/part-0.csv': 'v\n1\n',
  'k=b/part-1.csv': 'v\n2\n',
  'k=b/notes.md': 'mine',
  'k=c/data_0.csv': 'v\n1\n',
  'k=c/data_1.csv': 'v\n2\n',
}
const OLD = { a: '1', b: '12', c: '12' }
/** After a 9 has been written to a, b and d. */
const NEW = {
  replace: { a: '9', b: '9', d: '9' },
  replacePartitions: { a: '9', b: '9', c: '12', d: '9' },
  append: { a: '19', b: '129', c: '12', d: '9' },
}

const expectWholePartitions = async (root, mode) => {
  const found = await partitionsOf(root)
  for (const k of 'abcd') expect([OLD[k], NEW[mode][k]]).toContain(found[k])
}

const expectRetryToFinish = async (root, mode) => {
  await write(root, 'abd', 9, mode)
  expect(await partitionsOf(root)).toEqual(NEW[mode])
  const names = Object.keys(contentsOf(root))
  expect(names.filter(name => !/^k=\w\/(part-\d|data_\d)\.csv$/.test(name))).toEqual(['k=b/notes.md'])
}

const CHANGES = ['mkdir', 'open', 'writeFile', 'rename', 'unlink', 'rm', 'rmdir']

/** Lets a test make one change to the disk fail. If it `lasts`, so do all later ones, which leaves what a kill would. */
const faultyDisk = (lasts: boolean) => {
  const disk = { steps: 0, failsAt: Infinity }
  for (const name of CHANGES) {
    const real = fs.promises[name]
    jest.spyOn(fs.promises, name as never).mockImplementation((async (...operands) => {
      if (disk.steps++ === disk.failsAt || (lasts && disk.steps > disk.failsAt))
        throw Object.assign(new Error('full'), { code: 'ENOSPC' })
      const result = await real(...operands)
      // These tests cut no power, and would spend most of their time waiting for the disk.
      return name === 'open' ? Object.assign(result, { sync: async () => undefined }) : result
    }) as never)
  }
  return disk
}

test.each([
  ['replace', false],
  ['replace', true],
  ['append', false],
  ['append', true],
])('%s leaves whole partitions after a failure at any step (lasting: %s)', async (mode, lasts) => {
  const [disk, states] = [faultyDisk(lasts), new Set()]
  for (let step = 0; ; step++) {
    const root = tree(OLD_FILES)
    Object.assign(disk, { steps: 0, failsAt: step })
    const error = await write(root, 'abd', 9, mode).catch(error => error)
    if (disk.steps <= step) break
    disk.failsAt = Infinity
    if (error) expect(error.message).toMatch(/^Cannot write .*: the disk is full/)
    // Many steps leave the same as the one before.
    const state = JSON.stringify([!error, contentsOf(root)]).replace(/twinframe-[\w-]+\.tmp|\d{15,}/g, '')
    if (states.has(state)) continue
    states.add(state)
    if (!error || (mode === 'append' && !lasts)) expect(await partitionsOf(root)).toEqual(error ? OLD : NEW[mode])
    else await expectWholePartitions(root, mode)
    if (error) await expectRetryToFinish(root, mode)
  }
  expect(states.size).toBeGreaterThan(lasts ? 10 : 1)
})

/** Writes with the built package, under a limit on open files. It kills itself after the rename that `fatal` matches. */
const child = (root, mode, keys: string[], fatal = '^$') => {
  const script = `
    const [root, mode, keys, fatal] = process.argv.slice(1)
    const [fs, t, { from, int }] = [require('node:fs').promises, require('io-ts'), require('twinframe')]
    const { rename } = fs
    fs.rename = (old, path) => rename(old, path).then(() => path.match(fatal) && process.kill(process.pid, 'SIGKILL'))
    const rows = JSON.parse(keys).map(k => ({ k, v: 9 }))
    const dataset = from(require('twinframe/testkit').arrayEngine, t.type({ k: t.string, v: int }), rows)
    require('twinframe/io').writeCsv(dataset, root, { partitionBy: ['k'], mode })`
  const words = [process.execPath, '-e', script, root, mode, JSON.stringify(keys), fatal]
  const options = { cwd: resolve(__dirname, '../../../..'), stdio: 'inherit' } as const
  return once(spawn('sh', ['-c', 'ulimit -n 64; exec "$@"', 'sh', ...words], options), 'exit')
}

test.each([
  ['replacePartitions', 'tmp/1$', OLD],
  ['replacePartitions', 'k=b/part-2', { ...OLD, a: '9' }],
  ['append', 'k=b/part-2', { ...OLD, a: '19', b: '129' }],
])('%s that is killed at %s leaves whole partitions, and the next run tidies up', async (mode, fatal, left) => {
  const root = tree(OLD_FILES)
  expect(await child(root, mode, [...'abd'], fatal)).toEqual([null, 'SIGKILL'])
  expect(await partitionsOf(root)).toEqual(left)
  await expectRetryToFinish(root, mode)
})

test('many partitions need few open files', async () => {
  const [root, keys] = [tree(), Array.from({ length: 200 }, (_, k) => String(k))]
  expect(await child(root, 'replace', keys)).toEqual([0, null])
  expect(contentsOf(root)).toEqual(Object.fromEntries(keys.map(k => [`k=${k}/part-0.csv`, 'v\n9\n'])))
})

test('runs at once never mix their files', async () => {
  const [replaced, appended] = [tree(OLD_FILES), tree()]
  const KEYS = ['abcdef', 'fedc', 'ebxa']
  await Promise.all(
    KEYS.flatMap((keys, v) => [write(replaced, keys, v, 'replace'), write(appended, 'abc', v, 'append')]),
  )
  const outcomes = KEYS.map((keys, v) => Object.fromEntries(Array.from(keys, k => [k, String(v)])))
  expect(outcomes).toContainEqual(await partitionsOf(replaced))
  const { a, b, c } = (await partitionsOf(appended)) as Record<string, string>
  expect([[...a].sort().join(''), b, c]).toEqual(['012', a, a])
})

test("a run waits for another machine's lock, until that has long been silent", async () => {
  const [lock, staged] = ['.twinframe-other-1-a-0.tmp/lock', '.twinframe-other-2-b-0.tmp/0']
  const root = tree({ [lock]: '', [staged]: 'rows' })
  const real = fs.promises.unlink
  let yields = 0
  jest.spyOn(fs.promises, 'unlink').mockImplementation(path => {
    if (++yields === 2) {
      expect(fs.existsSync(`${root}/${lock}`)).toBe(true)
      fs.utimesSync(`${root}/${lock}`, 0, 0)
    }
    return real(path)
  })
  await write(root, 'a', 1, 'replace')
  expect(contentsOf(root)).toEqual({ [staged]: 'rows', 'k=a/part-0.csv': 'v\n1\n' })
})
