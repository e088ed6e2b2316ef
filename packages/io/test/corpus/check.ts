import { existsSync, readdirSync, readFileSync } from 'node:fs'
import { join } from 'node:path'
import { isDeepStrictEqual } from 'node:util'
import * as t from 'io-ts'
import type { ComputationEngine, URIS } from 'twinframe'
import { formatOf, inferSchema, readFile } from 'twinframe/io'
import { comparable, duckdb, sqlText } from '../duckdb'

export interface Verdict {
  readonly file: string
  /** The file or program that said what the rows should be. */
  readonly oracle: string
  readonly note?: string
  /** What differs, unless nothing does. */
  readonly problem?: string
}

type Rows = readonly Record<string, unknown>[]

const stemOf = (path: string): string => path.replace(/\.\w+(\.gz)?$/, '')

/** `a.json` has the rows of `a.csv`, and `a_expect.csv` those of `a.parquet`. */
const expectedFileOf = (path: string): string | undefined =>
  [`${stemOf(path)}_expect.csv`, ...(formatOf(path) === 'csv' ? [`${stemOf(path)}.json`] : [])].find(existsSync)

const DUCKDB_READERS = {
  csv: 'read_csv',
  tsv: 'read_csv',
  json: 'read_json',
  jsonl: 'read_json',
  parquet: 'read_parquet',
  arrow: undefined,
}

const ESCAPED_CRLF = '\\r\\n'

/** Git can change a file's line ends on its way into a corpus. No reader can find a carriage return that is not there. */
const lostItsReturns = (path: string, expected: string | undefined): boolean =>
  expected !== undefined && readFileSync(expected).includes(ESCAPED_CRLF) && !readFileSync(path).includes('\r')

const expectedRows = async (path: string, expected: string | undefined): Promise<Rows> => {
  if (expected?.endsWith('.json')) {
    const json = readFileSync(expected, 'utf8')
    return [JSON.parse(lostItsReturns(path, expected) ? json.replaceAll(ESCAPED_CRLF, '\\n') : json)].flat()
  }
  if (expected) return duckdb(`FROM read_csv(${sqlText(expected)}, header = true, all_varchar = true)`)
  const reader = DUCKDB_READERS[formatOf(path)!]
  if (!reader) throw new Error('DuckDB does not read this format, and there is no expected file')
  return duckdb(`FROM ${reader}(${sqlText(path)})`)
}

/** An expected JSON file that has only strings says how the text is cut into fields, and not what types those have. */
const textCodec = async (path: string, rows: Rows): Promise<t.Mixed | undefined> => {
  const schema = await inferSchema(path)
  if (schema.kind !== 'struct' || !rows.flatMap(Object.values).every(value => typeof value === 'string')) return
  return t.type(Object.fromEntries(schema.fields.map(({ name }) => [name, t.string])))
}

const difference = (found: readonly unknown[], expected: readonly unknown[]): string | undefined => {
  if (found.length !== expected.length) return `there are ${found.length} rows, and not ${expected.length}`
  const row = found.findIndex((value, row) => !isDeepStrictEqual(value, expected[row]))
  return row < 0 ? undefined : `row ${row} is ${JSON.stringify(found[row])}, and not ${JSON.stringify(expected[row])}`
}

const checkFile = async (path: string, engines: readonly ComputationEngine<URIS>[]): Promise<Verdict> => {
  const expected = expectedFileOf(path)
  const note = lostItsReturns(path, expected) ? 'the file has no CRLF, so LF stands for the expected ones' : undefined
  const verdict = { file: path, oracle: expected ?? 'DuckDB', note }
  try {
    const rows = await expectedRows(path, expected)
    const schema = expected?.endsWith('.json') ? await textCodec(path, rows) : undefined
    // The headers of expected CSV files are not always those of their data.
    const shape = (row: unknown): unknown => comparable(expected?.endsWith('.csv') ? Object.values(row!) : row)
    for (const engine of engines) {
      const dataset = await readFile(engine, path, { schema, onWarning: () => undefined })
      const problem = difference((await dataset.collect()).map(shape), rows.map(shape))
      if (problem) return { ...verdict, problem: `on the ${engine.name} engine, ${problem}` }
    }
    return verdict
  } catch (error) {
    return { ...verdict, problem: String(error) }
  }
}

/** Reads every data file under a folder on each engine, and compares it with its expected file, or else with DuckDB. */
export const checkCorpus = async (folder: string, engines: readonly ComputationEngine<URIS>[]): Promise<Verdict[]> => {
  const names = readdirSync(folder, { recursive: true, encoding: 'utf8' }).filter(formatOf).sort()
  const paths = names.map(name => join(folder, name))
  const expectedFiles = new Set(paths.map(expectedFileOf))
  const verdicts: Verdict[] = []
  for (const path of paths) if (!expectedFiles.has(path)) verdicts.push(await checkFile(path, engines))
  return verdicts
}
