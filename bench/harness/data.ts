// Data is generated on first use and kept. Nothing writes to a finished folder, so several checkouts can share one.
import type { DuckDBConnection } from '@duckdb/node-api'
import { existsSync, mkdirSync, mkdtempSync, renameSync, rmSync } from 'node:fs'
import { join, resolve } from 'node:path'

/** For what belongs to this checkout alone: bundles, written answers, profiles and the last run's results. */
export const CACHE = join(__dirname, '../../.cache/bench')

export const DATA = resolve(process.env.TWINFRAME_BENCH_DATA ?? CACHE)

export async function withDuckDB<T>(use: (duckdb: DuckDBConnection) => Promise<T>, path = ':memory:'): Promise<T> {
  // It is loaded here, so that it adds nothing to the memory of a process that only runs twinframe.
  const { DuckDBInstance } = await import('@duckdb/node-api')
  const database = await DuckDBInstance.create(path)
  const connection = await database.connect()
  try {
    await connection.run("SET TimeZone = 'UTC'")
    return await use(connection)
  } finally {
    connection.closeSync()
    database.closeSync()
  }
}

/** The folder with this name, which `generate` fills if it is not there yet. It appears whole or not at all. */
export async function dataFolder(name: string, generate: (folder: string) => Promise<unknown>): Promise<string> {
  const folder = join(DATA, name)
  if (existsSync(folder)) return folder
  console.error(`Generating ${folder}`)
  mkdirSync(DATA, { recursive: true })
  const unfinished = mkdtempSync(`${folder}.unfinished-`)
  try {
    await generate(unfinished)
    // Another run may have made the same data meanwhile.
    if (!existsSync(folder)) renameSync(unfinished, folder)
  } finally {
    rmSync(unfinished, { recursive: true, force: true })
  }
  return folder
}
