const whole = new Intl.NumberFormat('en')

export const counted = (count: number, noun: string): string =>
  `${whole.format(count)} ${noun}${count === 1 ? '' : 's'}`

export const formatCount = (count: number): string => whole.format(count)

/** Writes a column's values with the same number of places, so that their digits line up. */
export function formatterFor(values: readonly unknown[]): (value: unknown) => string {
  const sizes = values.map(value => Math.abs(Number(value))).filter(Number.isFinite)
  const largest = sizes.reduce((most, size) => Math.max(most, size), 0)
  const places = sizes.every(Number.isInteger) ? 0 : Math.min(20, Math.max(2, 2 - Math.floor(Math.log10(largest))))
  const format = new Intl.NumberFormat('en', { minimumFractionDigits: places, maximumFractionDigits: places })
  // Only an exponent keeps so large a number inside its cell.
  if (largest >= 1e21) return value => (value === null ? '–' : Number(value).toExponential(3))
  // As text, a bigint or a Decimal keeps all its digits.
  return value => (value === null ? '–' : format.format(String(value) as Intl.StringNumericLiteral))
}
