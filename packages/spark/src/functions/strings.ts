import type { binaryFunctions } from '@twinframe/core/functions/binary'
import type { digestFunctions } from '@twinframe/core/functions/digests'
import type { patternFunctions } from '@twinframe/core/functions/patterns'
import type { stringFunctions } from '@twinframe/core/functions/strings'
import { quote } from '../sql/literals'
import { raw, sql, type Sql } from '../sql/node'
import {
  builtIn,
  counting,
  inJavaScript,
  sliceArguments,
  strictly,
  type Translation,
  type Translations,
} from './translation'

/** What JavaScript's `trim` removes. Spark's removes only spaces. */
const WHITE_SPACE =
  '\t\n\v\f\r \u00a0\u1680\u2000\u2001\u2002\u2003\u2004\u2005\u2006\u2007\u2008\u2009\u200a\u2028\u2029\u202f\u205f\u3000\ufeff'

const SIDES = { both: 'BOTH', start: 'LEADING', end: 'TRAILING' }

export const trimmed = (text: Sql, side: keyof typeof SIDES = 'both', characters = WHITE_SPACE): Sql =>
  sql`trim(${raw(SIDES[side])} ${quote(characters)} FROM ${text})`

const split = (text: Sql, separator: Sql): Sql => {
  const pattern = sql`concat(${quote('\\Q')}, replace(${separator}, ${quote('\\E')}, ${quote('\\E\\\\E\\Q')}), ${quote('\\E')})`
  return sql`if(${separator} = '', regexp_extract_all(${text}, '(?s).', 0), split(${text}, ${pattern}, -1))`
}

/** Spark counts from 1, and fails on the lowest INT, which has no opposite. */
const splitPart: Translation = (_, text, separator, position) => {
  const index = sql`nullif(try_cast(${position} + int(${position} >= 0) AS INT), ${-(2 ** 31)})`
  return sql`try_element_at(${split(text, separator)}, ${index})`
}

const like: Translation = ({ options }, text) => {
  const pattern = options.pattern as string
  // Spark takes a pattern apart by UTF-16 unit, and refuses a backslash before anything but a wildcard or another.
  if (/[\u{10000}-\u{10ffff}]/u.test(pattern)) return undefined
  const escaped = pattern.replace(/\\(.?)/gs, (_, next: string) => (/[^%_\\]/.test(next) ? next : `\\${next || '\\'}`))
  return sql`(${text} LIKE ${quote(escaped)})`
}

const decoding =
  (name: string, groupLength: number, syntax: string): Translation =>
  (_, text) =>
    sql`if(length(${text}) % ${groupLength} = 0 AND ${text} RLIKE ${quote(`^${syntax}\\z`)}, ${raw(name)}(${text}), NULL)`

export const stringTranslations: Translations<
  typeof stringFunctions & typeof patternFunctions & typeof binaryFunctions & typeof digestFunctions
> = {
  length: counting('length'),
  upper: builtIn('upper'),
  lower: builtIn('lower'),
  reverse: builtIn('reverse'),
  trim: ({ options }, text) =>
    trimmed(text, options.side as keyof typeof SIDES, options.characters as string | undefined),
  pad: ({ options: { side, width, fill } }, text) =>
    sql`if(length(${text}) >= ${width as number}, ${text}, ${side === 'start' ? sql`lpad` : sql`rpad`}(${text}, ${width as number}, ${quote(fill as string)}))`,
  repeat: ({ options }, text) => sql`repeat(${text}, ${options.count as number})`,
  slice: (context, text, start, end) =>
    strictly(context, sql`substring(${text}, ${sliceArguments(sql`length(${text})`, start, end)})`),
  indexOf: (_, text, part) => sql`(instr(${text}, ${part}) - 1L)`,
  contains: builtIn('contains'),
  startsWith: builtIn('startswith'),
  endsWith: builtIn('endswith'),
  replace: builtIn('replace'),
  split: (_, text, separator) => split(text, separator),
  splitPart,
  concat: builtIn('concat'),
  levenshtein: counting('levenshtein'),
  // Spark has none of these, but for an `initcap` whose words end only at spaces.
  jaroWinkler: inJavaScript,
  normalize: inJavaScript,
  stripAccents: inJavaScript,
  titleCase: inJavaScript,

  like,
  // Java's regular expressions differ from JavaScript's in classes, anchors, case and empty matches.
  regexTest: inJavaScript,
  regexExtract: inJavaScript,
  regexExtractAll: inJavaScript,
  regexReplace: inJavaScript,
  regexSplit: inJavaScript,

  md5: (_, value) => sql`md5(binary(${value}))`,
  sha256: (_, value) => sql`sha2(binary(${value}), 256)`,

  byteLength: counting('length'),
  toBase64: (_, bytes) => sql`replace(base64(${bytes}), ${quote('\r\n')}, '')`,
  fromBase64: decoding('unbase64', 4, '[A-Za-z0-9+/]*={0,2}'),
  toHex: (_, bytes) => sql`lower(hex(${bytes}))`,
  fromHex: decoding('unhex', 2, '[0-9A-Fa-f]*'),
}
