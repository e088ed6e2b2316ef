import type { Codec } from './codecs'

/** What a refinement is known to ask, so that the testkit can aim at values that a search would never find. */
export interface Limits {
  /** For a number, a bigint or a `Date`. Values at the ends need not meet the refinement. */
  readonly min?: number | bigint | Date
  readonly max?: number | bigint | Date
  readonly step?: number | bigint
  /** For a string or a collection. */
  readonly minLength?: number
  readonly maxLength?: number
  readonly patterns?: readonly RegExp[]
  /** The name of a well-known format of text, such as `email`. */
  readonly format?: string
  readonly prefix?: string
  readonly infix?: string
  readonly suffix?: string
}

export const withLimits = <C extends Codec>(codec: C, limits: Limits): C => Object.assign(codec, { limits })

export const limitsOf = (codec: Codec): Limits | undefined => (codec as { readonly limits?: Limits }).limits
