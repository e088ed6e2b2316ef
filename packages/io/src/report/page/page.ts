// The report as one page for people. It has no script, and loads nothing.
import type { SourceColumn } from '@twinframe/core/analysis/lineage'
import { describeRows } from '@twinframe/core/counts'
import { isRecord } from '@twinframe/core/schema/user-value'
import type { DataCheckReport, OutputReport, RunReport } from '../run-report'
import { graphOf } from './graph'
import { figure, markup, Markup, times, type Content } from './markup'
import { STYLE } from './style'

/** More steps than this make a picture that nobody could follow, and that takes long to lay out. */
const MOST_DRAWN = 500
const LONGEST_CELL = 200

const HEADLINES: Readonly<Record<RunReport['status'], string>> = {
  published: 'Published',
  failedChecks: 'Checks failed: nothing was published',
  failed: 'The run failed',
}

type Column<Row> = readonly [heading: string, cell: (row: Row) => Content, style?: 'number']

const table = <Row>(rows: readonly Row[], columns: readonly Column<Row>[], style = ''): Markup => {
  const headings = columns.map(([heading, , style]) => markup`<th class="${style}">${heading}</th>`)
  const cells = (row: Row): Content => columns.map(([, cell, style]) => markup`<td class="${style}">${cell(row)}</td>`)
  const body = rows.map(row => markup`<tr>${cells(row)}</tr>`)
  return markup`<div class="scrolls"><table class="${style}"><tr>${headings}</tr>${body}</table></div>`
}

const card = (content: Content, style = ''): Markup => markup`<div class="card ${style}">${content}</div>`

const section = (heading: string, items: readonly unknown[], content: () => Content): Content =>
  items.length > 0 && markup`<h2>${heading}</h2>${content()}`

const code = (text: string | null): Content => text !== null && markup`<code>${text}</code>`

const textOf = (value: unknown): string => {
  const text = typeof value === 'string' ? value : JSON.stringify(value)
  return text.length > LONGEST_CELL ? `${text.slice(0, LONGEST_CELL)}…` : text
}

const bytes = (count: number): string =>
  count >= 2 ** 30 ? `${(count / 2 ** 30).toFixed(1)} GiB` : `${Math.ceil(count / 2 ** 20)} MiB`

const factsOf = ({ startedAt, seconds, engine, memory, params }: RunReport): Markup => {
  const { processBytes, spilledBytes } = memory
  const facts: (readonly [string, string | null])[] = [
    ['Started', `${startedAt.slice(0, 19).replace('T', ' ')} UTC`],
    ['Took', `${seconds.total.toFixed(2)} s`],
    ['Engine', engine],
    ['Peak memory', processBytes === null ? null : bytes(processBytes)],
    ['Spilled', spilledBytes ? bytes(spilledBytes) : spilledBytes === 0 ? 'nothing' : null],
    ...Object.entries(isRecord(params) ? params : params === null ? {} : { value: params }).map(
      ([name, value]) => [`Parameter ${name}`, textOf(value)] as const,
    ),
  ]
  return markup`<dl>${facts.map(([name, value]) => value !== null && markup`<div><dt>${name}</dt><dd>${value}</dd></div>`)}</dl>`
}

const sampleOf = (rows: readonly unknown[]): Markup => {
  const records = rows.map(row => (isRecord(row) ? row : { value: row }))
  const cell = (value: unknown): Content => (value === null ? markup`<i class="quiet">null</i>` : textOf(value ?? ''))
  const columns = Object.keys(records[0]!).map((name): Column<Record<string, unknown>> => [
    name,
    row => cell(row[name]),
  ])
  return table(records, columns, 'data')
}

const breachOf = ({ label, status, count, allowed, rows, location }: DataCheckReport): Markup => {
  const found = `${describeRows(count!)} ${count === 1 ? 'breaks' : 'break'} it${allowed ? `, where ${figure(allowed)} may` : ''}.`
  const heading = markup`<h3><span class="${status}">${status === 'failed' ? 'Failed' : 'Warning'}:</span> ${label}</h3>`
  const shown = count! > rows.length && ` These are the first ${rows.length}.`
  return card(
    [heading, markup`<p class="quiet">${found}${shown} ${code(location)}</p>`, sampleOf(rows)],
    `is-${status}`,
  )
}

const checksOf = ({ checks }: RunReport): Content => {
  const broken = (['failed', 'warned'] as const).flatMap(status => checks.filter(check => check.status === status))
  const others = checks.filter(check => !broken.includes(check))
  const columns: Column<DataCheckReport>[] = [
    ['Result', ({ status }) => markup`<span class="${status}">${status}</span>`],
    ['Check', ({ label }) => label],
    ['Rows that break it', ({ count }) => figure(count), 'number'],
    ['Allowed', ({ allowed }) => figure(allowed), 'number'],
    ['Line', ({ location }) => code(location)],
  ]
  return [broken.map(breachOf), others.length > 0 && card(table(others, columns))]
}

const lineageOf = ({ name, lineage: { columns, rows } }: OutputReport, isOpen: boolean): Markup => {
  const sources = (from: readonly SourceColumn[], opaque: readonly string[]): Content => [
    from.map(({ source, column }, index) => [index > 0 && ', ', code(`${source}.${column}`)]),
    from.length + opaque.length === 0 && markup`<span class="quiet">no column</span>`,
    opaque.length > 0 && markup` <span class="warned">opaque: ${opaque.join(', ')}</span>`,
  ]
  const values = table(columns, [
    ['Column', column => code(column.name)],
    ['Computed from', ({ from, opaque }) => sources(from, opaque)],
  ])
  const uses = [...new Set(rows.from.flatMap(({ uses }) => uses))].map(
    use =>
      markup`<p><span class="quiet">To ${use}:</span> ${sources(
        rows.from.filter(({ uses }) => uses.includes(use)),
        [],
      )}</p>`,
  )
  const opaque =
    rows.opaque.length > 0 && markup`<p><span class="quiet">To choose rows:</span>${sources([], rows.opaque)}</p>`
  return markup`<details class="card" ${isOpen && 'open'}><summary>${name}</summary>${values}${uses}${opaque}</details>`
}

const stepsOf = (report: RunReport): Content => {
  const { steps } = report
  const isDrawn = steps.length <= MOST_DRAWN
  const fanOuts = steps.filter(({ fanOut }) => fanOut !== null)
  const notes = fanOuts.map(
    ({ label, verb, location, fanOut }) =>
      markup`<p><b class="warned">Fan-out:</b> ${label ?? verb} ${code(location)} gave ${times(fanOut!)} the rows that it was given.</p>`,
  )
  const list = table(steps, [
    ['Step', ({ id }) => id, 'number'],
    ['Verb', ({ verb }) => verb],
    ['Label', ({ label }) => label],
    ['Reads', ({ inputs }) => inputs.join(', ')],
    ['Rows', ({ rows }) => figure(rows), 'number'],
    ['Line', ({ location }) => code(location)],
  ])
  return [
    notes.length > 0 && card(notes, 'is-warned'),
    isDrawn && card(graphOf(report), 'scrolls'),
    markup`<details class="card" ${!isDrawn && 'open'}><summary>All ${steps.length} steps, as a table</summary>${list}</details>`,
  ]
}

export const pageOf = (report: RunReport): string => {
  const { status, error, job, inputs, outputs, checks, warnings, steps } = report
  const outputTable = table(outputs, [
    ['Output', ({ name }) => name],
    ['Rows', ({ rows, step }) => figure(rows ?? steps[step]!.rows), 'number'],
    [
      'Published',
      ({ published }) => markup`<span class="${published ? 'passed' : 'failed'}">${published ? 'yes' : 'no'}</span>`,
    ],
    ['Target', ({ target }) => code(target)],
  ])
  const inputTable = table(inputs, [
    ['Input', ({ name }) => name],
    ['Read', ({ rowsRead }) => figure(rowsRead), 'number'],
    [
      'Rejected',
      ({ rowsRejected }) => markup`<span class="${rowsRejected > 0 && 'warned'}">${figure(rowsRejected)}</span>`,
      'number',
    ],
    ['Source', ({ source }) => code(source)],
  ])
  const body = [
    job !== null && markup`<p class="quiet">${code(job)}</p>`,
    markup`<h1 class="${status === 'published' ? 'passed' : 'failed'}">${HEADLINES[status]}</h1>`,
    factsOf(report),
    status === 'failed' && card(markup`<pre>${error!.message}</pre>`, 'is-failed'),
    section('Checks', checks, () => checksOf(report)),
    section('Warnings', warnings, () =>
      card(markup`<ul>${warnings.map(text => markup`<li>${text}</li>`)}</ul>`, 'is-warned'),
    ),
    section('Inputs', inputs, () => card(inputTable)),
    section('Outputs', outputs, () => card(outputTable)),
    section('Steps', steps, () => stepsOf(report)),
    section('Lineage', outputs, () => outputs.map(output => lineageOf(output, outputs.length <= 3))),
  ]
  return markup`<!doctype html>
    <html lang="en">
      <head>
        <meta charset="utf-8" />
        <meta name="viewport" content="width=device-width, initial-scale=1" />
        <meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'" />
        <title>${HEADLINES[status]}${job !== null && ` · ${job}`}</title>
        ${new Markup(`<style>${STYLE}</style>`)}
      </head>
      <body>
        ${body}
      </body>
    </html>`.source
}
