export { arrayEngine, collectSync } from './array-engine/engine'
export type { ArrayURI } from './array-engine/engine'
export { describeConformance } from './conformance/suite'
export type { ConformanceOptions, TestRunner } from './conformance/suite'
