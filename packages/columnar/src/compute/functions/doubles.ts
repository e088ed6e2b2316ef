import { type RoundingMode, tenTo } from '@twinframe/core/functions/exact'
import type { Schema } from '@twinframe/core/schema/schema'
import { type Arithmetic, DoubleFunction, DoubleRounding, type Span, Storage } from '../../generated/kernels'
import type { VectorBatch } from '../../runtime/vector-batch'
import type { Vector } from '../../storage/vector'
import { repeated } from '../vectors/constants'

export const doubleVector = (values: Span): Vector => ({ storage: Storage.Double, values })

export const doubleConstant = (batch: VectorBatch, value: number | bigint): Vector =>
  doubleVector(repeated(batch.program, Storage.Double, value))

export const mapDoubles = (batch: VectorBatch, name: DoubleFunction, { values }: Vector): Vector =>
  doubleVector(batch.produce(Storage.Double, 'mapDoubles', name, batch.rows, values))

/** Rounded to 32 bits, if they are to be floats. */
export const narrowed = (batch: VectorBatch, doubles: Vector, to: Schema): Vector =>
  to.kind === 'float' ? mapDoubles(batch, DoubleFunction.ToFloat, doubles) : doubles

export const calculateDoubles = (batch: VectorBatch, operator: Arithmetic, left: Vector, right: Vector): Vector =>
  doubleVector(batch.produce(Storage.Double, 'calculate', operator, batch.rows, left.values, right.values))

const MODES: Readonly<Record<RoundingMode, DoubleRounding>> = {
  'half-up': DoubleRounding.HalfUp,
  'half-even': DoubleRounding.HalfEven,
  down: DoubleRounding.Down,
  up: DoubleRounding.Up,
  floor: DoubleRounding.Floor,
  ceil: DoubleRounding.Ceiling,
}

/** On the shortest decimal text, to between 0 and 22 places. */
export const roundDoubles = (
  batch: VectorBatch,
  { values }: Vector,
  digits: number,
  mode: RoundingMode = 'half-up',
): Vector =>
  doubleVector(batch.produce(Storage.Double, 'roundDoubles', MODES[mode], batch.rows, values, Number(tenTo(digits))))
