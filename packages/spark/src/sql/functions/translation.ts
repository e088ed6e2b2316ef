import type { Call, Options } from '@twinframe/core/expression/expression'
import type { Schema } from '@twinframe/core/schema/schema'

export interface CallContext {
  readonly call: Call
  readonly options: Options
  /** The operands' schemas. */
  readonly types: readonly Schema[]
  readonly canFail: boolean
  /**
   * SQL that raises the error which the function's reference meaning gives for these operands. It is the only way in
   * which a translation may fail: Spark's own errors know nothing of the user's line, and come even from dead code.
   */
  readonly fail: () => string
  /** A test for each operand that may be null. */
  readonly someNull: readonly string[]
  readonly lambda: () => string
  /** A new name for a lambda's parameter. */
  readonly variable: () => string
}

/**
 * A call in SQL of exactly its schema's type, which can stand as an operand without brackets. It gives undefined
 * where Spark cannot compute the same value, and the call then goes to JavaScript.
 */
export type Translation = (context: CallContext, ...operands: string[]) => string | undefined

export type Translations<Functions> = Readonly<Record<keyof Functions, Translation>>

export const inJavaScript: Translation = () => undefined

/** Spark's function of that name, which means the same. */
export const builtIn =
  (name: string): Translation =>
  (_, ...operands) =>
    `${name}(${operands.join(', ')})`

/** As `builtIn`, for a function that gives an integer of 32 bits. */
export const counting =
  (name: string): Translation =>
  (_, ...operands) =>
    `bigint(${name}(${operands.join(', ')}))`

/** Null if an operand is, and otherwise the value. */
export const strictly = ({ someNull }: CallContext, value: string): string =>
  someNull.length === 0 ? value : `if(${someNull.join(' OR ')}, NULL, ${value})`

export const failIf = (context: CallContext, condition: string, value: string): string =>
  context.canFail ? `if(${condition}, ${context.fail()}, ${value})` : value

/** For SQL that gives null where the call fails. */
export const failIfNull = (context: CallContext, attempt: string): string =>
  context.canFail ? `coalesce(${attempt}, ${strictly(context, context.fail())})` : attempt

export const outside = (value: string, min: number | bigint, max: number | bigint): string =>
  `(${value} < ${min} OR ${value} > ${max})`

export const beyondInt = (value: string): string => outside(value, Number.MIN_SAFE_INTEGER, Number.MAX_SAFE_INTEGER)

/** Spark's start from 1 and length, for JavaScript's `slice(start, end)` of something of a size. */
export const sliceArguments = (size: string, start: string, end: string): string => {
  const clamp = (position: string): string =>
    `if(${position} < 0, greatest(${size} + ${position}, 0), least(${position}, ${size}))`
  return `int(${clamp(start)} + 1), int(greatest(${clamp(end)} - ${clamp(start)}, 0))`
}
