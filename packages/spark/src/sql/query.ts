import type { ExternalSource, Source } from '@twinframe/core/engine/operations'
import type { PipelineError } from '@twinframe/core/errors'
import type { Value } from '@twinframe/core/schema/value'
import type { RelationMessage } from '../connect/protocol'
import type { Task } from '../script/task'
import { fromWire, toWireSql } from '../script/wire'
import type { Knowledge } from './knowledge'
import type { OrderKey } from './ordering'
import { selectSql, type Select } from './select'
import { tupleOf, type Term, type Whole } from './term'

/** Where a table's rows come from. */
export type Body =
  | { readonly kind: 'select'; readonly select: Select }
  /** What a `Select` cannot say. */
  | { readonly kind: 'sql'; readonly sql: string }
  /** Rows that pass through this process. They arrive in the one column `data`. */
  | { readonly kind: 'upload'; readonly source: Source | ExternalSource }
  /** Files or a table, which Spark reads. */
  | { readonly kind: 'read'; readonly relation: RelationMessage; readonly description: string }
  /** JavaScript, from the table `input` with the columns `carried` and `operands`, to `carried` and `result`. */
  | { readonly kind: 'script'; readonly input: string; readonly task: Task }

/** One of a query's common table expressions. */
export interface Table {
  readonly name: string
  readonly body: Body
}

/** Rows in a table. Every expression in `row` and `order` is the name of one of its columns. */
export interface Relation {
  readonly table: string
  readonly columns: readonly Whole[]
  readonly row: Term
  /** The order that an `orderBy` gave. Spark forgets it at the next step, so it is sorted by only where it shows. */
  readonly order: readonly OrderKey[]
  readonly known?: Knowledge
}

/** Whether anything further on uses a column. */
export type IsNeeded = (column: string) => boolean

const WORD_OR_QUOTED = /'[^']*'|`[^`]*`|\w+/g
const RAISED = /twinframe-check-(\d+)-([\dA-F-]*)\./

/** The names that some SQL mentions, among its other words. */
export const wordsIn = (sql: string): readonly string[] => sql.match(WORD_OR_QUOTED) ?? []

/** The names of those columns that are needed. */
export const neededNames = (columns: readonly Whole[], isNeeded: IsNeeded): string[] =>
  columns.map(column => column.sql).filter(isNeeded)

/**
 * A query being built, as a chain of tables. No two of its columns share a name, so none needs qualifying, and a
 * column is needed exactly if a later table mentions it. That is why tables are written last to first.
 */
export class Query {
  readonly #tables: { name: string; write: (isNeeded: IsNeeded) => Select | Body }[] = []
  readonly #checks: ((texts: readonly string[]) => PipelineError | undefined)[] = []
  readonly #fallible = new Set(['raise_error'])
  #names = 0

  /** A new name, as like the hint as plain letters allow. */
  name(hint: string): string {
    return `${/[a-z]\w{0,23}/i.exec(hint)?.[0] ?? 'value'}_${++this.#names}`
  }

  /** A new column's name. `sql` is what it will hold. */
  column(hint: string, sql: string): string {
    const name = this.name(hint)
    if (this.canFail(sql)) this.#fallible.add(name)
    return name
  }

  /** Whether some SQL, or any column that Spark might put in its place, can raise an error. */
  canFail(sql: string): boolean {
    return wordsIn(sql).some(word => this.#fallible.has(word))
  }

  table(hint: string, write: (isNeeded: IsNeeded) => Select | Body): string {
    const name = this.name(hint)
    this.#tables.push({ name, write })
    return name
  }

  /** SQL that fails the query and sends `operands` back, from which `describe` makes the error that users see. */
  raise(operands: readonly Term[], describe: (values: readonly Value[]) => PipelineError | undefined): string {
    if (operands.length === 0) return this.raiseWithTexts([], () => describe([]))
    const tuple = tupleOf(operands)
    return this.raiseWithTexts([toWireSql(tuple)], ([json]) => describe(fromWire(tuple.schema)(json!) as Value[]))
  }

  /** `raise` for strings, which Spark plans faster than JSON. Only the last may be null, and is then left out. */
  raiseWithTexts(texts: readonly string[], describe: (texts: readonly string[]) => PipelineError | undefined): string {
    const parts = [`'twinframe-check-${this.#checks.push(describe) - 1}'`, ...texts.map(text => `hex(${text})`), "'.'"]
    return `raise_error(concat_ws('-', ${parts.join(', ')}))`
  }

  /** The error behind a message of Spark's, if `raise` caused it. */
  raised(message: string): PipelineError | undefined {
    const [, check, evidence = ''] = RAISED.exec(message) ?? []
    const texts = evidence.split('-').slice(0, -1)
    return this.#checks[Number(check)]?.(texts.map(text => Buffer.from(text, 'hex').toString()))
  }

  /** The tables that a statement needs, in order, each with only the columns that are needed. */
  tablesFor(statement: Select): Table[] {
    const mentioned = new Set(wordsIn(selectSql(statement)))
    const tables: Table[] = []
    for (const { name, write } of this.#tables.toReversed()) {
      if (!mentioned.has(name)) continue
      const written = write(column => mentioned.has(column))
      const body: Body = 'kind' in written ? written : { kind: 'select', select: written }
      if (body.kind === 'select') wordsIn(selectSql(body.select)).forEach(word => mentioned.add(word))
      if (body.kind === 'sql') wordsIn(body.sql).forEach(word => mentioned.add(word))
      if (body.kind === 'script') mentioned.add(body.input)
      tables.push({ name, body })
    }
    return tables.reverse()
  }
}

/** Some SQL, with other names for some of those that it mentions. */
export const renaming = (sql: string, names: ReadonlyMap<string, string>): string =>
  sql.replace(WORD_OR_QUOTED, word => names.get(word) ?? word)

/** A table as SQL. */
export interface WrittenTable {
  readonly name: string
  readonly sql: string
}

/** Those of some tables that a statement uses, directly or not, in order. */
export const tablesUsedBy = (tables: readonly WrittenTable[], statement: string): WrittenTable[] => {
  const mentioned = new Set(wordsIn(statement))
  const used: WrittenTable[] = []
  for (const table of tables.toReversed()) {
    if (!mentioned.has(table.name)) continue
    wordsIn(table.sql).forEach(word => mentioned.add(word))
    used.push(table)
  }
  return used.reverse()
}

/** A file's column may have a line end in its name, which must not be indented. */
const indented = (sql: string): string => sql.replace(/`[^`]*`|'[^']*'|\n/g, part => (part === '\n' ? '\n  ' : part))

/** A statement, after those of the named tables that it uses. */
export const withTables = (tables: readonly WrittenTable[], statement: string): string => {
  const definitions = tablesUsedBy(tables, statement).map(({ name, sql }) => `${name} AS (\n  ${indented(sql)}\n)`)
  return definitions.length > 0 ? `WITH ${definitions.join(', ')}\n${statement}` : statement
}
