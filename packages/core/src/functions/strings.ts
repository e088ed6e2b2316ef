import { orNull } from '../schema/schema'
import type { Options } from './application'
import { widens } from './coercion'
import {
  BOOLEAN,
  DOUBLE,
  INT,
  STRING,
  STRINGS,
  checking,
  choiceOption,
  fixed,
  mismatch,
  on,
  scalar,
  textOption,
  wholeOption,
  withOptions,
} from './declaration'

const MAX_REPEATS = 1_000_000

const codePoints = (text: string): string[] => Array.from(text)

const transformation = (summary: string, meaning: (text: string) => string) =>
  scalar({ summary, ...fixed([STRING], STRING), meaning: () => meaning })

const search = (summary: string, meaning: (text: string, part: string) => boolean) =>
  scalar({ summary, ...fixed([STRING, STRING], BOOLEAN), meaning: () => meaning })

const withStringOperand = (check: (options: Options) => string | undefined) =>
  checking(fixed([STRING], STRING).signature, check)

const trimmer = ({ side, characters }: Options): ((text: string) => string) => {
  if (typeof characters !== 'string') {
    return text => (side === 'start' ? text.trimStart() : side === 'end' ? text.trimEnd() : text.trim())
  }
  const unwanted = new Set(characters)
  const isKept = (point: string) => !unwanted.has(point)
  return text => {
    const points = codePoints(text)
    if (!points.some(isKept)) return ''
    const start = side === 'end' ? 0 : points.findIndex(isKept)
    return points.slice(start, side === 'start' ? points.length : points.findLastIndex(isKept) + 1).join('')
  }
}

export const levenshtein = (a: string, b: string): number => {
  const columns = codePoints(b)
  let above = Array.from({ length: columns.length + 1 }, (_, index) => index)
  for (const point of a) {
    const row = [above[0]! + 1]
    columns.forEach((other, index) =>
      row.push(Math.min(row[index]! + 1, above[index + 1]! + 1, above[index]! + Number(point !== other))),
    )
    above = row
  }
  return above.at(-1)!
}

/** The share of the code points that two strings have near the same places, less a half for those that are out of order. */
const jaro = (a: readonly string[], b: readonly string[]): number => {
  const reach = Math.max(0, (Math.max(a.length, b.length) >> 1) - 1)
  const taken = new Uint8Array(b.length)
  const matched = a.filter((point, position) => {
    for (let other = Math.max(0, position - reach); other <= position + reach && other < b.length; other++)
      if (!taken[other] && b[other] === point) return (taken[other] = 1)
    return false
  })
  const { length } = matched
  const misplaced = b.filter((_, position) => taken[position]).filter((point, index) => point !== matched[index])
  return length === 0 ? 0 : (length / a.length + length / b.length + (length - (misplaced.length >> 1)) / length) / 3
}

/** Winkler's own: strings that are already alike gain for each of their first few code points that they share. */
const WINKLER = { threshold: 0.7, longestPrefix: 4, gain: 0.1 }

const jaroWinkler = (first: string, second: string): number => {
  if (first === second) return 1
  const [a, b] = [codePoints(first), codePoints(second)]
  const similarity = jaro(a, b)
  let prefix = 0
  while (prefix < WINKLER.longestPrefix && a[prefix] === b[prefix]) prefix++
  return similarity > WINKLER.threshold ? similarity + prefix * WINKLER.gain * (1 - similarity) : similarity
}

/** The combining accents of the Latin, Greek and Cyrillic alphabets. Other scripts' marks are vowels, or change a consonant. */
const ACCENTS = /[\u0300-\u036f]/g

const WORDS = /([\p{L}\p{N}])[\p{L}\p{N}\p{M}]*(?:['’][\p{L}\p{N}\p{M}]+)*/gu

const capitalised = (word: string, first: string): string => {
  // A capital may be several letters, as that of ß is.
  const [capital, ...others] = first.toUpperCase()
  return capital! + others.join('').toLowerCase() + word.toLowerCase().slice(first.toLowerCase().length)
}

const split = (text: string, separator: string): string[] =>
  separator === '' ? codePoints(text) : text.split(separator)

const NORMAL_FORMS = ['NFC', 'NFD', 'NFKC', 'NFKD'] as const

export type NormalForm = (typeof NORMAL_FORMS)[number]

/** Lengths and positions are in code points. */
export const stringFunctions = {
  length: scalar({
    summary: 'The number of code points.',
    ...fixed([STRING], INT),
    meaning: () => (text: string) => codePoints(text).length,
  }),
  upper: transformation('The string in upper case, whatever the locale.', text => text.toUpperCase()),
  lower: transformation('The string in lower case, whatever the locale.', text => text.toLowerCase()),
  reverse: transformation('The code points in the opposite order.', text => codePoints(text).reverse().join('')),
  trim: scalar({
    summary: "The string without the given characters, or else JavaScript's white space, at one end or both.",
    signature: withStringOperand(
      options =>
        choiceOption(options, 'side', ['both', 'start', 'end']) ??
        ('characters' in options ? textOption(options, 'characters') : undefined),
    ),
    examples: ['both', 'start', 'end'].flatMap(side => withOptions([STRING], { side }, { side, characters: 'a😀' })),
    meaning: call => trimmer(call.options),
  }),
  pad: scalar({
    summary: 'The string filled out to a width, at its start or end. A longer string is left whole.',
    signature: withStringOperand(
      options =>
        choiceOption(options, 'side', ['start', 'end']) ??
        wholeOption(options, 'width', 0, MAX_REPEATS) ??
        textOption(options, 'fill'),
    ),
    examples: ['start', 'end'].flatMap(side =>
      withOptions(
        [STRING],
        { side, width: 3, fill: '0' },
        { side, width: 6, fill: 'a😀' },
        { side, width: 2, fill: '' },
      ),
    ),
    meaning: ({ options }) => {
      const [width, fill] = [options.width as number, codePoints(options.fill as string)]
      const padding = fill.length === 0 ? [] : Array.from({ length: width }, (_, index) => fill[index % fill.length])
      return (text: string) => {
        const added = padding.slice(0, Math.max(0, width - codePoints(text).length)).join('')
        return options.side === 'start' ? added + text : text + added
      }
    },
  }),
  repeat: scalar({
    summary: 'The string so many times over.',
    signature: withStringOperand(options => wholeOption(options, 'count', 0, MAX_REPEATS)),
    examples: withOptions([STRING], { count: 0 }, { count: 3 }),
    meaning: call => (text: string) => text.repeat(call.options.count as number),
  }),
  slice: scalar({
    summary: 'The code points from a start up to an end. Negative positions count from the end, and both are clamped.',
    ...fixed([STRING, INT, INT], STRING),
    meaning: () => (text: string, start: number, end: number) => codePoints(text).slice(start, end).join(''),
  }),
  indexOf: scalar({
    summary: 'The position at which the second string first occurs in the first, or -1.',
    ...fixed([STRING, STRING], INT),
    meaning: () => (text: string, part: string) => {
      const unit = text.indexOf(part)
      return unit < 0 ? -1 : codePoints(text.slice(0, unit)).length
    },
  }),
  contains: search('Whether the second string occurs in the first.', (text, part) => text.includes(part)),
  startsWith: search('Whether the first string starts with the second.', (text, part) => text.startsWith(part)),
  endsWith: search('Whether the first string ends with the second.', (text, part) => text.endsWith(part)),
  replace: scalar({
    summary: 'The first string with each occurrence of the second, unless that is empty, replaced by the third.',
    ...fixed([STRING, STRING, STRING], STRING),
    meaning: () => (text: string, part: string, replacement: string) =>
      part === '' ? text : text.split(part).join(replacement),
  }),
  split: scalar({
    summary: 'The parts between occurrences of a separator. An empty separator gives the code points.',
    ...fixed([STRING, STRING], STRINGS),
    meaning: () => split,
  }),
  splitPart: scalar({
    summary: 'The part at a position among those that split gives, or null. A negative position counts from the end.',
    ...fixed([STRING, STRING, INT], orNull(STRING)),
    meaning: () => (text: string, separator: string, position: number) => split(text, separator).at(position) ?? null,
  }),
  concat: scalar({
    summary: 'The strings, one after another.',
    signature: ({ operands }) =>
      operands.length > 0 && operands.every(operand => widens(operand, STRING))
        ? { operands: operands.map(() => STRING), result: STRING }
        : mismatch('strings (use cast(t.string) on anything else)', operands),
    examples: on([STRING], [STRING, STRING], [STRING, STRING, STRING]),
    meaning:
      () =>
      (...texts: string[]) =>
        texts.join(''),
  }),
  levenshtein: scalar({
    summary: 'The fewest insertions, deletions and substitutions of code points that turn one string into the other.',
    ...fixed([STRING, STRING], INT),
    meaning: () => levenshtein,
  }),
  jaroWinkler: scalar({
    summary: "The Jaro-Winkler similarity of two strings' code points, from 0 to 1.",
    ...fixed([STRING, STRING], DOUBLE),
    meaning: () => jaroWinkler,
  }),
  normalize: scalar({
    summary: "The string in one of Unicode's normal forms.",
    signature: withStringOperand(options => choiceOption(options, 'form', NORMAL_FORMS)),
    examples: withOptions([STRING], ...NORMAL_FORMS.map(form => ({ form }))),
    meaning: call => (text: string) => text.normalize(call.options.form as NormalForm),
  }),
  stripAccents: transformation(
    'The string in NFC, without the combining accents U+0300 to U+036F that it has in NFD.',
    text => text.normalize('NFD').replace(ACCENTS, '').normalize('NFC'),
  ),
  titleCase: transformation(
    'The string with each word in lower case but for its first letter. A word is letters and digits, and may have apostrophes.',
    text => text.replace(WORDS, capitalised),
  ),
}
