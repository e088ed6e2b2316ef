import type { Expression } from '@twinframe/core/expression/expression'
import { streamShape } from '../boundary/table-builder'
import { evaluateLeaf } from '../expressions/evaluate'
import { type Column, idsOf } from '../plan/column'
import type { UnionNode } from '../plan/nodes'
import { type Pipeline, streamOf, withStage } from '../program/pipeline'
import type { Query } from '../program/query'
import type { Scope } from '../program/scope'
import { materialise } from '../tables/materialise'
import type { Table } from '../tables/table'
import { encodedAs } from '../vectors/convert'
import { widestEncoding } from '../vectors/leaves'
import { isValid } from '../vectors/masks'
import type { Opener } from './open'

export interface Branch {
  /** Called when the branches before it have run. */
  readonly open: () => Promise<Pipeline>
  /** What gives each column. */
  readonly parts: readonly Expression[]
}

function conform(scope: Scope, columns: readonly Column[], parts: readonly Expression[]): Scope {
  const vectors = parts.map(part => evaluateLeaf(scope, part))
  columns.forEach(({ id, schema }, index) => {
    const vector = encodedAs(scope, vectors[index]!, widestEncoding(schema))
    scope.define(id, { ...vector, validity: schema.nullable ? isValid(scope, vector) : undefined })
  })
  return scope
}

/** One branch's rows after another's, as a stream in the encoding that any of them fits. */
export function chain(query: Query, columns: readonly Column[], branches: readonly Branch[]): Pipeline {
  const { operator } = query
  async function* pieces(): AsyncGenerator<Table> {
    for (const { open, parts } of branches) {
      const branch = withStage(await open(), scope => conform(scope, columns, parts))
      for await (const table of branch.pieces?.() ?? [branch.table]) {
        query.enter(operator)
        const piece = { ...branch, table, pieces: undefined, regions: branch.pieces ? table.regions : [] }
        yield await materialise(query, piece, idsOf(columns), { owned: true })
      }
      query.release(branch.regions)
    }
  }
  return streamOf(streamShape(columns), pieces)
}

export const openUnion: Opener<UnionNode> = async (query, { inputs, columns, parts }, open) =>
  chain(
    query,
    columns,
    inputs.map((input, index) => ({ open: () => open(input), parts: parts[index]! })),
  )
