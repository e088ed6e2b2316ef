import { beginAction } from '@twinframe/core/engine/action'
import type { Part, TableFile, Warn } from '@twinframe/io/table/file'
import { fetchRows } from '../session/cursor'
import type { Database } from '../session/database'
import type { Caller } from '../session/failure'
import type { Ask } from '../session/session'
import { sessionToRead } from '../session/transactions'
import { decodingOf, selectedAs } from './decodings'
import { inferColumns } from './infer'
import { PartMaker } from './parts'
import { requireUnchanged, selectFrom, settingsFor } from './select'
import type { Source } from './source'

/** A source that has been found, and whom to tell about it. */
export interface OpenSource extends Omit<Caller, 'signal'> {
  readonly database: Database
  readonly source: Source
  readonly warn: Warn
}

/** `askNow` serves inference only. Each scan runs in the session of its own action. */
export const tableFileOf = ({ database, source, warn, verb, subject }: OpenSource, askNow: Ask): TableFile => {
  const [settings, estimatedRows] = [settingsFor(source), source.table?.rows ?? undefined]
  return {
    name: subject,
    estimatedRows,
    header: async () => ({
      names: source.columns.map(({ name }) => name),
      match: 'name',
      clash(position, wanted) {
        const { type } = source.columns[position]!
        return decodingOf(type, wanted) ? undefined : { found: type.name }
      },
    }),
    infer: () => inferColumns(askNow, source, warn),
    bind: () =>
      async function* (columns, { filters = [], limit = Infinity, signal, onProgress, action }): AsyncGenerator<Part> {
        const caller = { verb, subject, signal }
        const positions = columns.map(({ position }) => position)
        const decodings = columns.map(({ position, schema }) => decodingOf(source.columns[position]!.type, schema)!)
        const items = positions.map((position, at) => selectedAs(source.columns[position]!.sql, decodings[at]!))
        const maker = new PartMaker(subject, columns, decodings, warn)
        const scope = beginAction(action)
        try {
          const session = await sessionToRead(database, scope.action, caller, warn)
          const ask = session.asker(caller, settings)
          await requireUnchanged(ask, caller, source, [
            ...new Set([...positions, ...filters.map(({ column }) => column.position)]),
          ])
          const statement = await selectFrom(ask, source, items, filters)
          let rows = 0
          for await (const block of fetchRows(session, caller, { statement, settings, limit })) {
            rows += block.starts.length
            if (estimatedRows && filters.length === 0) onProgress?.(Math.min(rows / estimatedRows, 1))
            yield maker.partOf(block)
          }
          maker.end(rows < limit && filters.length === 0)
        } finally {
          await scope.end()
        }
      },
  }
}
