import { mkdirSync } from 'node:fs'
import { brotliCompressSync, deflateSync, gzipSync } from 'node:zlib'
import { strToU8, zipSync } from 'fflate'
import * as t from 'io-ts'
import { readArrow, readCsv, readFile, readJson, readParquet } from 'twinframe/io'
import { arrayEngine } from 'twinframe/testkit'
import { scratchFolder } from '../fixtures'

const { file, path } = scratchFolder()
const CONTENT = 'a,b\n1,x\n'
const hex = (digits: string) => Buffer.from(digits, 'hex')
const tar = Buffer.from(`${'a.csv'.padEnd(257, '\0')}${'ustar'.padEnd(255, '\0')}${CONTENT}`)

test.each([
  [
    'bzip2',
    hex('425a6839314159265359d47bf16e000002d98000100004200030000040200021a699a0c028150b0bb9229c28486a3df8b700'),
  ],
  ['xz', hex('fd377a585a000004e6d6b4460200210116000000742fe5a3')],
  ['zstd', gzipSync(hex('28b52ffd2008410000612c620a312c780a'))],
  ['lz4', hex('04224d1860408208000080612c620a312c780a00000000')],
  ['zip', gzipSync(hex('504b03041400000000000c39995df4a00100080000000800000005000000612e637376612c620a312c780a'))],
  ['zlib', deflateSync(CONTENT)],
  ['tar', tar],
  ['tar', gzipSync(tar)],
  ['gzip within gzip', gzipSync(gzipSync(CONTENT))],
])('every reader names %s by its contents', async (name, bytes) => {
  for (const read of [readCsv, readJson, readParquet, readArrow])
    for (const schema of [undefined, t.type({ a: t.string })])
      await expect(read(arrayEngine, bytes, { schema })).rejects.toThrow(new RegExp(`it is (a )?${name}`))
})

test('names a compression by a file’s name, unless the file is plain text', async () => {
  await expect(readCsv(arrayEngine, file('a.csv.br', brotliCompressSync(CONTENT)))).rejects.toThrow('it is Brotli')
  await expect(readFile(arrayEngine, 'a.csv.bz2')).rejects.toThrow('stands for bzip2')
  expect(await (await readCsv(arrayEngine, file('b.csv.br', CONTENT))).collect()).toEqual([{ a: 1, b: 'x' }])
})

describe('a zip of one file', () => {
  const zip = (files: Record<string, string>, level: 0 | 6 = 6) =>
    zipSync(Object.fromEntries(Object.entries(files).map(([name, text]) => [name, strToU8(text)])), { level })
  const rowsOf = async (source, read = readCsv) => (await read(arrayEngine, source)).collect()
  // Info-ZIP wrote these, with -fz and with -P.
  const ZIP64 = hex(
    '504b03042d0000000000f484995df4a00100ffffffffffffffff05003000612e63737655540900034b9c2e6b4b9c2e6b75780b0001040000000004000000000100100008000000000000000800000000000000612c620a312c780a504b01021e032d0000000000f484995df4a0010008000000ffffffff050024000000000001000000a48100000000612e63737655540500034b9c2e6b75780b000104000000000400000000010008000800000000000000504b06062c000000000000001e032d0000000000000000000100000000000000010000000000000057000000000000005b00000000000000504b060700000000b20000000000000001000000504b0506000000000100010057000000ffffffff0000',
  )
  const ENCRYPTED = hex(
    '504b03040a0009000000f484995df4a00100140000000800000005001c00612e63737655540900034b9c2e6b4b9c2e6b75780b0001040000000004000000002519d20d70bc95198fdf3e9af2be5f6f238dd30a504b0708f4a001001400000008000000504b01021e030a0009000000f484995df4a001001400000008000000050018000000000001000000a48100000000612e63737655540500034b9c2e6b75780b000104000000000400000000504b050600000000010001004b000000630000000000',
  )

  test('is read as that file, whose name says the format if its own does not', async () => {
    const sources = [ZIP64, zip({ 'out/': '', 'out/a.csv': CONTENT, '__MACOSX/out/._a.csv': 'x' })]
    for (const source of sources) expect(await rowsOf(source)).toEqual([{ a: 1, b: 'x' }])
    expect(await rowsOf(file('c.tsv.zip', zip({ c: 'a\tb\n1\tx\n' })), readFile)).toEqual([{ a: 1, b: 'x' }])
    expect(await rowsOf(file('export.zip', zip({ 'a.json': '[{"a":1}]' })), readFile)).toEqual([{ a: 1 }])
    for (const level of [0, 6] as const)
      expect(await rowsOf(zip({ 'a.csv': `a,b\n${'1,x\n'.repeat(40_000)}` }, level))).toHaveLength(40_000)
  })

  test('is not read from a folder, where its file may lie unpacked beside it', async () => {
    mkdirSync(path('both'))
    file('both/a.csv', CONTENT)
    file('both/a.csv.zip', zip({ 'a.csv': CONTENT }))
    const onWarning = jest.fn()
    expect(await (await readCsv(arrayEngine, path('both'), { onWarning })).count()).toBe(1)
    expect(onWarning).toHaveBeenCalledWith(expect.stringContaining('a.csv.zip'))
  })

  test('is refused with other files, a password or a wrong checksum', async () => {
    await expect(rowsOf(zip({ 'a.csv': CONTENT, 'b.csv': CONTENT }))).rejects.toThrow('2 files ("a.csv", "b.csv")')
    await expect(rowsOf(ENCRYPTED)).rejects.toThrow('encrypted')
    const changed = Buffer.from(zip({ 'a.csv': CONTENT }, 0))
    changed.write('2', changed.indexOf('1,x'))
    await expect(rowsOf(changed)).rejects.toThrow('damaged')
  })
})
