import { neededNames, wordsIn, type Query, type Relation } from './query'
import type { Clauses } from './select'
import { mapTerm, type Term, type Whole } from './term'

/**
 * Always true, but Spark takes it to differ from call to call. It moves no filter past an expression that holds this,
 * and so cannot make a computation meet a row that an earlier step would have dropped.
 */
export const UNMOVABLE = '(spark_partition_id() >= 0)'

/** A `SELECT` that adds columns to a relation. Each may use those added before it. */
export class Projection {
  /** What each added column holds, by its name. */
  readonly #added = new Map<string, Whole>()
  /** The name of the column that holds some SQL. A column's own name is SQL for it too. */
  readonly #holders: Map<string, string>

  constructor(
    readonly query: Query,
    readonly input: Relation,
  ) {
    this.#holders = new Map(input.columns.map(({ sql }) => [sql, sql]))
  }

  /** The column that holds a value. Equal expressions share one. */
  column(value: Whole, hint = 'value'): Whole {
    return this.#add(value, () => this.query.column(hint, value.sql))
  }

  /** The same term, made of columns. */
  columns(term: Term, hint?: string): Term {
    return mapTerm(term, (whole, name) => this.column(whole, name), hint)
  }

  /** A column for a value that rows will be chosen by, computed here and nowhere earlier if it can fail. */
  pinned({ schema, sql }: Whole, hint: string): Whole {
    return this.column({ schema, sql: this.query.canFail(sql) ? `if(${UNMOVABLE}, ${sql}, NULL)` : sql }, hint)
  }

  /** A column for a window function, which Spark never computes anywhere else. */
  windowed(value: Whole, hint: string): Whole {
    return this.#add(value, () => this.query.name(hint))
  }

  /** Adds a column whose name was needed before this projection could be. */
  define(name: string, { schema, sql }: Whole): void {
    this.#added.set(name, { schema, sql })
    this.#holders.set(sql, name).set(name, name)
  }

  /** The relation with these rows. */
  finish(hint: string, row: Term = this.input.row, clauses?: Clauses): Relation {
    const { input } = this
    const named = this.columns(row)
    const added = [...this.#added].map(([name, { schema }]) => ({ schema, sql: name }))
    const result = { ...input, row: named, columns: [...input.columns, ...added] }
    if (this.#added.size === 0 && !clauses) return result
    const table = this.query.table(hint, isNeeded => {
      const usedHere = new Set<string>()
      const items: string[] = []
      for (const [name, { sql }] of [...this.#added].reverse()) {
        if (!isNeeded(name) && !usedHere.has(name)) continue
        wordsIn(sql).forEach(word => usedHere.add(word))
        items.unshift(`${sql} AS ${name}`)
      }
      return { items: [...neededNames(input.columns, isNeeded), ...items], from: input.table, ...clauses }
    })
    return { ...result, table }
  }

  #add(value: Whole, newName: () => string): Whole {
    if (!this.#holders.has(value.sql)) this.define(newName(), value)
    return { schema: value.schema, sql: this.#holders.get(value.sql)! }
  }
}

/** The same relation, with clauses such as a `WHERE`. */
export const restricted = (query: Query, input: Relation, hint: string, clauses: Clauses): Relation =>
  new Projection(query, input).finish(hint, input.row, clauses)

/** The rows of a table that is outside the query or used before, as new columns. `row` and `order` are over it. */
export const selectFrom = (query: Query, { table, row, order }: Omit<Relation, 'columns'>, hint: string): Relation => {
  const projection = new Projection(query, { table, row, order, columns: [] })
  const keys = order.map(key => ({ ...key, value: projection.column(key.value, 'order') }))
  return { ...projection.finish(hint), order: keys }
}
