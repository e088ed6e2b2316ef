// One run of one case, in a process of its own so that its peak memory is that run's alone.
import { join } from 'node:path'
import { columnarEngine } from 'twinframe/columnar'
import { writeParquet } from 'twinframe/io'
import { peakBytes } from '../harness/peak-memory'
import { type Case, casesAt } from './cases'

export interface Request {
  readonly name: string
  readonly scale: number
  readonly engine: 'twinframe' | 'in memory' | 'duckdb'
  readonly folder: string
  readonly scratch: string
  readonly output: string
}

export interface Run {
  readonly seconds: number
  readonly peakBytes: number
  readonly spilled: number
}

const THREADS = 2

async function onTwinframe({ memoryLimit, pipeline }: Case, request: Request): Promise<number> {
  const options = request.engine === 'in memory' ? { spill: false } : memoryLimit ? { memoryLimit, spill: true } : {}
  const engine = await columnarEngine({ threads: THREADS, ...options })
  let spilled = 0
  await writeParquet(await pipeline(engine, request.folder), request.output, {
    onProgress: progress => (spilled = progress.spilled ?? spilled),
  })
  await engine.close()
  return spilled
}

/** DuckDB need not keep any order but the one that its query asks for. */
async function onDuckDB({ memoryLimit, tables, sql }: Case, { folder, scratch, output }: Request): Promise<number> {
  const { DuckDBInstance } = await import('@duckdb/node-api')
  const database = await DuckDBInstance.create(':memory:', {
    threads: String(THREADS),
    temp_directory: join(scratch, 'duckdb'),
    preserve_insertion_order: 'false',
    ...(memoryLimit && { memory_limit: `${memoryLimit}B` }),
  })
  const connection = await database.connect()
  for (const table of tables) await connection.run(`CREATE VIEW ${table} AS FROM '${join(folder, table)}.parquet'`)
  await connection.run(`COPY (${sql}) TO '${output}'`)
  return 0
}

async function main(request: Request): Promise<void> {
  const chosen = casesAt(request.scale).find(({ name }) => name === request.name)!
  const start = performance.now()
  const spilled = await (request.engine === 'duckdb' ? onDuckDB : onTwinframe)(chosen, request)
  const run: Run = { seconds: (performance.now() - start) / 1000, peakBytes: peakBytes(), spilled }
  console.log(JSON.stringify(run))
}

void main(JSON.parse(process.argv[2]!) as Request)
