// This compiles only if every subpath's declarations resolve, with no type fallen back to `any`.
import fc from 'fast-check'
import type { Kind } from 'fp-ts/HKT'
import * as t from 'io-ts'
import { from, int, nullable, type Dataset } from 'twinframe'
import type { ColumnarEngine, ColumnarURI } from 'twinframe/columnar'
import { fromRecords } from 'twinframe/dynamic'
import type { Plan } from 'twinframe/engine'
import { readCsv } from 'twinframe/io'
import { readPostgres } from 'twinframe/postgres'
import type { SparkURI } from 'twinframe/spark'
import { arbitraryRows, arrayEngine, collectSync, type ArrayURI } from 'twinframe/testkit'
import pipeline, { Customer, Order } from './pipeline.js'

type Same<A, B> = (<T>() => T extends A ? 1 : 2) extends <T>() => T extends B ? 1 : 2 ? true : false
type IsAny<A> = 0 extends 1 & A ? true : false

declare const engine: ColumnarEngine
const Row = t.type({ id: int, name: nullable(t.string) })
const rows = from(arrayEngine, Row, [])

export const selected = collectSync(rows.select(r => ({ next: r.id.add(1), size: r.name.length() })))
export const isInferred: Same<typeof selected, { next: number; size: number | null }[]> = true
export const areKinds: IsAny<Kind<ArrayURI | ColumnarURI | SparkURI, number> | Plan<never>> = false
export const read: Promise<Dataset<ColumnarURI, { id: number; name: string | null }>> = readCsv(engine, 'rows.csv', {
  schema: Row,
})
export const table: typeof read = readPostgres(engine, 'postgres://', { table: 'rows', schema: Row })
export const untyped = fromRecords(arrayEngine, [{ id: 1 }])

// fast-check declares its classes once for `import` and once for `require`, and the two do not mix.
const inputs = arbitraryRows(Row, { overrides: { id: fc.nat(1000) } })
fc.assert(fc.property(inputs, some => some.every(({ id }) => id >= 0)))

// @ts-expect-error -- there is no such field
rows.where(r => r.di.gt(0))
// @ts-expect-error -- the datasets belong to different engines
pipeline.run({ orders: from(arrayEngine, Order, []), customers: from(engine, Customer, []) })
