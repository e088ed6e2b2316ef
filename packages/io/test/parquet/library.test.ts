import { readParquet } from 'twinframe/io'
import { arrayEngine } from 'twinframe/testkit'
import { loadLibrary } from '../../src/parquet/library'
import { duckdb, sqlText } from '../duckdb'
import { scratchFolder } from '../fixtures'

jest.mock('../../src/parquet/library', () => ({
  loadLibrary: jest.fn(jest.requireActual('../../src/parquet/library').loadLibrary),
}))

const folder = scratchFolder()

test.each([
  ['scalars under Snappy', `i::INT`, 'snappy', [0, 1], false],
  ['uncompressed scalars', `'n' || i`, 'uncompressed', ['n0', 'n1'], false],
  ['scalars under Zstandard', `i::INT`, 'zstd', [0, 1], true],
  ['booleans', `i = 1`, 'snappy', [false, true], true],
  ['lists', `[i::INT]`, 'snappy', [[0], [1]], true],
])('loads parquet-wasm only if it is needed: %s', async (name, value, codec, values, isLoaded) => {
  jest.mocked(loadLibrary).mockClear()
  const file = folder.path(`${name}.parquet`)
  await duckdb(`COPY (SELECT ${value} AS value FROM range(2) t(i)) TO ${sqlText(file)} (COMPRESSION ${codec})`)
  const rows = await (await readParquet(arrayEngine, file)).collect()
  expect(rows).toEqual(values.map(value => ({ value })))
  expect(jest.mocked(loadLibrary).mock.calls.length > 0).toBe(isLoaded)
})
