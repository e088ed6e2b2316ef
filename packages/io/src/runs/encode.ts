import type { Task } from '@twinframe/core/engine/threads'
import { storedPartsOf, type Schema } from '@twinframe/core/schema/schema'
import { inOrder } from '../bytes/jobs'
import { gatherRuns, type Rows } from './gather'
import { cloneable, type Run, type RunInput } from './run'

/** A run of very wide rows is larger than was asked for, since each column costs a little in each run. */
const BYTES_PER_COLUMN = 2 ** 11

const columnCount = (schema: Schema): number => storedPartsOf(schema).reduce((sum, part) => sum + columnCount(part), 1)

/**
 * Encodes the rows in runs of about `runBytes`, on all threads, and gives the results in order. Each lasts until the next
 * is asked for. `settings` is the rest of the task's input.
 */
export async function* encodeRuns<Settings, Output>(
  source: Rows,
  runBytes: number,
  task: Task<RunInput & Settings, Output>,
  settings: Settings,
): AsyncGenerator<Output> {
  const schema = cloneable(source.schema)
  const bytes = Math.max(runBytes, BYTES_PER_COLUMN * columnCount(schema))
  const runs = new WeakMap<RunInput, Run>()
  async function* inputs(): AsyncGenerator<RunInput & Settings> {
    for await (const run of gatherRuns(source, { rows: Infinity, bytes, endsWithBatch: source.isAwaited })) {
      const input = { ...settings, rows: run.rows, schema }
      runs.set(input, run)
      yield input
    }
  }
  for await (const { input, output } of inOrder(source.threads, task, inputs())) {
    runs.get(input)!.recycle()
    yield output
  }
}
