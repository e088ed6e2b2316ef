import { mkdtempSync, readFileSync, rmSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { range } from 'twinframe'
import { writeCsv } from 'twinframe/io'
import { arrayEngine } from 'twinframe/testkit'

const folder = mkdtempSync(join(tmpdir(), 'twinframe-write-'))
afterAll(() => rmSync(folder, { recursive: true }))
afterEach(() => jest.restoreAllMocks())

test.each([
  ['rows.csv.zst', [[expect.stringMatching(/rows\.csv\.zst stands for zstd.*no writer makes/)]]],
  ['rows.csv', []],
])('warns only of a name that promises what no writer makes: %s', async (name, warnings) => {
  const warn = jest.spyOn(console, 'warn').mockImplementation()
  await writeCsv(
    range(arrayEngine, 0, 1).select(n => ({ n })),
    join(folder, name),
  )
  expect(warn.mock.calls).toEqual(warnings)
  expect(readFileSync(join(folder, name), 'utf8')).toBe('n\n0\n')
})
