import type { Schema } from '@twinframe/core/schema/schema'
import { raiseIfFailure } from '../script/failure'
import type { Task } from '../script/task'
import { fromWireSql, toWireSql } from '../script/wire'
import { ascending, orderList, type OrderKey } from '../sql/ordering'
import { Projection, UNMOVABLE } from '../sql/projection'
import type { Query, Relation } from '../sql/query'
import { selectSql } from '../sql/select'
import { booleanTerm, fieldOf, fieldsOf, spread, sqlOf, tupleOf, wholesOf, type Term, type Whole } from '../sql/term'

type Distributed<T> = T extends unknown ? Omit<T, 'operands' | 'result'> : never

export interface Script {
  readonly work: Distributed<Task>
  readonly operands: readonly Term[]
  /** A tuple. */
  readonly result: Schema
  /** If given, each key's rows go to one process, together and in this order. The key is the first operand. */
  readonly within?: readonly OrderKey[]
}

const arranged = (query: Query, input: Relation, key: Term, order: readonly OrderKey[]): [Relation, string] => {
  const projection = new Projection(query, input)
  const parts = wholesOf(key).length > 0 ? wholesOf(key) : [booleanTerm('true')]
  const keys = parts.map(part => projection.column(part, 'key'))
  const sorting = orderList([...keys.map(ascending), ...order])
  return [projection.finish('keyed'), `\nDISTRIBUTE BY ${keys.map(({ sql }) => sql).join(', ')}\nSORT BY ${sorting}`]
}

/** Passes rows through JavaScript. The input's columns are there afterwards too, beside the script's results. */
export const throughScript = (
  query: Query,
  input: Relation,
  { work, operands, result, within }: Script,
  carry: readonly Whole[] = input.columns,
): { relation: Relation; results: Term[] } => {
  const tuple = tupleOf(operands)
  const task = { ...work, operands: tuple.schema, result } as Task
  const [source, clauses] = within ? arranged(query, input, operands[0]!, within) : [input, '']
  // Tables are written last to first, so the one that reads the carried columns chooses them for the one that sends.
  let carried = tupleOf([])

  const sent = query.table('sent', () => {
    const items = [`to_json(${sqlOf(carried)}) AS carried`, `${toWireSql(tuple)} AS operands`]
    return { kind: 'sql', sql: selectSql({ items, from: source.table }) + clauses }
  })
  const script = query.table('script', () => ({ kind: 'script', input: sent, task }))
  const [kept, computed] = [query.name('carried'), query.name('result')]
  const received = query.table('received', isNeeded => {
    carried = tupleOf(carry.filter(column => isNeeded(column.sql)))
    const struct = { schema: carried.schema, sql: kept }
    const columns = carried.fields.map((column, index) => `${sqlOf(fieldOf(struct, index))} AS ${sqlOf(column)}`)
    const items = [
      ...(columns.length > 0 ? [`${fromWireSql('carried', carried.schema)} AS ${kept}`, ...columns] : []),
      `${fromWireSql('result', result)} AS ${computed}`,
    ]
    return { items, from: script, where: raiseIfFailure('result', UNMOVABLE) }
  })

  const whole = { schema: result, sql: computed }
  return { relation: { ...input, table: received, columns: [...carry, whole] }, results: fieldsOf(spread(whole)) }
}
