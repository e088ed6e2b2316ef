import { expectTypeOf } from 'expect-type'
import * as t from 'io-ts'
import { array, coalesce, from, int, nullable, when } from 'twinframe'
import { arrayEngine, collectSync as rowsOf } from 'twinframe/testkit'

const rows = from(arrayEngine, t.type({ sure: int, maybe: nullable(int), name: t.string }), [])

// A part of a union's rows may be null if it may on either side, at any depth.
const first = rows.select(r => ({
  point: { x: r.sure, y: r.maybe, z: r.sure },
  list: array(r.sure),
  pair: [r.maybe, r.name],
}))
const second = rows.select(r => ({
  point: { x: r.maybe, y: r.sure, z: r.sure },
  list: array(r.maybe),
  pair: [r.sure, r.name],
}))
expectTypeOf(rowsOf(first.unionByName(second))).toEqualTypeOf<
  { point: { x: number | null; y: number | null; z: number }; list: (number | null)[]; pair: [number | null, string] }[]
>()
expectTypeOf(rowsOf(first.except(second))).toEqualTypeOf(rowsOf(first))
expectTypeOf(rowsOf(rows.select(r => r.sure).unionByName(rows.select(r => r.maybe)))).toEqualTypeOf<(number | null)[]>()

const points = rows.select(r => ({ point: { x: r.sure } }))
// @ts-expect-error an inner field has another type
points.unionByName(rows.select(r => ({ point: { x: r.name } })))
// @ts-expect-error an inner field has another name
points.unionByName(rows.select(r => ({ point: { y: r.maybe } })))

// So may a part of a choice between nested values.
expectTypeOf(rowsOf(rows.select(r => when(r.sure.gt(0), { x: r.sure }).otherwise({ x: r.maybe })))).toEqualTypeOf<
  { x: number | null }[]
>()
expectTypeOf(rowsOf(rows.select(r => coalesce(array(r.sure), array(r.maybe))))).toEqualTypeOf<(number | null)[][]>()
