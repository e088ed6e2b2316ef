// The module `twinframe/columnar`. `engine.ts` is the place to start reading.
export { columnarEngine, type ColumnarEngine, type ColumnarURI } from './engine'
export type { MemoryUsage } from './runner'
export type { ColumnarOptions, SpillOptions } from './runtime/settings'
