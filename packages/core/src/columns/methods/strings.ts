import type { Decimal } from 'decimal.js'
import type { Options } from '../../expression/expression'
import { arithmeticType } from '../../functions/arithmetic'
import { BINARY, STRING } from '../../functions/declaration'
import type { NormalForm } from '../../functions/strings'
import type { CalendarDate } from '../../schema/calendar'
import type { Codec } from '../../schema/codecs'
import { schemaOf } from '../../schema/from-codec'
import { namesakes, type Builder, type Method, type Methods } from '../builder'
import { entering } from '../constants'
import type { Bare, Column, Nil, NullIn, Operand, Typed } from '../types'
import type { StringAggregates } from './aggregates'
import type { ArrayColumn } from './collections'
import { converts, type AnyColumn, type BooleanColumn, type Matching } from './general'
import { withMarks, type NumberColumn, type NumberMarks } from './numbers'
import type { DateColumn, TimestampColumn } from './times'

type Text<A, O = never> = StringColumn<string | (A & Nil) | NullIn<O>>
type Texts<A, O = never> = ArrayColumn<string[] | (A & Nil) | NullIn<O>>
type Truth<A, O = never> = BooleanColumn<boolean | (A & Nil) | NullIn<O>>
type Count<A, O = never> = NumberColumn<number | (A & Nil) | NullIn<O>>

/** Lengths and positions are in code points, from 0. */
interface Strings {
  /** The number of code points. */
  length<A>(this: Typed<A>): Count<A>
  /** In upper case. */
  upper<A>(this: Typed<A>): Text<A>
  /** In lower case. */
  lower<A>(this: Typed<A>): Text<A>
  /** With each word in lower case but for its first letter. */
  titleCase<A>(this: Typed<A>): Text<A>
  /** In one of Unicode's normal forms: `NFC`, unless it is `NFD`, `NFKC` or `NFKD`. */
  normalize<A>(this: Typed<A>, form?: NormalForm): Text<A>
  /** Without accents, so that é is e. Letters of their own, such as ø and ß, stay. */
  stripAccents<A>(this: Typed<A>): Text<A>
  /** Backwards. */
  reverse<A>(this: Typed<A>): Text<A>
  /** Without white space, or the given characters, at either end. */
  trim<A>(this: Typed<A>, characters?: string): Text<A>
  /** Without white space, or the given characters, at the start. */
  trimStart<A>(this: Typed<A>, characters?: string): Text<A>
  /** Without white space, or the given characters, at the end. */
  trimEnd<A>(this: Typed<A>, characters?: string): Text<A>
  /** Filled out at the start to a width, with spaces unless a fill is given. */
  padStart<A>(this: Typed<A>, width: number, fill?: string): Text<A>
  /** Filled out at the end to a width, with spaces unless a fill is given. */
  padEnd<A>(this: Typed<A>, width: number, fill?: string): Text<A>
  /** So many times over. */
  repeat<A>(this: Typed<A>, count: number): Text<A>
  /** From a start up to an end, as JavaScript's `slice`. */
  slice<A, S extends Operand<number>, E extends Operand<number> = number>(
    this: Typed<A>,
    start: S,
    end?: E,
  ): Text<A, S | E>
  /** Where a part first occurs, or -1. */
  indexOf<A, O extends Operand<string>>(this: Typed<A>, part: O): Count<A, O>
  /** Whether a part occurs. */
  contains<A, O extends Operand<string>>(this: Typed<A>, part: O): Truth<A, O>
  /** Whether this starts with a prefix. */
  startsWith<A, O extends Operand<string>>(this: Typed<A>, prefix: O): Truth<A, O>
  /** Whether this ends with a suffix. */
  endsWith<A, O extends Operand<string>>(this: Typed<A>, suffix: O): Truth<A, O>
  /** Whether all of this fits an SQL pattern, in which `%` is any run and `_` is one code point. */
  like<A>(this: Typed<A>, pattern: string): Truth<A>
  /** A group of the first match, or all of it; null if there is none. */
  extract(pattern: RegExp | string, group?: number): StringColumn<string | null>
  /** A group of every match, or all of each. */
  extractAll<A>(this: Typed<A>, pattern: RegExp | string, group?: number): Texts<A>
  /** With every match replaced; `$1` in the replacement is a group. */
  replace<A>(this: Typed<A>, pattern: RegExp, replacement: string): Text<A>
  /** With every occurrence of a part replaced. */
  replace<A, P extends Operand<string>, R extends Operand<string>>(
    this: Typed<A>,
    part: P,
    replacement: R,
  ): Text<A, P | R>
  /** The parts between separators. */
  split<A, O extends Operand<string> | RegExp>(this: Typed<A>, separator: O): Texts<A, O>
  /** The part at a position, from 0, among those between separators, or null. A negative position counts from the end. */
  splitPart(separator: Operand<string>, position: Operand<number>): StringColumn<string | null>
  /** This, and then the others; null if any is. */
  concat<A, O extends readonly Operand<string>[]>(this: Typed<A>, ...others: O): Text<A, O[number]>
  /** The fewest edits that turn this into the other. */
  levenshtein<A, O extends Operand<string>>(this: Typed<A>, other: O): Count<A, O>
  /** The Jaro-Winkler similarity to the other, from 0 to 1. */
  jaroWinkler<A, O extends Operand<string>>(this: Typed<A>, other: O): Count<A, O>
  /** The date that this says in a pattern, `yyyy-MM-dd` unless given, or null. */
  parseDate(pattern?: string): DateColumn<CalendarDate | null>
  /** The timestamp that this says in a pattern, on the clocks of a zone or UTC, or null. */
  parseTimestamp(pattern: string, zone?: string): TimestampColumn<Date | null>
  /** The number that this says, such as `$1,234.50`, `(12)` or `7.5%`, as a codec's type; or null. */
  parseNumber<B extends number | bigint | Decimal>(codec: Codec<B>, marks?: NumberMarks): Column<B | null>
  /** The value of a codec's type that this says in JSON, or null. */
  fromJson<B>(codec: Codec<B>): Column<Bare<B> | null>
  /** What this JSON has at a path such as `$.lines[0].sku`, or null: a string without its quotes, and anything else as JSON. */
  jsonPath(path: string): StringColumn<string | null>
  /** The value of a codec's type that this JSON has at a path, or null. */
  jsonPath<B>(path: string, codec: Codec<B>): Column<Bare<B> | null>
  /** The bytes that this says in base64, or null. */
  fromBase64(): BinaryColumn<Uint8Array | null>
  /** The bytes that this says in hexadecimal, or null. */
  fromHex(): BinaryColumn<Uint8Array | null>
  /** The UTF-8 bytes. */
  toUtf8<A>(this: Typed<A>): BinaryColumn<Uint8Array | (A & Nil)>
}

interface Digests {
  /** The MD5 digest of the bytes, which for a string are its UTF-8, in lower-case hexadecimal. */
  md5<A>(this: Typed<A>): Text<A>
  /** The SHA-256 digest of the bytes, in lower-case hexadecimal. */
  sha256<A>(this: Typed<A>): Text<A>
}

export interface StringColumn<out A> extends AnyColumn<A>, Strings, Digests, StringAggregates {
  /** Whether a regular expression matches anywhere. */
  matches<A>(this: Typed<A>, pattern: RegExp | string): Truth<A>
  /** Starts a choice by this column's value. */
  matches<A>(this: Typed<A>): Matching<A>
}

interface Bytes {
  /** The number of bytes. */
  byteLength<A>(this: Typed<A>): Count<A>
  /** As padded base64. */
  toBase64<A>(this: Typed<A>): Text<A>
  /** As lower-case hexadecimal. */
  toHex<A>(this: Typed<A>): Text<A>
  /** The text that these bytes are in UTF-8, or null if they are not UTF-8. */
  fromUtf8(): StringColumn<string | null>
}

export interface BinaryColumn<out A> extends AnyColumn<A>, Bytes, Digests {}

const isRegExp = (value: unknown): value is RegExp => Object.prototype.toString.call(value) === '[object RegExp]'

/** Every match is always looked for, by code point, so the flags that ask for that are dropped. */
const regexOptions = (pattern: RegExp | string): Options =>
  isRegExp(pattern) ? { pattern: pattern.source, flags: pattern.flags.replace(/[dgu]/g, '') } : { pattern, flags: '' }

const trims =
  (side: string): Method =>
  (build, self, characters?: string) =>
    build.call('trim', [self], characters === undefined ? { side } : { side, characters: entering(characters) })

const pads =
  (side: string): Method =>
  (build, self, width: number, fill: string = ' ') =>
    build.call('pad', [self], { side, width, fill: entering(fill) })

const extracts =
  (name: 'regexExtract' | 'regexExtractAll'): Method =>
  (build, self, pattern: RegExp | string, group: number = 0) =>
    build.call(name, [self], { ...regexOptions(pattern), group })

/** Past the end of any string or array. */
const END = 2 ** 31 - 1

export const slices =
  (name: 'slice' | 'arraySlice'): Method =>
  (build, self, start: unknown = 0, end: unknown = END) =>
    build.call(name, [self, start, end])

export const stringMethods = {
  ...namesakes(
    'length',
    'upper',
    'lower',
    'reverse',
    'indexOf',
    'contains',
    'startsWith',
    'endsWith',
    'concat',
    'levenshtein',
  ),
  ...namesakes('fromBase64', 'fromHex', 'byteLength', 'toBase64', 'toHex'),
  ...namesakes('titleCase', 'stripAccents', 'splitPart', 'jaroWinkler', 'md5', 'sha256'),
  normalize: (build, self, form: NormalForm = 'NFC') => build.call('normalize', [self], { form }),
  trim: trims('both'),
  trimStart: trims('start'),
  trimEnd: trims('end'),
  padStart: pads('start'),
  padEnd: pads('end'),
  repeat: (build, self, count: number) => build.call('repeat', [self], { count }),
  slice: slices('slice'),
  like: (build, self, pattern: string) => build.call('like', [self], { pattern: entering(pattern) }),
  matches: (build: Builder, self: unknown, pattern: RegExp | string) =>
    build.call('regexTest', [self], regexOptions(pattern)),
  extract: extracts('regexExtract'),
  extractAll: extracts('regexExtractAll'),
  replace: (build, self, part: unknown, replacement: string) =>
    isRegExp(part)
      ? build.call('regexReplace', [self], { ...regexOptions(part), replacement: entering(replacement) })
      : build.call('replace', [self, part, replacement]),
  split: (build, self, separator: unknown) =>
    isRegExp(separator)
      ? build.call('regexSplit', [self], regexOptions(separator))
      : build.call('split', [self, separator]),
  parseDate: (build, self, pattern: string = 'yyyy-MM-dd') => build.call('parseDate', [self], { pattern }),
  parseTimestamp: (build, self, pattern: string, zone: string = 'UTC') =>
    build.call('parseTimestamp', [self], { pattern, zone }),
  parseNumber: (build, self, codec: Codec, marks?: unknown) =>
    arithmeticType(schemaOf(codec, build.method))
      ? converts('unsafeCast')(build, withMarks(build, 'plainNumber', self, marks), codec as never)
      : build.refuse(`takes the codec of a number, but was given ${codec.name}`),
  fromJson: converts('fromJson'),
  jsonPath: (build, self, path: string, codec?: Codec) =>
    codec
      ? converts('jsonPath', { path })(build, self, codec as never)
      : build.call('jsonPath', [self], { path, asText: true }),
  toUtf8: (build, self) => build.combine([self], build.calling('cast', { target: BINARY })),
  fromUtf8: (build, self) => build.combine([self], build.calling('unsafeCast', { target: STRING })),
} satisfies Methods<Strings & Bytes & Digests & Pick<StringColumn<unknown>, 'matches'>>
