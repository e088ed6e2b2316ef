import { tenTo } from '@twinframe/core/functions/exact'
import { type Arithmetic, type DoubleFunction, Storage } from '../generated/kernels'
import type { Scope } from '../program/scope'
import { repeated } from '../vectors/constants'
import type { Span, Vector } from '../vectors/vector'

export const doubleVector = (values: Span): Vector => ({ storage: Storage.Double, values })

export const doubleConstant = (scope: Scope, value: number | bigint): Vector =>
  doubleVector(repeated(scope.program, Storage.Double, value))

export const mapDoubles = (scope: Scope, name: DoubleFunction, { values }: Vector): Vector =>
  doubleVector(scope.produce(Storage.Double, 'mapDoubles', name, scope.rows, values))

export const calculateDoubles = (scope: Scope, operator: Arithmetic, left: Vector, right: Vector): Vector =>
  doubleVector(scope.produce(Storage.Double, 'calculate', operator, scope.rows, left.values, right.values))

/** Half away from zero, on the shortest decimal text, to between 0 and 22 places. */
export const roundDoubles = (scope: Scope, { values }: Vector, digits: number): Vector =>
  doubleVector(scope.produce(Storage.Double, 'roundDoubles', scope.rows, values, Number(tenTo(digits))))
