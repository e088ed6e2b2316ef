// A file that a plan scans several times is read again for each scan, which keeps it out of memory. Where the columns
// that the scans need are small and costly to read, this pass makes them a shared plan, which is read once and held.
// It does the same, at any size, for a source that cannot be read twice.
import type { ExternalSource } from '@twinframe/core/engine/operations'
import { partsOf } from '@twinframe/core/functions/coercion'
import { preOrder } from '@twinframe/core/graph'
import { Storage } from '../../generated/kernels'
import { widthOf } from '../../memory/widths'
import { widestEncoding } from '../../storage/leaves'
import { newColumn, type PlanColumn } from '../column'
import { inputsOf, type Node, present, type QueryPlan, rewriteUpward, type ScanNode, type Share } from '../nodes'

/** The share of the engine's memory that held files may take together. Decoding columns again is the lesser loss. */
const BUDGET = { parsed: 1 / 16, decoded: 1 / 64 }

/** Holding a column costs about half as much as decoding it. */
const LEAST_OVERLAP = 1.5

/** Nothing says how long a file's strings are, so they are taken to be long. */
const TEXT_BYTES = 1024

interface Reading {
  readonly scan: ScanNode
  /** Whether the reader may skip rows for a filter. */
  readonly isFiltered: boolean
  /** Whether a limit may stop it early. */
  readonly isLimited: boolean
}

function readingsOf(roots: readonly Node[]): Map<ExternalSource, Reading[]> {
  const readings = new Map<ExternalSource, Reading[]>()
  const [filtered, limited] = [new Set<Node>(), new Set<Node>()]
  for (const node of preOrder(roots, inputsOf)) {
    const passesLimit =
      node.kind === 'limit' || (limited.has(node) && node.kind !== 'aggregate' && node.kind !== 'sort')
    for (const input of node.inputs) {
      if (node.kind === 'filter') filtered.add(input)
      if (passesLimit) limited.add(input)
    }
    if (node.kind !== 'scan' || node.source.kind !== 'external') continue
    const { operation } = node.source
    if (!readings.has(operation)) readings.set(operation, [])
    readings.get(operation)!.push({ scan: node, isFiltered: filtered.has(node), isLimited: limited.has(node) })
  }
  return readings
}

/** About how many bytes some columns of a file take in memory. */
function sizeOf({ estimatedRows, parsedBytes, schema }: ExternalSource, columns: readonly PlanColumn[]): number {
  const rows = estimatedRows ?? (parsedBytes ?? Infinity) / (8 * Math.max(partsOf(schema).length, 1))
  const storages = columns.map(column => widestEncoding(column.schema).storage)
  const texts = storages.filter(storage => storage === Storage.Text).length
  const width = storages.reduce((bytes, storage) => bytes + widthOf(storage) + 1, 1)
  return rows * width + (texts === 0 ? 0 : (parsedBytes ?? rows * texts * TEXT_BYTES))
}

function isDearToRepeat({ parsedBytes }: ExternalSource, readings: readonly Reading[], columns: number): boolean {
  if (readings.length < 2 || readings.some(reading => reading.isLimited)) return false
  if (parsedBytes !== undefined) return true
  const decoded = readings.reduce((count, { scan }) => count + scan.columns.length, 0)
  return columns > 0 && decoded >= LEAST_OVERLAP * columns && !readings.some(reading => reading.isFiltered)
}

export function readOnce({ root, row, shares }: QueryPlan, memoryLimit: number): QueryPlan {
  const [added, replacements] = [[] as Share[], new Map<ScanNode['outputs'], ScanNode>()]
  let held = 0
  for (const [file, readings] of readingsOf([root, ...shares.map(share => share.node)])) {
    const { scan: first } = readings[0]!
    const outputs = first.outputs.map((_, leaf) => {
      const column = readings.find(({ scan }) => scan.outputs[leaf])?.scan.outputs[leaf]
      return column && newColumn(column.schema, column.name)
    })
    const columns = present(outputs)
    const [size, budget] = [sizeOf(file, columns), file.parsedBytes === undefined ? BUDGET.decoded : BUDGET.parsed]
    const isWorthHolding = isDearToRepeat(file, readings, columns.length) && held + size <= budget * memoryLimit
    if (!isWorthHolding && !(file.singleUse && readings.length > 1)) continue
    if (isWorthHolding) held += size
    const share: Share = { node: { ...first, outputs, columns }, columns, readers: 0 }
    added.push(share)
    for (const { scan } of readings) {
      const own = scan.outputs.filter((_, leaf) => outputs[leaf])
      replacements.set(scan.outputs, { ...scan, source: { kind: 'shared', share }, outputs: own })
    }
  }
  if (added.length === 0) return { root, row, shares }
  const replaced = (top: Node): Node =>
    rewriteUpward(top, node => (node.kind === 'scan' && replacements.get(node.outputs)) || node)
  for (const share of shares) share.node = replaced(share.node)
  return { root: replaced(root), row, shares: [...added, ...shares] }
}
