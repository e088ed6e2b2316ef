import * as t from 'io-ts'
import { spawn } from 'node:child_process'
import { once } from 'node:events'
import * as fs from 'node:fs'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { range, ResourceError } from 'twinframe'
import { columnarEngine } from 'twinframe/columnar'
import { writeCsv } from 'twinframe/io'
import { settingsFrom } from '../../src/runtime/settings'
import { inChild } from '../child-process'

const MiB = 2 ** 20
const onLinux = process.platform === 'linux' ? test : test.skip

let [directory, engine] = ['', undefined]
beforeEach(() => void (directory = fs.mkdtempSync(join(tmpdir(), 'twinframe-test-'))))
afterEach(async () => {
  await engine?.close()
  fs.rmSync(directory, { recursive: true })
})

const spilling = async (spill = {}) =>
  (engine = await columnarEngine({ memoryLimit: 4 * MiB, spill: { directory, ...spill } }))

const sorted = () =>
  range(engine, 0, 200_000)
    .select(n => ({ n, text: n.cast(t.string) }))
    .orderBy('text')

/** The spill files that a process has open. They have no names, so this is the only way to them. */
const openFiles = (pid: number | string = 'self') =>
  fs.readdirSync(`/proc/${pid}/fd`).flatMap(name => {
    const path = `/proc/${pid}/fd/${name}`
    return fs.existsSync(path) && fs.readlinkSync(path).startsWith(directory) ? [path] : []
  })

const untilClosed = async () => {
  for (let tries = 0; tries < 500 && openFiles().length > 0; tries++)
    await new Promise(resolve => setTimeout(resolve, 10))
  expect([openFiles(), fs.readdirSync(directory), engine.memoryUsage().spilled]).toEqual([[], [], 0])
}

describe('the option', () => {
  const machine = { cores: 2, memory: 64 * 2 ** 30 }

  test('is on unless a memory limit is given', () => {
    const given = [{}, { memoryLimit: MiB }, { memoryLimit: MiB, spill: true }, { spill: false }]
    expect(given.map(options => settingsFrom(options, machine).spill)).toEqual([true, false, true, false])
  })

  test('has a default limit that leaves a container room for the rest of the process', () => {
    const limits = [256, 512, 2048, 65_536].map(size => settingsFrom({}, { cores: 2, memory: size * MiB }).memoryLimit)
    expect(limits.map(limit => Math.round(limit / MiB))).toEqual([32, 159, 1311, 4096])
  })

  test.each([
    ['yes', /spill must be true, false or/],
    [{ dir: '/tmp' }, /but not dir/],
    [{ limit: '1GB' }, /spill.limit must be a number of bytes/],
    [{ directory: join(__filename, 'below') }, /cannot spill to .*below/],
  ])('refuses %j', (spill, message) => expect(columnarEngine({ spill } as never)).rejects.toThrow(message))

  test('is named by an error for want of memory', async () => {
    engine = await columnarEngine({ memoryLimit: 4 * MiB })
    await expect(sorted().collect()).rejects.toThrow('spill: true')
  })
})

test('analyze says what each operator spilled', async () => {
  await spilling()
  expect(await sorted().explain({ analyze: true })).toMatch(/^sort .* [\d.]+ MiB spilled\]\n[^]*KiB\]$/)
})

onLinux('files are private and have no name, and are closed when the query ends', async () => {
  await spilling()
  for await (const rows of sorted().stream()) {
    expect(rows).not.toEqual([])
    expect(new Set(openFiles().map(path => fs.statSync(path).mode & 0o777))).toEqual(new Set([0o600]))
    expect(fs.readdirSync(directory)).toEqual([])
    break
  }
  await untilClosed()
})

onLinux('files are closed when the query is cancelled', async () => {
  await spilling()
  const controller = new AbortController()
  const onProgress = ({ spilled }) => spilled && controller.abort(new Error('enough'))
  await expect(sorted().collect({ signal: controller.signal, onProgress })).rejects.toThrow('enough')
  await untilClosed()
})

onLinux('a cached dataset keeps its file until the engine is closed', async () => {
  await spilling()
  await sorted().cache()
  expect(engine.memoryUsage().spilled).toBeGreaterThan(MiB)
  await engine.close()
  await untilClosed()
})

onLinux('a changed byte is an error, and never a wrong row', async () => {
  await spilling()
  const cached = await sorted().cache()
  const largest = openFiles().find(path => fs.statSync(path).size === engine.memoryUsage().spilled)
  const file = fs.openSync(largest!, 'r+')
  const byte = Buffer.alloc(1)
  fs.readSync(file, byte, 0, 1, 1_000_000)
  fs.writeSync(file, Buffer.of(byte[0]! ^ 1), 0, 1, 1_000_000)
  fs.closeSync(file)
  await expect(cached.collect()).rejects.toThrow('what was read back is not what was written')
})

onLinux('nothing is left by a process that is killed', async () => {
  const script = `
    require('twinframe/columnar').columnarEngine({ memoryLimit: 2 ** 22, spill: { directory: process.argv[1] } }).then(engine =>
      require('twinframe').range(engine, 0, 1e10).select(n => ({ n })).orderBy('n')
        .collect({ onProgress: ({ spilled }) => spilled && console.log(spilled) }))`
  const child = spawn(process.execPath, ['-e', script, directory], { cwd: join(__dirname, '../../../..') })
  await once(child.stdout, 'data')
  const files = openFiles(child.pid)
  child.kill('SIGKILL')
  await once(child, 'exit')
  expect(files).not.toEqual([])
  expect(fs.readdirSync(directory)).toEqual([])
})

test("passing the disk's limit is an error that leaves the old output, and the engine goes on", async () => {
  await spilling({ limit: MiB })
  const output = join(directory, 'out.csv')
  fs.writeFileSync(output, 'old')
  const error = await writeCsv(sorted(), output).catch(thrown => thrown)
  expect(error).toBeInstanceOf(ResourceError)
  expect(error.message).toMatch(/^orderBy .*more than the spill limit of 1 MiB/)
  expect([fs.readdirSync(directory), fs.readFileSync(output, 'utf8')]).toEqual([['out.csv'], 'old'])
  expect(engine.memoryUsage()).toMatchObject({ live: 0, spilled: 0 })
  expect(await sorted().limit(1).collect()).toEqual([{ n: 0, text: '0' }])
})

onLinux('so is a write that the system refuses', () => {
  const body = `
    const engine = await columnarEngine({ memoryLimit: 2 ** 22, spill: { directory: ${JSON.stringify(directory)} } })
    const sorted = rows => range(engine, 0, rows).select(n => ({ n, key: n.mod(7) })).orderBy('key')
    return [await outcome(sorted(1e6).collect()), engine.memoryUsage().spilled, await outcome(sorted(100).collect())]`
  expect(inChild(body, { fileBlocks: 1000 })).toEqual([
    expect.stringMatching(/^ResourceError: orderBy.*no more room \(EFBIG\)/),
    0,
    'done',
  ])
})
