// Integer arithmetic that cannot overflow. Each result's bounds are worked out from its operands', and it is computed in
// the narrowest storage that holds them. Where that is more than 64 bits, the kernels choose again for each batch, from
// the values themselves. Such a result is said to be `Wide`, which is the most that it can be, and only this file sees it.
import { divideRounding, magnitude, tenTo } from '@twinframe/core/functions/exact'
import { MAX_DECIMAL_PRECISION } from '@twinframe/core/schema/schema'
import { Arithmetic, Division, type Mask, type Span, Storage, type Workspace } from '../../generated/kernels'
import type { VectorBatch } from '../../runtime/vector-batch'
import {
  between,
  clamped,
  differenceBounds,
  hull,
  INT128,
  INT32,
  INT64,
  isWithin,
  productBounds,
  spanning,
  storageFor,
  sumBounds,
} from '../../storage/bounds'
import type { Bounds, Vector } from '../../storage/vector'
import { compare, type ComparisonOperator, outside } from './compare'
import { allRows, integerConstant, repeated } from './constants'
import { blendSpans, stored } from './convert'

type Operand = Exact | number | bigint

type KernelRounding = Exclude<Division, Division.Remainder>

/** The rarer ways to round, which are worked out from a quotient and its remainder. */
type ComposedRounding = 'half-even' | 'up' | 'sticky'

export type Rounding = KernelRounding | ComposedRounding

const QUOTIENTS: Readonly<Record<KernelRounding, (a: bigint, b: bigint) => bigint>> = {
  [Division.TowardZero]: (a, b) => a / b,
  [Division.HalfAwayFromZero]: divideRounding,
  [Division.Floor]: (a, b) => divideRounding(a, b, 'floor'),
  [Division.Ceiling]: (a, b) => divideRounding(a, b, 'ceil'),
}

/** A quotient is furthest from zero where the divisor is nearest to it, and nothing is asked of a divisor of zero. */
function quotientBounds(a: Bounds, b: Bounds, rounding: KernelRounding): Bounds {
  const divisors = [b.min, b.max, -1n, 1n].filter(divisor => divisor !== 0n && divisor >= b.min && divisor <= b.max)
  const quotients = divisors.flatMap(divisor => [a.min, a.max].map(end => QUOTIENTS[rounding](end, divisor)))
  return quotients.length === 0 ? between(0, 0) : spanning(...quotients)
}

/** Whether a comparison holds, if that is the same for every difference of its operands within some bounds. */
function settled(operator: ComparisonOperator, { min, max }: Bounds): boolean | undefined {
  const holds = { eq: [0], neq: [-1, 1], lt: [-1], lte: [-1, 0], gt: [1], gte: [0, 1] }[operator]
  const signs = [min < 0n && -1, min <= 0n && max >= 0n && 0, max > 0n && 1].filter(sign => sign !== false)
  const answers = new Set(signs.map(sign => holds.includes(sign)))
  return answers.size === 1 ? answers.has(true) : undefined
}

/** The powers of ten and the integers that a double holds exactly. */
export const EXACT_IN_DOUBLE = { digits: 22, integers: between(-(2 ** 53), 2 ** 53) } as const

/** An integer in each row, whatever the row's validity. */
export class Exact {
  constructor(
    private readonly batch: VectorBatch,
    private readonly storage: Storage,
    private readonly values: Span,
    readonly bounds: Bounds,
  ) {}

  /** In the narrowest storage. A value beyond 128 bits becomes the nearest that is not. */
  get vector(): Vector {
    const bounds = clamped(this.bounds, INT128)
    if (bounds.min === bounds.max) return integerConstant(this.batch.program, bounds.min)
    const storage = storageFor(bounds)
    return { storage, bounds, values: this.spanIn(storage) }
  }

  /** -1, 0 or 1. */
  get sign(): Exact {
    return this.bounds.min > 0n ? this.lift(1) : this.flag('gt', 0).minus(this.flag('lt', 0))
  }

  /** The values in a storage that they fit. */
  spanIn(storage: Storage): Span {
    const { batch, bounds, values } = this
    if (storage === this.storage) return values
    if (bounds.min === bounds.max) return repeated(batch.program, storage, clamped(bounds, INT128).min)
    if (this.storage !== Storage.Wide) return stored(batch, { storage: this.storage, values }, storage).values
    return batch.produce(storage, 'settle', batch.rows, values, this.workspace)
  }

  /** The same values, of which those that matter are known to be within a limit. */
  within(limit: Bounds): Exact {
    return new Exact(this.batch, this.storage, this.values, clamped(this.bounds, limit))
  }

  plus(operand: Operand): Exact {
    return this.calculate(Arithmetic.Add, this.lift(operand), sumBounds, 0n)
  }

  minus(operand: Operand): Exact {
    return this.calculate(Arithmetic.Subtract, this.lift(operand), differenceBounds, 0n)
  }

  times(operand: Operand): Exact {
    return this.calculate(Arithmetic.Multiply, this.lift(operand), productBounds, 1n)
  }

  /** Where the divisor is zero, the result is of no use. */
  over(operand: Operand, rounding: Rounding = Division.TowardZero): Exact {
    const divisor = this.lift(operand)
    if (divisor.isAlways(1n)) return this
    if (typeof rounding === 'string') return this.overByRemainder(divisor, rounding)
    return this.divide(rounding, divisor, quotientBounds(this.bounds, divisor.bounds, rounding))
  }

  /** The remainder, with this value's sign. */
  modulo(operand: Operand): Exact {
    const divisor = this.lift(operand)
    const largest = spanning(1n, magnitude(divisor.bounds.min), magnitude(divisor.bounds.max)).max - 1n
    const bounds = clamped(hull(this.bounds, between(0, 0)), between(-largest, largest))
    return this.divide(Division.Remainder, divisor, bounds)
  }

  /** Times ten to a power, which may be negative. */
  shifted(digits: number, rounding: Rounding = Division.HalfAwayFromZero): Exact {
    return digits < 0 ? this.over(this.powerOfTen(-digits), rounding) : this.times(this.powerOfTen(digits))
  }

  /** The nearest double to this value over ten to a power. Both must fit 128 bits. */
  toDouble(scale: number): Vector {
    const { batch } = this
    const asDouble = (values: Span): Vector => ({ storage: Storage.Double, values })
    if (scale === 0 && isWithin(this.bounds, INT64)) return asDouble(this.spanIn(Storage.Double))
    const unit = this.powerOfTen(scale)
    if (scale <= EXACT_IN_DOUBLE.digits && isWithin(this.bounds, EXACT_IN_DOUBLE.integers)) {
      const [a, b] = [this.spanIn(Storage.Double), unit.spanIn(Storage.Double)]
      return asDouble(batch.produce(Storage.Double, 'calculate', Arithmetic.Divide, batch.rows, a, b))
    }
    const [a, b] = [this.spanIn(Storage.Int128), unit.spanIn(Storage.Int128)]
    return asDouble(batch.produce(Storage.Double, 'nearestRatios', batch.rows, a, b, this.workspace))
  }

  is(operator: ComparisonOperator, operand: Operand): Mask {
    const [{ batch }, other] = [this, this.lift(operand)]
    const answer = settled(operator, differenceBounds(this.bounds, other.bounds))
    if (answer !== undefined) return allRows(batch.program, answer)
    const storage = this.storageWith(other)
    if (storage === Storage.Wide) return compare(batch, operator, this.minus(other).vector, this.lift(0).vector)
    return compare(
      batch,
      operator,
      { storage, values: this.spanIn(storage) },
      { storage, values: other.spanIn(storage) },
    )
  }

  /** The rows that are beyond a limit, or nothing if none can be. */
  beyond(limit: Bounds): Mask | undefined {
    const { batch, storage, values } = this
    if (isWithin(this.bounds, limit)) return undefined
    if (storage !== Storage.Int128 && storage !== Storage.Wide) return outside(batch, this.vector, limit)
    const words = BigInt64Array.from([limit.min, limit.max].flatMap(end => [end, end >> 64n]))
    const limits = batch.program.region.words(new Uint32Array(words.buffer))
    const reach = spanning(-limit.min, limit.max).min
    const safeBits = reach > 0n ? reach.toString(2).length : 0
    return batch.produce(Storage.Byte, 'markBeyond', batch.rows, values, limits, safeBits, this.workspace)
  }

  /** This value, but another where a mask is set. Both must fit 128 bits. */
  unless(mask: Mask, operand: Operand): Exact {
    const other = this.lift(operand)
    const storage = this.storageWith(other)
    const values = blendSpans(this.batch, storage, mask, other.spanIn(storage), this.spanIn(storage))
    return new Exact(this.batch, storage, values, hull(this.bounds, other.bounds))
  }

  /** 1 where a comparison holds, and otherwise 0. */
  private flag(operator: ComparisonOperator, operand: Operand): Exact {
    return new Exact(this.batch, Storage.Byte, this.is(operator, operand), between(0, 1))
  }

  private overByRemainder(divisor: Exact, rounding: ComposedRounding): Exact {
    const [quotient, remainder] = [this.over(divisor), this.modulo(divisor)]
    const [remainderSign, divisorSign] = [remainder.sign, divisor.sign]
    const away = remainderSign.times(divisorSign)
    if (rounding === 'up') return quotient.plus(away)
    if (rounding === 'sticky') return quotient.plus(away.times(quotient.modulo(5).flag('eq', 0)))
    // An odd quotient tips a tie over the half.
    const twice = remainder.times(remainderSign.times(2)).plus(quotient.modulo(2).flag('neq', 0))
    return quotient.plus(away.times(twice.flag('gt', divisor.times(divisorSign))))
  }

  private get workspace(): Workspace {
    const { program } = this.batch
    return program.remember('workspace', () =>
      program.heap.kernels.newWorkspace(program.region.address, program.capacity),
    )
  }

  private lift(operand: Operand): Exact {
    return typeof operand === 'object' ? operand : exact(this.batch, integerConstant(this.batch.program, operand))
  }

  private isAlways(value: bigint): boolean {
    return this.bounds.min === value && this.bounds.max === value
  }

  private powerOfTen(digits: number): Exact {
    const first = Math.min(digits, MAX_DECIMAL_PRECISION)
    return first === digits ? this.lift(tenTo(digits)) : this.powerOfTen(digits - first).times(tenTo(first))
  }

  private storageWith(other: Exact, result = this.bounds): Storage {
    const bounds = hull(hull(this.bounds, other.bounds), result)
    return isWithin(bounds, INT128) ? storageFor(bounds) : Storage.Wide
  }

  /** A result that its bounds leave no choice about takes no work. */
  private result(bounds: Bounds, storage: Storage, compute: () => Span): Exact {
    if (bounds.min === bounds.max && isWithin(bounds, INT128)) return this.lift(bounds.min)
    return new Exact(this.batch, storage, compute(), bounds)
  }

  private calculate(operator: Arithmetic, other: Exact, boundsOf: typeof hull, identity: bigint): Exact {
    if (other.isAlways(identity)) return this
    const { batch } = this
    const bounds = boundsOf(this.bounds, other.bounds)
    const storage = this.storageWith(other, bounds)
    // A sum of 128 bits costs less than measuring its operands would.
    const mayNarrow = operator === Arithmetic.Multiply || [this, other].some(side => side.storage === Storage.Wide)
    if (storage === Storage.Wide || (storage === Storage.Int128 && mayNarrow))
      return this.result(bounds, Storage.Wide, () =>
        batch.produce(
          Storage.Wide,
          'calculateAdaptively',
          operator,
          batch.rows,
          this.values,
          other.values,
          this.workspace,
        ),
      )
    const isWidening =
      operator === Arithmetic.Multiply && storage === Storage.Int64 && isWithin(hull(this.bounds, other.bounds), INT32)
    return this.result(bounds, storage, () => {
      const [a, b] = [this, other].map(side => side.spanIn(isWidening ? Storage.Int32 : storage)) as [Span, Span]
      return isWidening
        ? batch.produce(storage, 'multiplyWidening', batch.rows, a, b)
        : batch.produce(storage, 'calculate', operator, batch.rows, a, b)
    })
  }

  private divide(division: Division, divisor: Exact, bounds: Bounds): Exact {
    const { batch } = this
    const narrowest = this.storageWith(divisor, bounds)
    const storage = narrowest === Storage.Int128 ? Storage.Wide : narrowest
    return this.result(bounds, storage, () =>
      storage === Storage.Wide
        ? batch.produce(storage, 'divideAdaptively', division, batch.rows, this.values, divisor.values, this.workspace)
        : batch.produce(storage, 'divide', division, batch.rows, this.spanIn(storage), divisor.spanIn(storage)),
    )
  }
}

/** An integer leaf, or a boolean one as 0 and 1. */
export const exact = (batch: VectorBatch, { storage, values, bounds = between(0, 1) }: Vector): Exact =>
  new Exact(batch, storage, values, bounds)
