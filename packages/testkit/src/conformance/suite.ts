// Declares the tests that hold an engine to the semantics. Their cases, with written-out answers, are in the subfolders.
import type { URIS } from 'fp-ts/HKT'
import type { ComputationEngine } from '@twinframe/core/engine/computation-engine'
import { globalRunner, type TestRunner } from '../runner'
import { contextFor } from './case'
import { topics } from './topics'

/** What `describeConformance` takes. */
export interface ConformanceOptions {
  /**
   * False for an engine whose rows have an order only after `orderBy`. Rows are then compared in any order, duplicates
   * counted, and the cases whose answer depends on the order of the input are left out.
   */
  readonly ordered?: boolean
  /** Where to declare the tests, if not with the runner's globals. */
  readonly runner?: TestRunner
}

/**
 * Declares a test for everything that an engine must do. The engine is made once, and closed at the end if it can be.
 *
 * @example describeConformance(() => columnarEngine({ threads: 2 }))
 */
export const describeConformance = <F extends URIS>(
  makeEngine: () => ComputationEngine<F> | Promise<ComputationEngine<F>>,
  { ordered = true, runner = globalRunner() }: ConformanceOptions = {},
): void => {
  runner.describe('conformance', () => {
    let engine: Promise<ComputationEngine<F>> | undefined
    runner.afterAll(async () => {
      await (await engine)?.close?.()
    })
    for (const [topic, cases] of Object.entries(topics)) {
      runner.describe(topic, () => {
        for (const { name, run } of cases.filter(({ needsInputOrder }) => ordered || !needsInputOrder)) {
          runner.it(name, async () => {
            engine ??= Promise.resolve(makeEngine())
            await run(contextFor(await engine, ordered))
          })
        }
      })
    }
  })
}
