import type { ColumnarEngine } from '@twinframe/columnar/engine'
import type { Settings } from '@twinframe/columnar/runtime/settings'

/** The columnar engine is imported only here, so that tests on arrays load none of it. */
export const loadColumnar = async (settings: Partial<Settings> = {}): Promise<ColumnarEngine> =>
  (await import('@twinframe/columnar/engine')).createEngine(settings)

const ACTIVITY_PER_DOUBLING = 600

/** A workspace of a few bytes. It grows as a query goes on, so that one which multiplies its rows still ends soon. */
export const scarce =
  (bytes: number): Settings['workspace'] =>
  activity =>
    bytes * 2 ** (activity / ACTIVITY_PER_DOUBLING)
