// Numbers as people write them: in groups of digits, with either decimal mark, and with signs of currency or per cent.
import { orNull } from '../schema/schema'
import type { Options } from './application'
import { NUMERIC_TYPES, unaryTyping } from './arithmetic'
import { STRING, checking, fixed, operandSchema, scalar, withOptions } from './declaration'
import { magnitude, parseDigits, rescale, scaleOf, type Digits } from './exact'

/** The text on each side of the digits. */
interface Affixes {
  readonly prefix: string
  readonly suffix: string
}

interface NumberPattern {
  readonly positive: Affixes
  readonly negative: Affixes
  readonly isPercentage: boolean
  readonly leastWholeDigits: number
  readonly leastPlaces: number
  readonly mostPlaces: number
  /** The sizes of the last group of whole digits and of those before it, if there are groups. */
  readonly groups?: readonly [last: number, others: number]
}

const AFFIX = "((?:'[^']*'|[^'#\\d,.;])*)"
const SECTION = `${AFFIX}([#0,.]+)${AFFIX}`
const PATTERN = new RegExp(`^${SECTION}(?:;${SECTION})?$`)
const DIGITS = /^(?=[#0])((?:#,?)*(?:0,?)*)(?<!,)(?:\.(?=.)(0*)(#*))?$/
const QUOTED = /(?:'[^']*')+/g

const unquoted = (affix: string): string =>
  affix.replace(QUOTED, run => (run === "''" ? "'" : run.slice(1, -1).replaceAll("''", "'")))

const parsePattern = (pattern: string): NumberPattern | undefined => {
  const [, prefix = '', digits = '', suffix = '', before, , after] = PATTERN.exec(pattern) ?? []
  const [, whole, required = '', optional = ''] = DIGITS.exec(digits) ?? []
  if (whole === undefined) return undefined
  const sizes = whole
    .split(',')
    .slice(1)
    .map(group => group.length)
  return {
    positive: { prefix: unquoted(prefix), suffix: unquoted(suffix) },
    negative: { prefix: unquoted(before ?? `-${prefix}`), suffix: unquoted(after ?? suffix) },
    isPercentage: [prefix, suffix].some(affix => affix.replace(QUOTED, '').includes('%')),
    leastWholeDigits: whole.replace(/[#,]/g, '').length,
    leastPlaces: required.length,
    mostPlaces: required.length + optional.length,
    groups: sizes.length === 0 ? undefined : [sizes.at(-1)!, sizes.at(-2) ?? sizes.at(-1)!],
  }
}

const patternMistake = ({ pattern }: Options): string | undefined =>
  typeof pattern === 'string' && parsePattern(pattern)
    ? undefined
    : `takes a pattern such as #,##0.00, whose marks the options decimal and group can change, but was given ${String(pattern)}`

const isMark = (mark: unknown): boolean => typeof mark === 'string' && /^[^\d+\-()%]?$/u.test(mark)

const marksMistake = ({ decimal, group }: Options): string | undefined =>
  isMark(decimal) && isMark(group) && decimal !== '' && decimal !== group
    ? undefined
    : `takes two different characters as its decimal and group marks, but was given ${JSON.stringify(String(decimal))} and ${JSON.stringify(String(group))}`

const inGroups = (digits: string, [last, others]: readonly [number, number], mark: string): string => {
  let text = digits.slice(-last)
  for (let end = digits.length - last; end > 0; end -= others)
    text = digits.slice(Math.max(0, end - others), end) + mark + text
  return text
}

const formatter = (options: Options): ((digits: Digits) => string) => {
  const pattern = parsePattern(options.pattern as string)!
  const { mostPlaces, leastPlaces, groups } = pattern
  return ({ unscaled, scale }) => {
    const rounded = rescale(unscaled, pattern.isPercentage ? scale - 2 : scale, mostPlaces)
    const digits = String(magnitude(rounded)).padStart(mostPlaces + pattern.leastWholeDigits, '0')
    const point = digits.length - mostPlaces
    let end = digits.length
    while (end > point + leastPlaces && digits[end - 1] === '0') end--
    const whole = groups ? inGroups(digits.slice(0, point), groups, options.group as string) : digits.slice(0, point)
    const number = end > point ? whole + (options.decimal as string) + digits.slice(point, end) : whole || '0'
    const { prefix, suffix } = rounded < 0n ? pattern.negative : pattern.positive
    return prefix + number + suffix
  }
}

/** Whichever space is asked for, text from spreadsheets and from `Intl` has all three. */
const SPACES = '[ \\u00a0\\u202f]'

const matching = (mark: string): string =>
  new RegExp(SPACES).test(mark) ? SPACES : mark === '' ? '(?!)' : `\\u{${mark.codePointAt(0)!.toString(16)}}`

/** What may stand around a number, with `n` in its place, once a currency's sign and the spaces have gone. */
const SURROUNDINGS = /^(?:\+?n%?|(-n%?|n-|\(n%?\)))$/

const reader = (options: Options): ((text: string) => string | null) => {
  const [point, group] = [matching(options.decimal as string), matching(options.group as string)]
  // The groups are checked, so that 1,5 is not read as 15 where a comma was meant as the decimal mark.
  const whole = `[1-9]\\d{0,2}(?:${group}\\d{3})+|[1-9]\\d?(?:${group}\\d\\d)+${group}\\d{3}|\\d+`
  const around = '[\\s\\p{Sc}+\\-\\u2212()%]'
  const number = new RegExp(
    `^(${around}*)(?=(?:${point})?\\d)(${whole})?(?:${point}(\\d*))?(?:[eE]([+-]?\\d{1,4}))?(${around}*)$`,
    'u',
  )
  return text => {
    const [, before, digits = '0', fraction = '', exponent = 0, after] = number.exec(text) ?? []
    if (before === undefined) return null
    const marks = `${before}n${after}`
      .replace(/\p{Sc}/u, '')
      .replace(/\s/g, '')
      .replace('\u2212', '-')
    const [fits, negative] = SURROUNDINGS.exec(marks) ?? []
    if (!fits) return null
    const scale = fraction.length - Number(exponent) + (marks.includes('%') ? 2 : 0)
    const plain = (digits.replace(/\D/g, '') + fraction + '0'.repeat(Math.max(0, -scale))).padStart(scale + 1, '0')
    const start = plain.length - Math.max(0, scale)
    let end = plain.length
    while (end > start && plain[end - 1] === '0') end--
    return `${negative && /[1-9]/.test(plain) ? '-' : ''}${plain.slice(0, start)}${end > start ? '.' : ''}${plain.slice(start, end)}`
  }
}

const MARKS = [
  { decimal: '.', group: ',' },
  { decimal: ',', group: ' ' },
] as const

export const numberTextFunctions = {
  formatNumber: scalar({
    summary: 'A number as text in a pattern such as `#,##0.00`, rounded half away from zero.',
    signature: request => {
      const signature = patternMistake(request.options) ?? marksMistake(request.options) ?? unaryTyping()(request)
      return typeof signature === 'string' ? signature : { ...signature, result: STRING }
    },
    examples: NUMERIC_TYPES.flatMap(type =>
      withOptions([type], { pattern: '$#,##0.00;(#)', ...MARKS[0] }, { pattern: '#,##,##0.#%', ...MARKS[1] }),
    ),
    meaning: call => {
      const [format, type] = [formatter(call.options), operandSchema(call)]
      if (type.kind !== 'double')
        return (value: number | bigint) => format({ unscaled: BigInt(value), scale: scaleOf(type) })
      return (value: number) => (Number.isFinite(value) ? format(parseDigits(String(value))!) : String(value))
    },
  }),
  plainNumber: scalar({
    summary:
      'A number that is written with groups, brackets or a sign of currency or per cent, as text that a cast reads; or null.',
    signature: checking(fixed([STRING], orNull(STRING)).signature, marksMistake),
    examples: withOptions([STRING], ...MARKS),
    meaning: call => reader(call.options),
  }),
}
