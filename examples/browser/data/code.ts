// Writes the program that gives the rows on the screen from the same file.
import { buildRow, type Column } from './columns'
import { isTime, PERIODS, STATISTICS, type Question } from './question'
import type { Table } from './table'

const NAME = /^[A-Za-z_$][\w$]*$/

/** A value as TypeScript writes it, with strings in single quotes. */
function literal(value: unknown): string {
  if (Array.isArray(value)) return `[${value.map(literal).join(', ')}]`
  if (typeof value !== 'string') return String(value)
  const escaped = JSON.stringify(value).slice(1, -1)
  return `'${escaped.replaceAll('\\"', '"').replaceAll("'", "\\'")}'`
}

/** In an object literal, only brackets make `__proto__` a key like any other. */
const key = (name: string): string => (name === '__proto__' ? `['${name}']` : NAME.test(name) ? name : literal(name))

const access = ({ path }: Column): string =>
  `r${path.map(name => (NAME.test(name) ? `.${name}` : `[${literal(name)}]`)).join('')}`

const indented = (lines: readonly string[]): string => `  ${lines.join('\n').replaceAll('\n', '\n  ')}`

const object = (fields: readonly (readonly [string, string])[]): string =>
  `{\n${indented(fields.map(([name, value]) => `${key(name)}: ${value},`))}\n}`

const schemaSource = (columns: readonly Column[]): string =>
  buildRow<string>(columns, {
    value: type => type.source,
    record: fields => `t.type(${object(fields)})`,
    nullable: part => `nullable(${part})`,
  })

function importedNames(columns: readonly Column[]): string[] {
  const codecs = columns.map(({ type }) => type.source.replace(/\(.*/, '')).filter(name => !name.startsWith('t.'))
  const nullable = columns.some(({ isNullable }) => isNullable) ? ['nullable'] : []
  return [...new Set(['count', ...codecs, ...nullable])].sort()
}

function steps({ group, period, measure, statistic, limit }: Question, groupCount: number): string[] {
  const value = measure ? STATISTICS[statistic] : 'rows'
  const aggregates: [string, string][] = [['rows', 'count()']]
  if (measure) aggregates.push([value, `${access(measure)}.${statistic}()`])
  const aggregate = `.aggregate(r => (${object(aggregates)}))`
  if (!group) return [aggregate]

  const [name, column, order] = isTime(group)
    ? [period, `${access(group)}.format('${PERIODS[period]}')`, `g.${period}`]
    : ['group', access(group), `[g.${value}.desc(), g.group]`]
  const limiting = limit < groupCount ? [`.limit(${limit})`] : []
  return [`.groupBy(r => ({ ${name}: ${column} }))`, aggregate, `.orderBy(g => ${order})`, ...limiting]
}

export function codeFor({ request, columns }: Table, question: Question, groupCount: number): string {
  const reading = object([
    ['schema', 'Row'],
    ...Object.entries(request.options).map(([name, value]) => [name, literal(value)] as const),
    ['rejects', 'bad => console.warn(bad.line, bad.reason)'],
  ])
  return `import * as t from 'io-ts'
import { ${importedNames(columns).join(', ')} } from 'twinframe'
import { columnarEngine } from 'twinframe/columnar'
import { readFile } from 'twinframe/io'

const Row = ${schemaSource(columns)}

const engine = await columnarEngine()
const rows = await readFile(engine, ${literal(request.file.name)}, ${reading})

const summary = await rows
${indented([...steps(question, groupCount), '.collect()'])}

console.table(summary)
await engine.close()
`
}
