// Draws a job's steps from the top down, with the rows on each edge. dagre decides where everything lies.
import { Graph, layout } from '@dagrejs/dagre'
import { counted } from '@twinframe/core/counts'
import type { RunReport, StepReport } from '../run-report'
import { figure, markup, times, type Markup } from './markup'

/** The text is monospaced, so its width is known without a browser. */
const [CELL, LINE, PADDING, MOST_CELLS] = [7.3, 16, 10, 26]

interface Line {
  readonly text: string
  readonly style: string
}

interface Box {
  readonly style: string
  readonly lines: readonly Line[]
  readonly tooltip: string
}

interface Point {
  readonly x: number
  readonly y: number
}

type Placed = Point & { readonly width: number; readonly height: number }

const cellsOf = (text: string): number => [...text].reduce((sum, letter) => sum + (letter < '\u2e80' ? 1 : 2), 0)

const fitted = (text: string): string => {
  let cells = 0
  return cellsOf(text) <= MOST_CELLS
    ? text
    : `${[...text].filter(letter => (cells += cellsOf(letter)) < MOST_CELLS).join('')}…`
}

const lastName = (path: string): string => path.replace(/^.*[\\/](?=.)/s, '')

const stepBox = ({ id, verb, label, location, inputs, fanOut }: StepReport, report: RunReport): Box => {
  const checks = report.checks.filter(({ step }) => step === id)
  const marks = (['failed', 'warned', 'passed'] as const).flatMap(status => {
    const { length } = checks.filter(check => check.status === status)
    return length === 0 ? [] : [{ text: `${counted(length, 'check')} ${status}`, style: status }]
  })
  const isInput = inputs.length === 0
  const detail = isInput ? 'input' : [label !== null && verb, location && lastName(location)].filter(Boolean).join(' ')
  return {
    style: marks[0]?.style === 'failed' ? 'broken' : fanOut ? 'fan-out' : isInput ? 'end' : '',
    tooltip: [label, verb, location, ...checks.map(check => `${check.status}: ${check.label}`)]
      .filter(Boolean)
      .join('\n'),
    lines: [
      { text: label ?? verb, style: 'name' },
      ...(detail ? [{ text: detail, style: 'quiet' }] : []),
      ...(fanOut ? [{ text: `fan-out ${times(fanOut)}`, style: 'warned' }] : []),
      ...marks,
    ],
  }
}

/** A line through some points, with its corners rounded. */
const curveThrough = (points: readonly Point[]): string => {
  const at = ({ x, y }: Point): string => `${x.toFixed(1)} ${y.toFixed(1)}`
  const bends = points.slice(1, -1).map((point, index) => {
    const next = points[index + 2]!
    return `Q${at(point)} ${at({ x: (point.x + next.x) / 2, y: (point.y + next.y) / 2 })}`
  })
  return `M${at(points[0]!)}${bends.join('')}L${at(points.at(-1)!)}`
}

/** An edge leaves a box by its foot and enters one by its top. By a side, it could pass behind the box next door. */
const anchored = (points: readonly Point[], [from, to]: readonly [Placed, Placed]): Point[] => {
  const bends = points.slice(1, -1)
  const anchor = ({ x, y, width, height }: Placed, toward: Point, side: 1 | -1): Point => ({
    x: Math.max(x - width / 2 + PADDING, Math.min(toward.x, x + width / 2 - PADDING)),
    y: y + (side * height) / 2,
  })
  return [anchor(from, bends[0]!, 1), ...bends, anchor(to, bends.at(-1)!, -1)]
}

const drawBox = ({ style, lines, tooltip }: Box, { x, y, width, height }: Placed): Markup => {
  const top = y - height / 2
  const texts = lines.map(
    ({ text, style }, index) =>
      markup`<text class="${style}" x="${x}" y="${top + 2 + LINE * (index + 1)}">${fitted(text)}</text>`,
  )
  return markup`<g class="box ${style}"><title>${tooltip}</title><rect x="${x - width / 2}" y="${top}" width="${width}" height="${height}" rx="6" />${texts}</g>`
}

export const graphOf = (report: RunReport): Markup => {
  const { steps, outputs } = report
  const boxes = [
    ...steps.map(step => stepBox(step, report)),
    ...outputs.map(({ name, target, published }) => ({
      style: published ? 'end' : 'withheld',
      tooltip: `${name}\n${target}`,
      lines: [
        { text: name, style: 'name' },
        { text: published ? `→ ${lastName(target)}` : 'not published', style: 'quiet' },
      ],
    })),
  ]
  const edges = [
    ...steps.flatMap(({ id, inputs }) => [...new Set(inputs)].map(from => ({ from, to: id }))),
    ...outputs.map(({ step }, index) => ({ from: step, to: steps.length + index })),
  ].map(edge => ({ ...edge, text: figure(steps[edge.from]!.rows) }))

  const graph = new Graph().setGraph({ nodesep: 18, edgesep: 14, ranksep: 24, marginx: 12, marginy: 12 })
  boxes.forEach(({ lines }, id) => {
    const width = Math.max(...lines.map(({ text }) => cellsOf(fitted(text)))) * CELL + 2 * PADDING
    graph.setNode(`n${id}`, { width: Math.ceil(width), height: lines.length * LINE + 12 })
  })
  for (const { from, to, text } of edges)
    graph.setEdge(`n${from}`, `n${to}`, { width: text.length * CELL + 8, height: LINE, labelpos: 'c' })
  layout(graph)

  const placed = edges.map(edge => ({
    ...edge,
    ...(graph.edge(`n${edge.from}`, `n${edge.to}`) as Placed & { points: Point[] }),
    ends: [graph.node(`n${edge.from}`), graph.node(`n${edge.to}`)] as [Placed, Placed],
    style: steps[edge.from]!.fanOut ? 'fan-out' : '',
  }))
  const { width, height } = graph.graph() as Placed
  // It shrinks to fit the page only so far as it can still be read, and then scrolls.
  return markup`<svg viewBox="0 0 ${width} ${height}" style="max-width: ${width}px; min-width: ${Math.round(width * 0.7)}px" role="img" aria-label="The job's steps, which the table below also lists">
    <marker id="arrow" viewBox="0 0 8 8" refX="7" refY="4" markerWidth="7" markerHeight="7" markerUnits="userSpaceOnUse" orient="auto"><path d="M0 0L8 4L0 8z" /></marker>
    ${placed.map(({ points, ends, style }) => markup`<path class="edge ${style}" d="${curveThrough(anchored(points, ends))}" marker-end="url(#arrow)" />`)}
    ${placed.map(({ x, y, text, style }) => markup`<text class="rows ${style}" x="${x}" y="${y + 4}">${text}</text>`)}
    ${boxes.map((box, id) => drawBox(box, graph.node(`n${id}`) as Placed))}
  </svg>`
}
