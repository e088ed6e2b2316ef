import type { URIS } from 'fp-ts/HKT'
import type { ComputationEngine } from '@twinframe/core/engine/computation-engine'
import { arrayEngine } from '../array-engine/engine'
import type { AnyEngine } from './engines-agree'
import { loadColumnar } from '../columnar'
import { deferredEngine } from '../plans/deferred-engine'
import { globalRunner, type TestRunner } from '../runner'

type Hook = TestRunner['afterAll']

/** What `describeEngines` takes. */
export interface EnginesOptions {
  /** A way to make each engine, by name, if not the array and columnar ones. Each is closed at the end if it can be. */
  readonly engines?: Readonly<Record<string, () => AnyEngine | Promise<AnyEngine>>>
  /** Where to declare the tests, if not with the runner's globals. */
  readonly runner?: Pick<TestRunner, 'describe' | 'afterAll'> & { readonly beforeAll?: Hook }
}

const globalHooks = (): NonNullable<EnginesOptions['runner']> => {
  const { before, beforeAll = before } = globalThis as { before?: Hook; beforeAll?: Hook }
  return { ...globalRunner(), beforeAll }
}

/**
 * Declares a suite once for each engine. Datasets can be built anywhere in it, inside a test or outside.
 *
 * @example
 * describeEngines('large orders', engine => {
 *   it('keeps those over 100', () => expect(large(from(engine, Order, orders))).toEqualRows([orders[1]]))
 * })
 */
export const describeEngines = (
  title: string,
  define: <F extends URIS>(engine: ComputationEngine<F>) => void,
  {
    engines = { array: () => arrayEngine, columnar: () => loadColumnar() },
    runner = globalHooks(),
  }: EnginesOptions = {},
): void => {
  for (const [name, make] of Object.entries(engines)) {
    runner.describe(`${title} on the ${name} engine`, () => {
      const { engine, open, close } = deferredEngine(name, make as () => ComputationEngine<URIS>)
      runner.beforeAll?.(async () => void (await open()))
      runner.afterAll(close)
      define(engine)
    })
  }
}
