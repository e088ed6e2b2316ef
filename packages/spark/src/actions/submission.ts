import { beginAction, type ActionScope } from '@twinframe/core/engine/action'
import { toValues } from '@twinframe/core/engine/column-data'
import type { BatchOptions } from '@twinframe/core/engine/computation-engine'
import type { ExternalSource, Source } from '@twinframe/core/engine/operations'
import { sourceValues } from '@twinframe/core/engine/source-values'
import { describeOrigin, PipelineError, ResourceError } from '@twinframe/core/errors'
import type { PlainFunction } from '@twinframe/core/expression/expression'
import { STRING } from '@twinframe/core/functions/declaration'
import { tupleSchema, type Schema } from '@twinframe/core/schema/schema'
import type { Value } from '@twinframe/core/schema/value'
import { fromArrow, holdsTimestamps, toArrow } from '../connect/arrow'
import type { RelationMessage } from '../connect/protocol'
import type { Session } from '../connect/session'
import type { Body, Query } from '../query/query'
import { scriptFailureIn } from '../script/failure'
import type { Placement } from '../script/placement'
import { runTask } from '../script/run-task'
import { nullOf, quote, structOf } from '../sql/literals'
import { lines, raw, sql, type Name, type Sql } from '../sql/node'
import { unionAll, type Select, type Statement } from '../sql/select'
import { typeOf } from '../sql/types'
import { Assembly } from './assembly'

/** What an engine's actions work with. */
export interface Cluster {
  readonly session: Session
  readonly placement: Placement
  readonly localRowLimit: number
  /** Says a thing once. */
  readonly warn: (topic: string, message: string) => void
}

const UPLOAD_ROWS = 250_000

/** Well under the 128 MiB that a server takes in one message. */
const UPLOAD_BYTES = 2 ** 25

const LINE = tupleSchema([STRING, STRING])

/** Without it, the separator is another, and a cluster with Hive puts its own serialiser between Spark and the script. */
const TABS = sql`ROW FORMAT DELIMITED FIELDS TERMINATED BY '\\t'`

export const transformSql = (input: Name, command: string): Sql =>
  lines([
    sql`SELECT TRANSFORM(carried, operands) ${TABS}`,
    sql`USING ${quote(command)}`,
    sql`AS (carried STRING, result STRING) ${TABS}`,
    sql`FROM ${input}`,
  ])

export interface SubmissionOptions extends BatchOptions {
  /** Makes a view of each table. Spark does not recognise a cached query that has a WITH inside another that has. */
  readonly asViews?: boolean
}

/** One action's use of the server. It sends ahead what a query needs, and takes it away again at the end. */
export class Submission {
  readonly #views: string[] = []
  readonly #assembly = new Assembly()
  readonly #reads: ActionScope

  constructor(
    private readonly cluster: Cluster,
    private readonly query: Query,
    private readonly options: SubmissionOptions,
  ) {
    this.#reads = beginAction(options.action)
  }

  /** A statement over the query's tables, ready to run. */
  prepare(statement: Select): Promise<RelationMessage> {
    // Every source is read and sent before the query runs.
    return this.#assemble(statement).finally(this.#reads.end)
  }

  async #assemble(statement: Select): Promise<RelationMessage> {
    const assembly = this.#assembly
    for (const { name, body } of this.query.tablesFor(statement)) {
      this.options.signal?.throwIfAborted()
      if (this.options.asViews) {
        const relation = body.kind === 'read' ? body.relation : assembly.message(await this.#statementFor(body))
        assembly.addView(name, await this.#view(relation))
      } else if (body.kind === 'read') assembly.addRead(name, this.cluster.session.viewName(), body.relation)
      else assembly.add(name, await this.#statementFor(body))
    }
    return assembly.message(statement)
  }

  /** The error that users see for one that the action met. */
  explainFailure(error: unknown): unknown {
    if (!(error instanceof PipelineError)) return error
    return this.query.raised(error.message) ?? scriptFailureIn(error.message) ?? error
  }

  end(): void {
    this.#views.splice(0).forEach(view => void this.cluster.session.dropView(view))
  }

  async #statementFor(body: Exclude<Body, { kind: 'read' }>): Promise<Statement> {
    switch (body.kind) {
      case 'upload':
        return this.#upload(this.#valuesOf(body.source), body.source.schema)
      case 'script': {
        const { placement } = this.cluster
        const local = placement.localFunctionOf(body.task)
        if (!local) return transformSql(body.input, await placement.commandFor(body.task))
        const results = await this.#upload(this.#runHere(body, local), LINE)
        return sql`SELECT data.f0 AS carried, data.f1 AS result FROM (${results})`
      }
      default:
        return body
    }
  }

  async #view(relation: RelationMessage): Promise<string> {
    const view = await this.cluster.session.createView(relation, this.options)
    this.#views.push(view)
    return view
  }

  async *#valuesOf(source: Source | ExternalSource): AsyncGenerator<readonly Value[]> {
    if ('kind' in source) return yield sourceValues(source)
    for await (const { data, length } of source.batches({ signal: this.options.signal, action: this.#reads.action })) {
      yield toValues(data, source.schema, length)
    }
  }

  async #upload(pieces: AsyncIterable<readonly Value[]>, schema: Schema): Promise<Sql> {
    const selects: Sql[] = []
    const column = holdsTimestamps(schema) ? sql`CAST(data AS ${typeOf(schema)}) AS data` : sql`data`
    const send = async (rows: readonly Value[]): Promise<void> => {
      const data = rows.length <= UPLOAD_ROWS ? toArrow(rows, schema) : undefined
      if (data && (data.length <= UPLOAD_BYTES || rows.length === 1)) {
        selects.push(sql`SELECT ${column} FROM ${raw(await this.#view({ localRelation: { data } }))}`)
        return
      }
      await send(rows.slice(0, rows.length >> 1))
      await send(rows.slice(rows.length >> 1))
    }
    let pending: readonly Value[] = []
    for await (const piece of pieces) {
      pending = pending.concat(piece)
      if (pending.length < UPLOAD_ROWS / 2) continue
      await send(pending)
      pending = []
    }
    if (pending.length > 0) await send(pending)
    return selects.length > 0 ? unionAll(selects) : sql`SELECT ${nullOf(schema)} AS data WHERE false`
  }

  /** Fetches a script's lines, and runs it in this process. */
  async *#runHere({ input, task }: Body & { kind: 'script' }, { origin }: PlainFunction): AsyncGenerator<Value[]> {
    const { session, localRowLimit, warn } = this.cluster
    const advice =
      'To run plain functions on the executors, define the pipeline in a module and use engine.runModule().'
    warn(
      'local',
      `${describeOrigin(origin)}: this function runs in the calling process, for up to ${localRowLimit} rows. ${advice}`,
    )
    const results: Value[] = []
    const { take, end } = runTask(task, (carried, result) => results.push([carried, result]))
    const limit = localRowLimit < 2 ** 31 - 1 ? localRowLimit + 1 : undefined
    const statement = { items: [sql`${structOf([sql`carried`, sql`operands`])} AS data`], from: input, limit }
    let rows = 0
    for await (const stream of session.query(this.#assembly.message(statement), this.options)) {
      for (const { data, length } of fromArrow(stream)) {
        if ((rows += length) > localRowLimit) {
          throw new ResourceError(
            `${describeOrigin(origin)}: more than ${localRowLimit} rows would pass through the calling process. ` +
              `${advice} Or raise the option localRowLimit.`,
          )
        }
        for (const line of toValues(data, LINE, length)) take(...(line as [string, string]))
      }
      yield results.splice(0)
    }
    end()
    yield results
  }
}
