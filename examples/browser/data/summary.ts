// The pipeline behind the chart. `code.ts` writes the same one out for the user, and a test holds the two together.
import { count } from 'twinframe'
import { reference, type Rows } from './columns'
import { isTime, PERIODS, type Question } from './question'

export interface Group {
  readonly key: unknown
  readonly rows: number
  /** The statistic of the measure, or else the count of rows: a number, a bigint, a `Decimal` or null. */
  readonly value: unknown
}

export interface Summary {
  /** The first groups: periods in the order of time, and any others from the largest down. */
  readonly groups: readonly Group[]
  readonly groupCount: number
  readonly milliseconds: number
}

async function run(rows: Rows, question: Question, signal: AbortSignal): Promise<Omit<Summary, 'milliseconds'>> {
  const { group, period, measure, statistic, limit } = question
  const aggregates = (r: unknown) => ({ rows: count(), value: measure ? reference(r, measure)[statistic]() : count() })
  if (!group) {
    const [all] = await rows.aggregate(aggregates).collect({ signal })
    return { groups: [{ key: 'All rows', ...all! }], groupCount: 1 }
  }
  const groups = rows
    .groupBy(r => ({ key: isTime(group) ? reference(r, group).format(PERIODS[period]) : reference(r, group) }))
    .aggregate(aggregates)
  const ordered = groups.orderBy(g => (isTime(group) ? g.key : [g.value.desc(), g.key]))
  return { groups: await ordered.limit(limit).collect({ signal }), groupCount: await groups.count({ signal }) }
}

export async function summarise(rows: Rows, question: Question, signal: AbortSignal): Promise<Summary> {
  const started = performance.now()
  return { ...(await run(rows, question, signal)), milliseconds: performance.now() - started }
}
