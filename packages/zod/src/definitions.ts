// zod 4 describes each schema in `_zod.def`, which it documents for libraries to read. Its JSON Schema would not do, since
// that has no bigint, `Date` or map.
import type * as t from 'io-ts'
import type { z } from 'zod'

export type Node = z.core.$ZodType
export type Check = z.core.$ZodCheck<unknown>
export type Definition = z.core.$ZodTypes['_zod']['def']

export const definitionOf = (node: Node): Definition => node._zod.def as Definition

/** The key under which `toZod` leaves its codec in a definition. zod copies a definition whenever it adds a check. */
export const CODEC = 'twinframeCodec'

export const codecIn = (node: Node): t.Mixed | undefined => (node._zod.def as { readonly [CODEC]?: t.Mixed })[CODEC]

/** A format, such as `z.email()` or `z.int()`, is a schema that is its own first check. */
export const checksOf = (node: Node): Check[] =>
  [...(node._zod.traits.has('$ZodCheck') ? [node] : []), ...(node._zod.def.checks ?? [])] as Check[]

/** The members that one kind of check or another has. */
export interface CheckDefinition extends z.core.$ZodCheckDef {
  readonly value?: number | bigint | Date
  readonly inclusive?: boolean
  readonly minimum?: number
  readonly maximum?: number
  readonly length?: number
  readonly size?: number
  readonly format?: string
  readonly pattern?: RegExp
  readonly prefix?: string
  readonly includes?: string
  readonly suffix?: string
  readonly fn?: object
}

export const checkDefinitionOf = (check: Check): CheckDefinition => check._zod.def
