import type { ColumnarEngine } from '@twinframe/columnar/engine'
import type { Settings } from '@twinframe/columnar/runtime/settings'

/** The columnar engine is imported only here, so that tests on arrays load none of it. */
export const loadColumnar = async (settings: Partial<Settings> = {}): Promise<ColumnarEngine> =>
  (await import('@twinframe/columnar/engine')).createEngine(settings)
