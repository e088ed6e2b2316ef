// A user's program. It is copied into a project, and compiled there against the installed package.
import { Decimal } from 'decimal.js'
import fc from 'fast-check'
import { deepStrictEqual, match, ok, rejects, throws } from 'node:assert'
import { subscribe } from 'node:diagnostics_channel'
import type { Worker } from 'node:worker_threads'
import { colInt, DataError, decimal, from, int, range, type ComputationEngine, type URIS } from 'twinframe'
import { columnarEngine } from 'twinframe/columnar'
import { readCsv, readParquet, writeParquet } from 'twinframe/io'
import { arbitraryRows, arrayEngine, assertEnginesAgree } from 'twinframe/testkit'
import pipeline, { Customer, Order } from './pipeline.js'

async function runExample<F extends URIS>(engine: ComputationEngine<F>): Promise<void> {
  await writeParquet(await readCsv(engine, 'orders.csv', { schema: Order }), 'orders.parquet')
  const orders = await readParquet(engine, 'orders.parquet', { schema: Order })
  const customers = await readCsv(engine, 'customers.csv', { schema: Customer })
  const rows = await pipeline.run({ orders, customers }).collect()
  deepStrictEqual(
    rows.map(({ customer, product, quantity, place }) => `${place}. ${customer}: ${quantity} ${product}`),
    ['2. Ada: 3 jam', '1. Ada: 4 tea', '1. guest: 1 jam'],
  )

  const [price] = await from(engine, decimal(4, 2), [new Decimal('1.25')]).collect()
  ok(price instanceof Decimal)
  await rejects(from(engine, int, [0.5]).collect(), DataError)
  throws(
    () => customers.select(colInt('di')),
    (error: Error) => (match(error.message, /use\.[jt]s:\d+\)$/), true),
  )
}

export async function use(): Promise<void> {
  // A worker answers only when it has run its share of a query.
  let answers = 0
  subscribe('worker_threads', event => (event as { worker: Worker }).worker.on('message', () => answers++))

  const engine = await columnarEngine({ threads: 2 })
  await runExample(arrayEngine)
  await runExample(engine)
  await assertEnginesAgree(pipeline, { runs: 10, seed: 1 })
  const small = arbitraryRows(int, { overrides: fc.nat(9), minRows: 1 })
  fc.assert(fc.property(small, rows => rows.every(n => n >= 0 && n <= 9)))
  const large = range(engine, 0, 9_000_000).aggregate(n => ({ total: n.mod(3).sum() }))
  for (let tries = 0; tries < 50 && answers === 0; tries++) deepStrictEqual(await large.collect(), [{ total: 9e6 }])
  ok(answers > 0, 'no worker thread took part')
}
