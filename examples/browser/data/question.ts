import type { Column } from './columns'

/** The periods that dates are grouped by, each with a pattern whose texts sort in the order of time. */
export const PERIODS = { year: 'yyyy', month: 'yyyy-MM', day: 'yyyy-MM-dd' } as const

/** The column methods that sum up a group, each with the name of its result. */
export const STATISTICS = { sum: 'total', avg: 'average', median: 'median', min: 'lowest', max: 'highest' } as const

export type Period = keyof typeof PERIODS
export type Statistic = keyof typeof STATISTICS

/** What the user asks of a table. */
export interface Question {
  /** Without one, all the rows are one group. */
  readonly group?: Column
  /** Matters only if the group is a date or a time. */
  readonly period: Period
  /** Without one, rows are counted. */
  readonly measure?: Column
  readonly statistic: Statistic
  /** The most groups to show. */
  readonly limit: number
}

export const FIRST_LIMIT = 12

export const isTime = (column: Column | undefined): boolean => column?.type.kind === 'time'

export const isNumber = ({ type }: Column): boolean => type.kind === 'whole' || type.kind === 'fraction'

/** The same question of a file that has been read again, if it still has those columns. */
export function carriedOver(question: Question | undefined, columns: readonly Column[]): Question | undefined {
  if (!question) return undefined
  const find = (old?: Column) => columns.find(({ name, type }) => name === old?.name && type.kind === old.type.kind)
  const [group, measure] = [find(question.group), find(question.measure)]
  const isLost = (question.group && !group) || (question.measure && !measure)
  return isLost ? undefined : { ...question, group, measure }
}
