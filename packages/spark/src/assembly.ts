import type { RelationMessage } from './connect/protocol'
import { readingTable, relationOf } from './relations'
import { renaming, tablesUsedBy, withTables, wordsIn, type WrittenTable } from './sql/query'
import { selectSql, type Select } from './sql/select'

/** Each `SELECT` nests up to six messages, and protobufjs encodes no more than a hundred. */
const DEEPEST = 12

/**
 * A query's tables, to be put together as one message. Spark analyses SQL over files several times, and relations
 * once, so those are sent as far as they go. The tables below that point go as SQL.
 */
export class Assembly {
  readonly #tables = new Map<string, WrittenTable & { readonly select?: Select }>()
  /** Files and tables go with each statement, which lists them anew: by an old list, Spark reads a grown file short. */
  readonly #reads = new Map<string, RelationMessage>()
  readonly #viewNames = new Map<string, string>()

  add(name: string, body: Select | string): void {
    this.#tables.set(
      name,
      typeof body === 'string' ? { name, sql: body } : { name, sql: selectSql(body), select: body },
    )
  }

  /** SQL finds the relation under `alias`, which no view of the session may have. */
  addRead(name: string, alias: string, relation: RelationMessage): void {
    this.#viewNames.set(name, alias)
    this.#reads.set(alias, relation)
  }

  addView(name: string, view: string): void {
    this.#viewNames.set(name, view)
  }

  /** A statement, with all that it uses. */
  message(statement: Select | string, depth = 0): RelationMessage {
    if (typeof statement === 'string') return this.#asSql(statement)
    if (depth === DEEPEST || this.#sharesTable(statement)) return this.#asSql(selectSql(statement))
    return relationOf(statement, name => {
      const view = this.#viewNames.get(name)
      if (view) return this.#reads.get(view) ?? readingTable(view)
      const { select, sql } = this.#tables.get(name)!
      return this.message(select ?? sql, depth + 1)
    })
  }

  /** Relations are a tree, so only SQL can say that both sides of a join come from one table. */
  #sharesTable({ from, join }: Select): boolean {
    if (!join) return false
    const left = new Set(tablesUsedBy([...this.#tables.values()], from))
    return tablesUsedBy([...this.#tables.values()], join.table).some(table => left.has(table))
  }

  #asSql(statement: string): RelationMessage {
    const query = renaming(withTables([...this.#tables.values()], statement), this.#viewNames)
    const references = [...new Set(wordsIn(query))].flatMap(alias => {
      const input = this.#reads.get(alias)
      return input ? [{ subqueryAlias: { input, alias } }] : []
    })
    const root = { sql: { query } }
    return references.length > 0 ? { withRelations: { root, references } } : root
  }
}
