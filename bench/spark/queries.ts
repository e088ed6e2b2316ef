import * as t from 'io-ts'
import { count, date, decimal, int, rowNumber, type Dataset } from 'twinframe'
import type { SparkURI } from 'twinframe/spark'

export const Sale = t.type({
  id: int,
  shop: int,
  product: t.string,
  units: int,
  price: decimal(10, 2),
  weight: t.number,
  day: date,
})
export const Shop = t.type({ id: int, region: t.string })

/** Spark SQL that makes each table. */
export const tablesOf = (rows: number) => ({
  sales: `SELECT id, pmod(hash(id), 10000L) AS shop, concat('product ', pmod(hash(id, 1), 1000)) AS product,
      pmod(hash(id, 2), 20L) + 1 AS units, CAST(pmod(hash(id, 3), 100000) / 100 AS DECIMAL(10, 2)) AS price,
      pmod(hash(id, 4), 50000) / 1000D AS weight, date_add(DATE '2023-01-01', pmod(hash(id, 5), 1000)) AS day
    FROM range(0, ${rows}, 1, 4)`,
  shops: `SELECT id, concat('region ', id % 20) AS region FROM range(0, 10000, 1, 1)`,
})

export interface Inputs {
  readonly sales: Dataset<SparkURI, t.TypeOf<typeof Sale>>
  readonly shops: Dataset<SparkURI, t.TypeOf<typeof Shop>>
}

/** One question, asked both ways. The SQL gives the pipeline's columns, in the same order. */
export interface Query {
  readonly name: string
  readonly pipeline: (inputs: Inputs) => Dataset<SparkURI, any> // eslint-disable-line @typescript-eslint/no-explicit-any
  readonly sql: (tables: { readonly sales: string; readonly shops: string }) => string
}

export const queries: readonly Query[] = [
  {
    name: 'filter and sum',
    pipeline: ({ sales }) =>
      sales
        .where(s => s.day.year().eq(2024).and(s.units.gt(5)))
        .aggregate(s => ({ sales: count(), units: s.units.sum() })),
    sql: ({ sales }) => `SELECT count(*), sum(units) FROM ${sales} WHERE year(day) = 2024 AND units > 5`,
  },
  {
    name: 'group, decimals',
    pipeline: ({ sales }) => sales.groupBy('product').aggregate(s => ({ total: s.price.sum(), most: s.units.max() })),
    sql: ({ sales }) => `SELECT product, sum(price), max(units) FROM ${sales} GROUP BY product`,
  },
  {
    name: 'group, doubles',
    pipeline: ({ sales }) => sales.groupBy('product').aggregate(s => ({ weight: s.weight.sum() })),
    sql: ({ sales }) => `SELECT product, sum(weight) FROM ${sales} GROUP BY product`,
  },
  {
    name: 'join and group',
    pipeline: ({ sales, shops }) =>
      sales
        .innerJoin(shops, (sale, shop) => sale.shop.eq(shop.id))
        .groupBy(([, shop]) => ({ region: shop.region }))
        .aggregate(([sale]) => ({ sales: count(), units: sale.units.sum() })),
    sql: ({ sales, shops }) =>
      `SELECT region, count(*), sum(units) FROM ${sales} a JOIN ${shops} b ON a.shop = b.id GROUP BY region`,
  },
  {
    name: 'top two per group',
    pipeline: ({ sales }) =>
      sales
        .where(s => s.units.gt(15))
        .withWindow(w => w.partitionBy('product').orderByDesc('price').orderByAsc('id').call(rowNumber))
        .where(([, place]) => place.lte(2))
        .select(([sale]) => ({ id: sale.id })),
    sql: ({ sales }) =>
      `SELECT id FROM (SELECT id, row_number() OVER (PARTITION BY product ORDER BY price DESC, id) AS place
        FROM ${sales} WHERE units > 15) WHERE place <= 2`,
  },
  {
    name: 'top 100',
    pipeline: ({ sales }) =>
      sales
        .orderBy(s => [s.weight.desc(), s.id])
        .limit(100)
        .select('id', 'product'),
    sql: ({ sales }) => `SELECT id, product FROM ${sales} ORDER BY weight DESC, id LIMIT 100`,
  },
]
