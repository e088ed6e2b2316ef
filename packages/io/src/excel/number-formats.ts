// A cell holds a date as a number. Only the number format of its style says that it is one.
import type { XmlHandler } from './xml'

/** What a format makes of a number: a `clock` is a time of day, and `digits` a code with zeros in front, as `00000`. */
export type NumberFormat =
  { readonly kind: 'date' | 'timestamp' | 'clock' | 'duration' } | { readonly kind: 'digits'; readonly count: number }

/** Text in quotes, an escaped character, padding, and a colour, condition or locale in brackets. */
const LITERALS = /"[^"]*"|[\\_*].|\[(?!(?:h+|m+|s+)\])[^\]]*\]|general|e[+-]/gi

/** Some writers give the format General by its name in their own language, whose letters would pass for a date's. */
const GENERAL = /^(standard(owy)?|standaard|estándar|allmänt|yleinen|normal|všeobecný|obecný)$/i

export const formatOfCode = (code: string): NumberFormat | undefined => {
  if (GENERAL.test(code)) return undefined
  if (/^00+$/.test(code)) return { kind: 'digits', count: code.length }
  const symbols = code.replace(LITERALS, '').split(';')[0]!.toLowerCase()
  if (symbols.includes('[')) return { kind: 'duration' }
  // Some writers leave a currency's letters unquoted, but no date has a place for digits, except in its seconds.
  if (/[#?]|0/.test(symbols.replace(/s[.,]0+/, 's'))) return undefined
  if (/[hs]/.test(symbols)) return { kind: /[dy]/.test(symbols) ? 'timestamp' : 'clock' }
  return /[dmy]/.test(symbols) ? { kind: 'date' } : undefined
}

/** The formats that a workbook uses by number alone. Those from 27 to 36 and above 49 are East Asian and Thai. */
const BUILT_IN = new Map(
  (
    [
      ['date', [14, 15, 16, 17, 27, 28, 29, 30, 31, 36, 50, 51, 52, 53, 54, 57, 58, 71, 72, 73, 74, 81]],
      ['clock', [18, 19, 20, 21, 32, 33, 34, 35, 45, 47, 55, 56, 75, 76, 78, 80]],
      ['timestamp', [22, 77]],
      ['duration', [46, 79]],
    ] as const
  ).flatMap(([kind, ids]) => ids.map((id): [string, NumberFormat] => [String(id), { kind }])),
)

/** Reads the styles part. */
export class Styles implements XmlHandler {
  /** By the index that a cell gives as its style. */
  readonly formats: (NumberFormat | undefined)[] = []
  private readonly byId = new Map<string, NumberFormat | undefined>(BUILT_IN)
  private list = ''

  open: XmlHandler['open'] = (name, { numFmtId = '0', formatCode = '' }) => {
    if (name === 'numFmts' || name === 'cellXfs') this.list = name
    else if (name === 'numFmt' && this.list === 'numFmts') this.byId.set(numFmtId, formatOfCode(formatCode))
    else if (name === 'xf' && this.list === 'cellXfs') this.formats.push(this.byId.get(numFmtId))
  }

  close(name: string): void {
    if (name === this.list) this.list = ''
  }
}
