// Times a job of three outputs and five checks over one CSV file, against each of its outputs written alone.
// Usage: npm run bench:jobs -- [rows] [repeats]
import * as t from 'io-ts'
import { mkdtempSync, rmSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import {
  check,
  concat,
  count,
  defineJob,
  int,
  nullable,
  quarantine,
  range,
  timestamp,
  fromEpochSeconds,
} from 'twinframe'
import { columnarEngine } from 'twinframe/columnar'
import { publish, readCsv, writeCsv, writeFile } from 'twinframe/io'

const Order = t.type({
  id: int,
  at: timestamp,
  customerId: int,
  product: t.string,
  quantity: int,
  price: nullable(t.number),
  note: t.string,
})

const job = defineJob({
  inputs: { orders: Order },
  run: ({ orders }) => {
    const { valid, invalid } = quarantine(orders, { positive: o => o.quantity.gt(0) })
    const sales = valid.withColumns(o => ({ amount: o.price.mul(o.quantity) }))
    const byCustomer = sales.groupBy('customerId').aggregate(s => ({ orders: count(), total: s.amount.sum() }))
    return {
      outputs: { sales, byCustomer, invalid },
      checks: [
        check.unique(orders, 'id'),
        check.notNull(orders, 'price'),
        check.each(sales, 'amounts are modest', s => s.amount.lt(1e6)),
        check.references(sales, byCustomer, (s, c) => s.customerId.eq(c.customerId)),
        check.count(sales, { min: 1 }),
      ],
    }
  },
})

async function main(rows: number, repeats: number, folder: string): Promise<void> {
  const engine = await columnarEngine()
  const source = join(folder, 'orders.csv')
  const orders = range(engine, 0, rows).select(n => ({
    id: n,
    at: fromEpochSeconds(n.mul(7).add(1_700_000_000)),
    customerId: n.mul(7919).mod(50_021),
    product: concat('product ', n.mul(31).mod(997).cast(t.string)),
    quantity: n.mul(13).mod(101),
    price: n.mul(17).mod(9973).div(100),
    note: concat('order number ', n.cast(t.string)),
  }))
  await writeCsv(orders, source)

  const targets = {
    sales: join(folder, 'sales.parquet'),
    byCustomer: join(folder, 'totals.csv'),
    invalid: join(folder, 'invalid.csv'),
  }
  const build = async () => job.run({ orders: await readCsv(engine, source, { schema: Order }) })
  const alone = (name: keyof typeof targets) => async () =>
    writeFile<typeof engine.URI, unknown>((await build()).outputs[name], targets[name])
  const cases = {
    'sales alone': alone('sales'),
    'byCustomer alone': alone('byCustomer'),
    'invalid alone': alone('invalid'),
    'the whole job': async () => publish(await build(), targets),
  }
  const best = Object.keys(cases).map(name => ({ name, seconds: Infinity, cpuSeconds: Infinity }))
  for (let repeat = 0; repeat < repeats; repeat++) {
    for (const [index, run] of Object.values(cases).entries()) {
      const [start, cpu, timing] = [performance.now(), process.cpuUsage(), best[index]!]
      await run()
      const { user, system } = process.cpuUsage(cpu)
      timing.seconds = Math.min(timing.seconds, Math.round(performance.now() - start) / 1000)
      timing.cpuSeconds = Math.min(timing.cpuSeconds, Math.round((user + system) / 1000) / 1000)
    }
  }
  await engine.close()
  console.table(best)
  for (const measure of ['seconds', 'cpuSeconds'] as const) {
    const figures = best.map(timing => timing[measure])
    console.log(
      `In ${measure}, the job takes ${(figures.pop()! / Math.max(...figures)).toFixed(2)} times its dearest output.`,
    )
  }
}

const [rows = 10_000_000, repeats = 3] = process.argv.slice(2).map(Number)
const folder = mkdtempSync(join(tmpdir(), 'twinframe-bench-'))
void main(rows, repeats, folder).finally(() => rmSync(folder, { recursive: true }))
