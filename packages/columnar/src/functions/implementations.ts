import { type FunctionName, scalarFunctions } from '@twinframe/core/functions/scalars'
import { compare, type Relation } from '../vectors/compare'
import { maskVector } from '../vectors/vector'
import { higherOrderImplementations } from './higher-order'
import type { Implementation } from './implementation'

const comparison: Implementation = (scope, call, [left, right]) =>
  ['struct', 'array', 'map', 'decimal'].includes(call.operands[0]!.schema.kind)
    ? undefined
    : [maskVector(compare(scope, call.name as Relation, left![0]!, right![0]!))]

export const implementations = {
  ...Object.fromEntries(Object.keys(scalarFunctions).map(name => [name, () => undefined])),
  ...Object.fromEntries(['eq', 'neq', 'lt', 'lte', 'gt', 'gte'].map(name => [name, comparison])),
  ...higherOrderImplementations,
} as Record<FunctionName, Implementation>
