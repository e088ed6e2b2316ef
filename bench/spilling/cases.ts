// What the benchmark of spilling runs: each case from Parquet to Parquet, as a pipeline and as SQL.
import * as t from 'io-ts'
import { join } from 'node:path'
import { count, decimal, int, rowNumber } from 'twinframe'
import type { ColumnarEngine } from 'twinframe/columnar'
import { readParquet } from 'twinframe/io'
import { loadEach } from '../harness/contender'
import { dataFolder, withDuckDB } from '../harness/data'
import type { AnyDataset } from '../harness/twinframe'
import { tpchData } from '../tpch/data'
import { TPCH } from '../tpch/queries'
import { QUERIES, type TableName, tablesOf, tpchSql } from '../tpch/sql'
import { CODECS, type TpchTables } from '../tpch/tables'

export interface Case {
  readonly name: string
  /** Without it, the engines have their default options. */
  readonly memoryLimit?: number
  /** Whether it is also run with all the memory and no disk. */
  readonly fitsInMemory?: boolean
  /** The tables that it reads, each from a file of that name. */
  readonly tables: readonly string[]
  readonly prepare: () => Promise<string>
  readonly pipeline: (engine: ColumnarEngine, folder: string) => Promise<AnyDataset>
  readonly sql: string
  /** What must rise from each of our rows to the next. A case without it is small, and is compared value by value. */
  readonly order?: string
}

const MiB = 2 ** 20

const Event = t.type({ id: int, account: int, amount: decimal(12, 2), reference: t.string })
const Detail = t.type({ event: int, note: t.string })
const Reading = t.type({ id: int, value: int })

/** Ten times the rows that a sort can hold in 256 MiB. */
const EVENTS = 24e6
const READINGS = 200e6

const generated = (name: string, tables: Readonly<Record<string, string>>): Promise<string> =>
  dataFolder(name, folder =>
    withDuckDB(async duckdb => {
      for (const [table, sql] of Object.entries(tables))
        await duckdb.run(`COPY (${sql}) TO '${join(folder, table)}.parquet'`)
    }),
  )

function operators(scale: number): Case[] {
  const rows = Math.round(EVENTS * scale)
  const events = (engine: ColumnarEngine, folder: string) =>
    readParquet(engine, join(folder, 'events.parquet'), { schema: Event })
  const common = {
    memoryLimit: Math.round(256 * MiB * scale),
    fitsInMemory: true,
    tables: ['events', 'details'],
    prepare: () =>
      generated(`spilling-${rows}`, {
        events: `SELECT i AS id, (hash(i) % ${Math.ceil(rows / 20)})::BIGINT AS account,
                   ((hash(i, 1) % 1000000)::BIGINT / 100)::DECIMAL(12, 2) AS amount, 'ref-' || hex(hash(i, 2)) AS reference
                 FROM range(${rows}) t(i)`,
        details: `SELECT (i * 7919 + 13) % ${rows} AS event, 'note ' || hash(i, 3) % 100000000 AS note FROM range(${rows}) t(i)`,
      }),
  }
  return [
    {
      ...common,
      name: 'sort',
      pipeline: async (engine, folder) => (await events(engine, folder)).orderBy('account', 'amount'),
      sql: 'FROM events ORDER BY account, amount',
      order: '(account, amount, id)',
    },
    {
      ...common,
      name: 'window',
      pipeline: async (engine, folder) =>
        (await events(engine, folder)).withColumns(e => ({
          place: rowNumber().over(w => w.partitionBy(e.account).orderBy(e.id)),
          balance: e.amount.sum().over(w => w.partitionBy(e.account).orderBy(e.id)),
        })),
      sql: `SELECT *, row_number() OVER w AS place, sum(amount) OVER w AS balance
            FROM events WINDOW w AS (PARTITION BY account ORDER BY id ROWS UNBOUNDED PRECEDING)`,
      order: 'id',
    },
    {
      ...common,
      name: 'distinct groups',
      pipeline: async (engine, folder) =>
        (await events(engine, folder))
          .groupBy('reference')
          .aggregate(e => ({ first: e.id.min(), events: count(), total: e.amount.sum() })),
      sql: 'SELECT reference, min(id) AS first, count(*) AS events, sum(amount) AS total FROM events GROUP BY reference',
      order: '"first"',
    },
    {
      ...common,
      name: 'join',
      pipeline: async (engine, folder) =>
        (await events(engine, folder)).join(
          await readParquet(engine, join(folder, 'details.parquet'), { schema: Detail }),
          { on: { id: 'event' } },
        ),
      sql: 'SELECT events.*, note FROM events JOIN details ON id = event',
      order: 'id',
    },
  ]
}

const tpch = (scale: number): Case[] =>
  QUERIES.map(name => ({
    name: `TPC-H ${name}`,
    memoryLimit: Math.round(1024 * MiB * scale),
    tables: tablesOf([name]),
    prepare: () => tpchData(10 * scale),
    async pipeline(engine, folder) {
      const open = (table: string) =>
        readParquet(engine, join(folder, `${table}.parquet`), { schema: CODECS[table as TableName] as t.Mixed })
      return TPCH[name]!((await loadEach(tablesOf([name]), open)) as unknown as TpchTables, 10 * scale)
    },
    sql: tpchSql(10 * scale)[name]!,
  }))

function longSort(scale: number): Case {
  const rows = Math.round(READINGS * scale)
  return {
    name: 'long sort',
    tables: ['readings'],
    prepare: () =>
      generated(`readings-${rows}`, {
        readings: `SELECT i AS id, (hash(i) % 1000000000)::BIGINT AS value FROM range(${rows}) t(i)`,
      }),
    pipeline: async (engine, folder) =>
      (await readParquet(engine, join(folder, 'readings.parquet'), { schema: Reading })).orderBy('value'),
    sql: 'FROM readings ORDER BY value',
    order: '(value, id)',
  }
}

/** `scale` shrinks the data and the limits alike. */
export const casesAt = (scale: number): Case[] => [...operators(scale), ...tpch(scale), longSort(scale)]
