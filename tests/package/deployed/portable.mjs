// A user's program that needs no disk. It throws if anything gives the wrong rows.
import * as t from 'io-ts'
import { Decimal, decimal, from, int } from 'twinframe'
import { readFile, writeFile } from 'twinframe/io'

export const Sale = t.type({ id: int, shop: t.string, price: decimal(8, 2) })

const SALES = Array.from({ length: 3000 }, (_, id) => ({ id, shop: `shop ${id % 2}`, price: new Decimal(id).div(100) }))
const TOTALS = '[{"shop":"SHOP 0","total":"22485"},{"shop":"SHOP 1","total":"22500"}]'

export const salesOn = engine => from(engine, Sale, SALES)

export async function checkTotals(label, sales) {
  const totals = await sales
    .map(Sale, sale => ({ ...sale, shop: sale.shop.toUpperCase() }))
    .groupBy('shop')
    .aggregate(sale => ({ total: sale.price.sum() }))
    .orderBy('shop')
    .collect()
  if (JSON.stringify(totals) !== TOTALS) throw new Error(`${label} gave ${JSON.stringify(totals)}`)
}

export async function throughMemory(engine, format, options = {}) {
  const chunks = []
  await writeFile(salesOn(engine), new WritableStream({ write: chunk => void chunks.push(chunk) }), {
    format,
    ...options,
  })
  await checkTotals(
    `${format} ${options.compression}`,
    await readFile(engine, new Blob(chunks), { format, schema: Sale }),
  )
}

/** `n`, `1` and `2` on three lines, from the zstd command. */
const ZSTD_CSV = Uint8Array.from(atob('KLUv/QRYMQAAbgoxCjIKMQCZjg=='), character => character.charCodeAt(0))

export async function everyFormat(engine) {
  for (const format of ['csv', 'json', 'jsonl', 'arrow', 'xlsx']) await throughMemory(engine, format)
  await throughMemory(engine, 'csv', { compression: 'gzip' })
  for (const compression of ['snappy', 'zstd', 'gzip', 'lz4']) await throughMemory(engine, 'parquet', { compression })
  const rows = JSON.stringify(await (await readFile(engine, ZSTD_CSV, { format: 'csv' })).collect())
  if (rows !== '[{"n":1},{"n":2}]') throw new Error(`zstd gave ${rows}`)
}
