// Chooses what to show first of a file that nobody has described, from its columns' names and statistics.
import type { ColumnSummary } from 'twinframe'
import { reference, type Column } from './columns'
import { isCalendarPart, isCategory, isIdentifier, isLevel, isMoney, isPointer, isQuantity } from './names'
import { FIRST_LIMIT, isNumber, isTime, type Period, type Question, type Statistic } from './question'
import type { Table } from './table'

/** A column with its statistics. */
type Profile = Omit<ColumnSummary, 'column'> & { readonly column: Column }

/** Enough rows to judge a column by. They are drawn from the whole file, which may be sorted. */
const PROFILED_ROWS = 20_000

async function profilesOf({ rows, rowCount, columns }: Table, signal: AbortSignal): Promise<Profile[]> {
  const summaries = await rows
    .sample({ fraction: Math.min(1, PROFILED_ROWS / rowCount), seed: 1 })
    .select(row => Object.fromEntries(columns.map((column, index) => [index, reference(row, column)])))
    .describe()
    .collect({ signal })
  return summaries.map((summary, index) => ({ ...summary, column: columns[index]! }))
}

const filledShare = ({ count, nulls }: Profile): number => count / (count + nulls)

/** Whole numbers that are all different and leave few gaps number the rows, whatever they are called. */
const isSequence = ({ column, count, distinct, min, max }: Profile): boolean =>
  column.type.kind === 'whole' && count > 2 && distinct === count && Number(max) - Number(min) < 1.5 * count

const holdsYears = ({ column, min, max }: Profile): boolean =>
  column.type.kind === 'whole' && Number(min) >= 1800 && Number(max) <= 2100

/** Whole numbers that are large and close together are codes, dates such as 20250131, or counts of seconds. */
const holdsCodes = ({ column, min, max }: Profile): boolean =>
  column.type.kind === 'whole' && Number(min) >= 10_000 && String(min).length === String(max).length

const hasAmountsName = ({ name }: Column): boolean => isMoney(name) || isQuantity(name) || isLevel(name)

/** How good a first measure a column is. Zero rules it out. */
function measureScore(profile: Profile): number {
  const { name, type } = profile.column
  if (!isNumber(profile.column) || profile.count === 0 || isIdentifier(name) || isPointer(name)) return 0
  if (isCalendarPart(name) && (holdsYears(profile) || !hasAmountsName(profile.column))) return 0
  if (hasAmountsName(profile.column)) return (isLevel(name) ? 3 : isMoney(name) ? 5 : 4) + filledShare(profile) / 2
  if (isSequence(profile) || holdsYears(profile) || holdsCodes(profile) || profile.distinct < 2) return 0
  return (type.kind === 'fraction' ? 2 : 1) * filledShare(profile)
}

const DAYS_IN = { day: 1, month: 30.4, year: 365.25 }

const periodsSpanned = ({ min, max }: Profile, period: Period): number =>
  1 + (Date.parse(max ?? '') - Date.parse(min ?? '')) / 86_400_000 / DAYS_IN[period]

/** Months, unless the dates lie within one, or there is hardly more than a row for each. */
function periodFor(profile: Profile): Period {
  if (profile.min?.slice(0, 7) === profile.max?.slice(0, 7)) return 'day'
  const months = periodsSpanned(profile, 'month')
  return months > 24 && months > profile.count / 2 ? 'year' : 'month'
}

/** How good a first grouping a column is. Zero rules it out. */
function groupScore(profile: Profile): number {
  const { column, count, distinct } = profile
  if (distinct < 2) return 0
  if (isTime(column)) return 2 * filledShare(profile)
  if (isIdentifier(column.name) || column.type.kind === 'fraction' || distinct > 0.75 * count) return 0
  const isCalendar = isCalendarPart(column.name) || holdsYears(profile)
  if (isNumber(column) && !isCalendar && (distinct > FIRST_LIMIT || hasAmountsName(column))) return 0
  // From a handful to a screenful of groups makes the best chart.
  const fit = Math.min(1, distinct / 4, Math.sqrt(FIRST_LIMIT / distinct))
  const worth = isCategory(column.name) ? 3 : column.type.kind === 'text' ? 1.9 : 1
  return worth * fit * filledShare(profile)
}

/** The one with the highest score, and the first of them in a tie. */
const best = (profiles: readonly Profile[], score: (profile: Profile) => number): Profile | undefined =>
  profiles.filter(profile => score(profile) > 0).sort((a, b) => score(b) - score(a))[0]

/** Money and quantities add up. Of anything else, an average is the safer guess. */
export const usualStatistic = ({ name }: Column): Statistic =>
  (isMoney(name) || isQuantity(name)) && !isLevel(name) ? 'sum' : 'avg'

export async function firstQuestion(table: Table, signal: AbortSignal): Promise<Question> {
  const profiles = await profilesOf(table, signal)
  const group = best(profiles, groupScore)
  const others = profiles.filter(profile => profile !== group)
  const measure = best(others, measureScore)?.column
  return {
    group: group?.column,
    period: group && isTime(group.column) ? periodFor(group) : 'month',
    measure,
    statistic: measure ? usualStatistic(measure) : 'sum',
    limit: FIRST_LIMIT,
  }
}
