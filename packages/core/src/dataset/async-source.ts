// Rows that arrive over time, from the pages of an API or a database's cursor. To an engine they are an external source,
// as a file is, which gives a batch at a time.
import type { URIS } from 'fp-ts/HKT'
import type { Batch } from '../engine/batch'
import type { ComputationEngine, RunOptions } from '../engine/computation-engine'
import type { ReadRequest } from '../engine/operations'
import { describeOrigin, PipelineError, type Origin } from '../errors'
import type { Codec } from '../schema/codecs'
import { encoder } from '../schema/encode'
import { schemaOf } from '../schema/from-codec'
import { jsonFormEntry } from '../schema/json-form'
import { dataError, Misfit } from '../schema/misfit'
import { decodedSchema } from '../schema/own-decoding'
import type { Schema } from '../schema/schema'
import { isSet } from '../schema/user-value'
import type { Value } from '../schema/value'
import { Dataset } from './dataset'
import { warningEntry } from './decoding-source'
import { describeArgument, mistake, sourceRelation } from './relation'
import { checkSourceOptions, isIterable, sourceOrigin } from './sources'

type Items<Item> = AsyncIterable<Item> | Iterable<Item | PromiseLike<Item>>

/** Rows, or pages of them, or a function that starts them afresh. Rows that are arrays cannot come in pages. */
export type AsyncRows<A> = Startable<A | ([A] extends [readonly unknown[]] ? never : readonly A[])>

type Startable<Item> = Items<Item> | (() => Items<Item> | PromiseLike<Items<Item>>)

const BATCH_ROWS = 4096

const isAsyncIterable = (value: unknown): value is AsyncIterable<unknown> =>
  typeof value === 'object' && value !== null && Symbol.asyncIterator in value

const isCollection = (value: unknown): boolean => Array.isArray(value) || isSet(value)

const requireItems = (items: unknown, origin: Origin): Items<unknown> => {
  if (isAsyncIterable(items) || isIterable(items)) return items
  const expected = 'an async iterable of rows or of pages, or a function that gives one'
  throw mistake(origin, `expected ${expected}, but got ${describeArgument(items)}`)
}

/** A generator or a stream that has been read gives nothing the next time, which would pass for an empty table. */
const started = new WeakSet<object>()

async function* awaited(items: Iterable<unknown>): AsyncGenerator<unknown> {
  for (const item of items) yield await item
}

const start = async (source: unknown, origin: Origin): Promise<AsyncIterator<unknown>> => {
  const items = requireItems(typeof source === 'function' ? await source() : source, origin)
  if (started.has(items)) {
    const advice =
      typeof source === 'function'
        ? 'The function must make a new one each time that it is called.'
        : 'Pass a function that makes a new one, or cache() the dataset and use the result.'
    throw new PipelineError(
      `${describeOrigin(origin)}: the rows are needed again, but their iterable has been read. ${advice}`,
    )
  }
  if (!isCollection(items)) started.add(items)
  return isAsyncIterable(items) ? items[Symbol.asyncIterator]() : awaited(items)
}

/** An iterator's items. Unlike in a plain loop, an abort does not wait for an item that may never come. */
async function* itemsOf(iterator: AsyncIterator<unknown>, signals: readonly AbortSignal[]): AsyncGenerator<unknown> {
  let interrupt: ((reason: unknown) => void) | undefined
  const onAbort = (): void => interrupt?.(signals.find(signal => signal.aborted)!.reason)
  for (const signal of signals) signal.addEventListener('abort', onAbort)
  let isDone = false
  try {
    for (;;) {
      for (const signal of signals) signal.throwIfAborted()
      const next = await new Promise<IteratorResult<unknown>>((resolve, reject) => {
        interrupt = reject
        Promise.resolve(iterator.next()).then(resolve, reject)
      })
      if ((isDone = Boolean(next.done))) return
      yield next.value
    }
  } finally {
    for (const signal of signals) signal.removeEventListener('abort', onAbort)
    // The rows that were wanted have come, or there is a failure to report, so one in closing would tell nothing.
    const closing = (async () => isDone || (await iterator.return?.()))().catch(() => undefined)
    if (!signals.some(signal => signal.aborted)) await closing
  }
}

/** Whether an array that arrives is a page, and not a row. Only a custom type's codec can tell. */
const pageTest = (codec: Codec, schema: Schema, decodes: boolean): ((item: unknown[]) => boolean) => {
  if (schema.custom) return item => !codec.is(item) && !(decodes && isArrayForm(schema, true))
  return () => !isArrayForm(schema, decodes)
}

const isArrayForm = (schema: Schema, decodes: boolean): boolean =>
  'form' in schema && (decodes ? ['array', 'tuple', 'vector', 'map'] : ['array', 'tuple']).includes(schema.form)

/**
 * A dataset of rows that arrive over time, one by one or in pages. An engine that streams reads them as it needs them.
 * A function is called for each reading. An iterable can be read once, so a second action on it is an error.
 *
 * @example await fromAsync(engine, Order, () => pagesOf('/orders'), { decode: true })
 */
export function fromAsync<F extends URIS, C extends Codec>(
  engine: ComputationEngine<F>,
  codec: C,
  rows: AsyncRows<unknown>,
  options: RunOptions & { readonly decode: true },
): Promise<Dataset<F, C['_A']>>
/**
 * A dataset of rows that arrive over time, one by one or in pages, and that have the codec's type already. A function
 * is called for each reading. An iterable can be read once, so a second action on it is an error.
 */
export function fromAsync<F extends URIS, C extends Codec>(
  engine: ComputationEngine<F>,
  codec: C,
  rows: AsyncRows<C['_A']>,
  options?: RunOptions & { readonly decode?: boolean },
): Promise<Dataset<F, C['_A']>>
export async function fromAsync<F extends URIS>(
  engine: ComputationEngine<F>,
  codec: Codec,
  source: unknown,
  options: RunOptions & { readonly decode?: boolean } = {},
): Promise<Dataset<F, unknown>> {
  const origin = sourceOrigin('fromAsync', engine)
  const declared = schemaOf(codec, origin.verb)
  checkSourceOptions(options, ['decode', 'signal', 'onProgress'], origin)
  if (typeof source !== 'function') requireItems(source, origin)
  const { decode = false, signal, onProgress } = options
  const schema = decodedSchema(declared)
  const enter = decode ? jsonFormEntry(codec, declared) : warningEntry({ schema: declared, origin })
  const [encode, isPage] = [encoder(schema), pageTest(codec, schema, decode)]

  async function* batches(request: ReadRequest): AsyncGenerator<Batch> {
    const signals = [signal, request.signal].filter(each => each !== undefined)
    const wanted = request.filters?.length ? Infinity : (request.limit ?? Infinity)
    let [values, rows]: [Value[], number] = [[], 0]
    const batch = (): Batch => {
      onProgress?.({ stage: 'read', rows })
      const full = values
      values = []
      return { length: full.length, data: { layout: 'values', values: full } }
    }
    for (const each of signals) each.throwIfAborted()
    if (wanted === 0) return
    for await (const item of itemsOf(await start(source, origin), signals)) {
      const page = Array.isArray(item) && isPage(item) ? item : undefined
      for (const row of page ?? [item]) {
        try {
          values.push(encode(enter(row)))
        } catch (thrown) {
          throw thrown instanceof Misfit ? dataError(thrown, origin, rows) : thrown
        }
        if (++rows === wanted) return yield batch()
        if (values.length === BATCH_ROWS) yield batch()
      }
      // The next page may be slow to come, or not be needed.
      if (page && values.length > 0) yield batch()
    }
    if (values.length > 0) yield batch()
  }

  const singleUse = typeof source !== 'function' && !isCollection(source)
  const data = await engine.read({ schema, origin, description: 'an async iterable', singleUse, batches })
  signal?.throwIfAborted()
  return new Dataset(sourceRelation(engine, { schema, origin }, data))
}
