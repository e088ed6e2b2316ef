// The controls for what is asked of the rows, and the question in words.
import type { Column } from '../data/columns'
import { usualStatistic } from '../data/first-question'
import { FIRST_LIMIT, isNumber, isTime, type Period, type Question, type Statistic } from '../data/question'
import { fill } from './dom'
import { choiceField, choicesOf, type Choices } from './fields'

const PERIOD_LABELS: Record<Period, string> = { year: 'Year', month: 'Month', day: 'Day' }
const STATISTIC_LABELS: Record<Statistic, string> = {
  sum: 'Total',
  avg: 'Average',
  median: 'Median',
  min: 'Lowest',
  max: 'Highest',
}

const columnOr = (none: string, columns: readonly Column[]): Choices<Column | undefined> => [
  [undefined, none],
  ...columns.map(column => [column, column.name] as const),
]

export const valueLabel = ({ measure, statistic }: Question): string => (measure ? STATISTIC_LABELS[statistic] : 'Rows')

export function inWords(question: Question): string {
  const { group, period, measure } = question
  const value = measure ? `${valueLabel(question)} ${measure.name}`.replace(/^Total (?=total)/i, '') : 'Rows'
  return group ? `${value} by ${isTime(group) ? period : group.name}` : value
}

export function showQuestion(question: Question, columns: readonly Column[], ask: (question: Question) => void): void {
  const field = <Name extends keyof Question>(
    name: Name,
    label: string,
    choices: Choices<Question[Name]>,
    implied: (value: Question[Name]) => Partial<Question> = () => ({}),
  ): HTMLElement => {
    const onChange = (value: Question[Name]): void => ask({ ...question, ...implied(value), [name]: value })
    return choiceField({ id: name, label, value: question[name], onChange }, choices)
  }
  const fromTheTop = (): Partial<Question> => ({ limit: FIRST_LIMIT })
  const asUsual = (measure?: Column): Partial<Question> => (measure ? { statistic: usualStatistic(measure) } : {})
  fill(
    'question',
    field('group', 'Group by', columnOr('Nothing', columns), fromTheTop),
    isTime(question.group) && field('period', 'Period', choicesOf(PERIOD_LABELS), fromTheTop),
    field('measure', 'Measure', columnOr('Number of rows', columns.filter(isNumber)), asUsual),
    question.measure && field('statistic', 'Statistic', choicesOf(STATISTIC_LABELS)),
  )
}
