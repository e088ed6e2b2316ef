import * as t from 'io-ts'
import { Decimal, decimal, int, nullable } from '@twinframe/core/index'

export const Person = t.type({ id: int, name: t.string, teamId: nullable(int) })
export const Team = t.type({ id: int, title: t.string, office: t.type({ city: t.string, floor: int }) })
export const Sale = t.type({ shop: t.string, year: int, amount: nullable(int) })

export const ann = { id: 1, name: 'Ann', teamId: 20 }
export const bob = { id: 2, name: 'Bob', teamId: null }
export const cat = { id: 3, name: 'Cat', teamId: 10 }
export const dan = { id: 4, name: 'Dan', teamId: 20 }
export const eve = { id: 5, name: 'Eve', teamId: 99 }
/** Bob has no team, and Eve's does not exist. */
export const people = [ann, bob, cat, dan, eve]

export const legal = { id: 30, title: 'Legal', office: { city: 'Oslo', floor: 3 } }
export const data = { id: 10, title: 'Data', office: { city: 'Oslo', floor: 1 } }
export const web = { id: 20, title: 'Web', office: { city: 'Lima', floor: 4 } }
/** Nobody is in Legal. */
export const teams = [legal, data, web]

export const sales = [
  { shop: 'north', year: 2024, amount: 10 },
  { shop: 'south', year: 2025, amount: 7 },
  { shop: 'north', year: 2025, amount: 5 },
  { shop: 'north', year: 2024, amount: 30 },
  { shop: 'south', year: 2025, amount: null },
]

export const MaybeInt = nullable(int)

/** A value with a position, to order by. */
export const Step = t.type({ at: int, value: MaybeInt })

export const steps = (...values: (number | null)[]): t.TypeOf<typeof Step>[] =>
  values.map((value, at) => ({ at, value }))

/** For a plain function that must not see some row. */
export const forbid = (what: unknown): never => {
  throw new Error(`called with ${JSON.stringify(what)}`)
}

// No type of 38 digits holds both of these. Each row is a label and an amount.
export const Coarse = t.tuple([t.string, nullable(decimal(38, 0))])
export const Fine = t.tuple([t.string, nullable(decimal(38, 10))])
const amounts = (texts: readonly (string | null)[]): [string, Decimal | null][] =>
  texts.map(text => [text ?? 'null', text === null ? null : new Decimal(text)])
export const coarse = amounts(['-1e37', '-1e30', '0', '1', '10000000000', '1e30', '1e37', null])
export const fine = amounts(['-0.5', '0', '1', '1.0000000001', null])
