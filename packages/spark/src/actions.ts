import type { Batch } from '@twinframe/core/engine/batch'
import type { Cached, RunOptions } from '@twinframe/core/engine/computation-engine'
import { describeOrigin } from '@twinframe/core/errors'
import { describeExpression } from '@twinframe/core/expression/describe'
import { fromArrow } from './arrow'
import type { RelationMessage } from './connect/protocol'
import type { Session } from './connect/session'
import type { SparkPlan } from './plan'
import { functionsIn } from './script/plain-functions'
import type { Task } from './script/task'
import { selectFrom } from './sql/projection'
import { Query, withTables, type Body, type Relation } from './sql/query'
import { selectSql, type Select } from './sql/select'
import { mapTerm, sqlOf, type Whole } from './sql/term'
import { Submission, transformSql, type Cluster, type SubmissionOptions } from './submission'
import { translate } from './translate/translate'

/** The statement that gives some columns of a relation, in whatever order it has. */
export const statementFor = ({ table, order }: Relation, items: readonly string[]): Select => ({
  items,
  from: table,
  orderBy: order,
})

const rowsOf = (relation: Relation): Select => statementFor(relation, [`${sqlOf(relation.row)} AS data`])

/** Has the server do something with a statement over a plan's rows. */
export const submit = async <Result>(
  cluster: Cluster,
  plan: SparkPlan,
  options: SubmissionOptions,
  statementOf: (relation: Relation, query: Query) => Select,
  act: (relation: RelationMessage) => Promise<Result>,
): Promise<Result> => {
  const query = new Query()
  const submission = new Submission(cluster, query, options)
  try {
    return await act(await submission.prepare(statementOf(translate(query, plan), query)))
  } catch (error) {
    throw submission.explainFailure(error)
  } finally {
    submission.end()
  }
}

export async function* batches(cluster: Cluster, plan: SparkPlan, options: RunOptions): AsyncGenerator<Batch> {
  const query = new Query()
  const submission = new Submission(cluster, query, options)
  try {
    const relation = await submission.prepare(rowsOf(translate(query, plan)))
    for await (const stream of cluster.session.query(relation, options)) yield* fromArrow(stream)
  } catch (error) {
    throw submission.explainFailure(error)
  } finally {
    submission.end()
  }
}

/** Has Spark compute the rows now, and keep them on its executors until the view is dropped. They must be of views. */
export const cachedView = async (session: Session, rows: RelationMessage, options: RunOptions): Promise<string> => {
  const view = await session.createView(rows, options)
  try {
    await session.command({ sqlCommand: { input: { sql: { query: `CACHE TABLE ${view}` } } } }, options)
  } catch (error) {
    void session.dropView(view)
    throw error
  }
  return view
}

/** Spark keeps the rows on its executors, and computes again any that it loses. */
export const cache = async (cluster: Cluster, plan: SparkPlan, options: RunOptions): Promise<Cached<SparkPlan>> => {
  const { session } = cluster
  let kept: Pick<Relation, 'row' | 'order'>
  const statementOf = ({ table, row, order }: Relation): Select => {
    const items: string[] = []
    const keep = ({ schema, sql }: Whole): Whole => ({
      schema,
      sql: `kept${items.push(`${sql} AS kept${items.length + 1}`)}`,
    })
    kept = { row: mapTerm(row, keep), order: order.map(key => ({ ...key, value: keep(key.value) })) }
    return { items, from: table }
  }
  return submit(cluster, plan, { ...options, asViews: true }, statementOf, async relation => {
    const view = await cachedView(session, relation, options)
    const release = (): Promise<void> => session.dropView(view)
    const held = (query: Query): Relation =>
      selectFrom(
        query,
        { ...kept, table: query.table('cached', () => ({ kind: 'sql', sql: `SELECT * FROM ${view}` })) },
        'rows',
      )
    const { schema, origin } = plan.operation
    return { data: { step: 'held', operation: { schema, origin, held }, inputs: [] }, release }
  })
}

const describeTask = (task: Task): string =>
  [...functionsIn(task)].map(fn => describeOrigin(fn.origin)).join(', ') ||
  (task.kind === 'compute' ? describeExpression(task.expression) : '')

const describeBody = ({ placement }: Cluster, body: Body): string => {
  const comment = (text: string): string => `-- ${text.replace(/[\r\n'`]/g, ' ')}`
  switch (body.kind) {
    case 'select':
      return selectSql(body.select)
    case 'sql':
      return body.sql
    case 'read':
      return comment(body.description)
    case 'upload':
      return comment(`sent from this process: ${describeOrigin(body.source.origin)}`)
    case 'script': {
      const place = placement.localFunctionOf(body.task) ? 'in this process' : 'on the executors'
      return `${comment(`JavaScript ${place}: ${describeTask(body.task)}`)}\n${transformSql(body.input, 'node')}`
    }
  }
}

/** The SQL, with a comment for each table that is only sent when the query runs. */
export const explain = (cluster: Cluster, plan: SparkPlan): string => {
  const query = new Query()
  const statement = rowsOf(translate(query, plan))
  const tables = query.tablesFor(statement).map(({ name, body }) => ({ name, sql: describeBody(cluster, body) }))
  return withTables(tables, selectSql(statement))
}
