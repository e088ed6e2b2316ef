import type { URIS } from 'fp-ts/HKT'
import type { Dataset } from '@twinframe/core/dataset/dataset'
import { from } from '@twinframe/core/dataset/sources'
import type { ComputationEngine } from '@twinframe/core/engine/computation-engine'
import { DataError, SchemaError } from '@twinframe/core/errors'
import type { Codec } from '@twinframe/core/schema/codecs'
import { assertFailure, assertSame, assertSameRows } from './assertions'

/** What a case works with. */
export interface Context<F extends URIS> {
  readonly engine: ComputationEngine<F>
  /** A dataset on the engine under test. */
  readonly of: <C extends Codec>(codec: C, rows: readonly C['_A'][]) => Dataset<F, C['_A']>
  /** Checks the rows, and their order if the engine keeps the order of its input. */
  readonly gives: <A>(dataset: Dataset<F, A>, rows: readonly NoInfer<A>[]) => Promise<void>
  /** Checks the rows and their order on every engine, for a pipeline that sorts them fully. */
  readonly givesInOrder: <A>(dataset: Dataset<F, A>, rows: readonly NoInfer<A>[]) => Promise<void>
  /** Checks that collecting is a `DataError` whose message matches, and gives it. */
  readonly fails: <A>(dataset: Dataset<F, A>, message?: RegExp) => Promise<DataError>
  /** Checks that building a pipeline is a `SchemaError` whose message matches, and gives it. */
  readonly refuses: (build: () => unknown, message: RegExp) => Promise<SchemaError>
  /** Checks that two values are the same, by the rules that rows are compared by. */
  readonly same: <A>(actual: A, expected: NoInfer<A>) => void
}

/** One thing that an engine must be able to do, with the answer written out. */
export interface Case {
  readonly name: string
  /** Whether the answer depends on the order of the input, beyond the order in which its rows come. */
  readonly needsInputOrder?: boolean
  readonly run: <F extends URIS>(context: Context<F>) => Promise<unknown>
}

export const test = (name: string, run: Case['run']): Case => ({ name, run })

/** A case that is left out for an engine that does not keep the order of its input. */
export const orderedTest = (name: string, run: Case['run']): Case => ({ name, run, needsInputOrder: true })

export const contextFor = <F extends URIS>(engine: ComputationEngine<F>, ordered: boolean): Context<F> => ({
  engine,
  of: (codec, rows) => from(engine, codec, rows),
  gives: async (dataset, rows) => assertSameRows(await dataset.collect(), rows, ordered),
  givesInOrder: async (dataset, rows) => assertSameRows(await dataset.collect(), rows, true),
  fails: (dataset, message = /./) => assertFailure(() => dataset.collect(), DataError, message),
  refuses: (build, message) => assertFailure(build, SchemaError, message),
  same: assertSame,
})
