// Counts in messages and reports, which are spelt alike whatever the process's locale.

/** A count with its thousands apart, such as `12,500`. */
export const describeCount = (count: number): string => count.toLocaleString('en')

/** A count of something whose plural ends in s, such as `1 row` or `12,500 rows`. */
export const counted = (count: number, noun: string): string =>
  `${describeCount(count)} ${noun}${count === 1 ? '' : 's'}`

export const describeRows = (count: number): string => counted(count, 'row')
