import { lineage as lineageOf, type Lineage, type SourceColumn } from '@twinframe/core/analysis/lineage'
import { argumentsOf, isJob } from '@twinframe/core/jobs/job'
import { printable } from '@twinframe/core/printable'
import { arrayEngine } from '@twinframe/testkit/array-engine/engine'
import type { Engine } from '../pipeline/engines'
import { Invocation } from '../pipeline/invocation'
import type { Context } from '../request/context'
import { inUsersTerms } from '../request/failure'
import type { Flags } from '../request/request'

const nameOf = ({ source, column }: SourceColumn): string => `${source}.${column}`

const aligned = (pairs: readonly (readonly [string, string])[]): string[] => {
  const width = pairs.reduce((most, [name]) => Math.max(most, printable(name).length), 0)
  return pairs.map(([name, text]) => `  ${printable(name).padEnd(width)}  ${printable(text)}`)
}

function describeLineage({ columns, rows }: Lineage): string[] {
  const computed = columns.map(({ name, from, opaque }) => {
    const through = opaque.length > 0 ? `; opaque: ${opaque.join(', ')}` : ''
    return [name, `${from.map(nameOf).join(', ') || 'no column'}${through}`] as const
  })
  const deciding = [
    ...rows.from.map(column => [nameOf(column), column.uses.join(', ')] as const),
    ...rows.opaque.map(place => [place, 'opaque'] as const),
  ]
  const last = deciding.length > 0 ? ['The rows are decided by:', ...aligned(deciding)] : []
  return ['The columns are computed from:', ...aligned(computed), ...last]
}

export async function lineage([file]: readonly string[], flags: Flags['lineage'], context: Context): Promise<void> {
  const invocation = await Invocation.load(file!, flags, context)
  const run = await invocation.buildAll(arrayEngine as Engine)
  const sources = argumentsOf(run)!.inputs
  const found = Object.entries(run.outputs).map(([name, rows]) => [name, lineageOf(rows, { sources })] as const)
  const isNamed = isJob(invocation.definition)
  if (flags.json) return context.print(JSON.stringify(isNamed ? Object.fromEntries(found) : found[0]![1], null, 2))
  const parts = found.map(([name, each]) => [
    ...(isNamed ? [`The output ${printable(name)}`] : []),
    ...describeLineage(each),
  ])
  context.print(inUsersTerms(parts.map(lines => lines.join('\n')).join('\n\n')))
}
