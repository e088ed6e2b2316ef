// How many bad rows are put up with: by a check, or by a reader.

/** A number of rows, or a share of them such as `'0.5%'`. */
export type Margin = number | `${number}%`

export const MARGIN_FORMS = "a whole number from 0, or a share from '0%' to '100%'"

const SHARE = /^(\d+)(?:\.(\d+))?%$/

export const isMargin = (value: unknown): value is Margin =>
  typeof value === 'string'
    ? SHARE.test(value) && parseFloat(value) <= 100
    : Number.isSafeInteger(value) && (value as number) >= 0

/** The most bad rows that a margin allows among `total` rows. It is exact, where 0.29 * 100 would be below 29. */
export const rowsAllowed = (margin: Margin, total: number): number => {
  if (typeof margin === 'number') return margin
  const [, whole, fraction = ''] = SHARE.exec(margin)!
  return Number((BigInt(whole + fraction) * BigInt(total)) / 10n ** BigInt(fraction.length + 2))
}
