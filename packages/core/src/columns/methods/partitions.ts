// The window functions that take several passes over a partition. Each pass is an ordinary window call, in an order of
// its own, and may read the results of those before it. So every engine has these functions, at the speed of its windows.
import type { Decimal } from 'decimal.js'
import { coalesced, literal } from '../../expression/build'
import type { Expression, SortKey } from '../../expression/expression'
import { arithmeticType } from '../../functions/arithmetic'
import { INT, mismatch } from '../../functions/declaration'
import { scaleOf } from '../../functions/exact'
import type { CalendarDate } from '../../schema/calendar'
import { decimalSchema, type Schema } from '../../schema/schema'
import type { Builder, Method, Methods } from '../builder'
import { choose } from '../cases'
import { Context, type Gathering } from '../context'
import { settled, TERM, type HasTerm } from '../term'
import type { Column, Nil, NullIn, Typed, Widened } from '../types'
import type { Reorder } from '../window-builder'
import { aggregateOf, gathered, overRows } from './aggregates'
import type { NumberColumn } from './numbers'
import { windowMethods } from './windows'

export interface BackwardFill {
  /** The first value that is not null, from this row on. */
  backwardFill<A>(this: Typed<A>): Column<A>
}

/** These need a window, and take no notice of its frame. */
export interface NumericWindowFunctions {
  /** This as a double or, for a null, the point on the line between the values around it, by row or by a column. Nulls at the ends stay. */
  interpolate<A>(
    this: Typed<A>,
    by?: Typed<number | bigint | Decimal | CalendarDate | Date | Nil>,
  ): NumberColumn<number | (A & Nil)>
  /**
   * This row's share, by weight, of an amount that is the same throughout its partition. The shares add up to the amount exactly.
   *
   * @example line.shipping.allocate(line.price).over('orderId')
   */
  allocate<A, W extends Typed<number | bigint | Decimal | Nil> | number>(
    this: Typed<A>,
    weight: W,
  ): Column<Widened<NonNullable<A>> | (A & Nil) | NullIn<W>>
}

/** Asks a verb's window for one call after another. */
class Passes {
  constructor(
    private readonly build: Builder,
    private readonly gathering: Gathering,
    private readonly context: Context,
  ) {}

  /** The result of a column's calls over whole partitions in some order, as a column that later passes may read. */
  over(reorder: Reorder, column: unknown): HasTerm {
    const add: Gathering['add'] = call => this.gathering.add(call, reorder)
    const gathering = { ...this.gathering, mayBeEmpty: false, add, results: new Map() }
    return settled(new Context(this.context.call, { gathering }).resolve(this.build.term(column)))
  }

  /** Each row's place in some order, which has no ties and so can be turned round. */
  places(reorder: Reorder = own => own): HasTerm {
    return this.over(
      reorder,
      overRows(this.build, false, [], () => () => ({ kind: 'ranking', name: 'rowNumber', schema: INT })),
    )
  }

  by(column: HasTerm, descending: boolean): SortKey {
    return { expression: this.context.resolve(column[TERM]), descending, nullsFirst: false }
  }

  /** The nearest value that is not null, at or before each place, or at or after it. */
  nearest(side: 'before' | 'after', places: HasTerm, column: HasTerm): HasTerm {
    return this.over(() => [this.by(places, side === 'after')], windowMethods.forwardFill(this.build, column))
  }
}

const inPasses = (
  build: Builder,
  operands: readonly unknown[],
  compute: (passes: Passes, operands: readonly Expression[]) => HasTerm | string,
): HasTerm =>
  gathered(build, false, operands, gathering => (resolved, context) => {
    const column = compute(new Passes(build, gathering, context), resolved)
    return typeof column === 'string' ? column : context.resolve(column[TERM])
  })

const isPresent = (build: Builder, column: HasTerm): HasTerm => build.call('not', [build.call('isNull', [column])])

const backwardFill: Method = (build, self) =>
  inPasses(build, [self], (passes, [value]) => passes.nearest('after', passes.places(), settled(value!)))

const TIME_STEPS: Partial<Record<Schema['kind'], string>> = { date: 'day', timestamp: 'millisecond' }

const interpolate: Method = (build, self, by?: unknown) =>
  inPasses(build, by === undefined ? [self] : [self, by], (passes, [value, axis]) => {
    const unit = axis && TIME_STEPS[axis.schema.kind]
    if (!arithmeticType(value!.schema)) return mismatch('a number', [value!.schema])
    if (axis && !unit && !arithmeticType(axis.schema))
      return mismatch('a number, a date or a timestamp to go by', [axis.schema])
    const y = build.asDouble(settled(value!))
    const places = passes.places()
    const x = axis ? settled(axis) : places
    const known = (column: HasTerm, other: HasTerm): HasTerm =>
      build.call('nullUnless', [column, isPresent(build, other)])
    const [[x0, y0], [x1, y1]] = (['before', 'after'] as const).map(side =>
      [known(x, y), known(y, x)].map(column => passes.nearest(side, places, column)),
    ) as [HasTerm[], HasTerm[]]
    const fromStart = (to: unknown): HasTerm =>
      unit ? build.call('timeDiff', [to, x0], { unit }) : build.asDouble(build.call('sub', [to, x0]))
    const share = choose(build, [[build.call('eq', [x0, x1]), 0]], build.call('div', [fromStart(x), fromStart(x1)]))
    const onLine = build.call('add', [y0, build.call('mul', [build.call('sub', [y1, y0]), share])])
    return build.unified([y, onLine], coalesced)
  })

/** What a weight that is a double is rounded to, so that the shares can be exact. */
const EXACT_WEIGHT = decimalSchema(33, 15)

/** Each row gets its share rounded down, and the units that are left go to the rows with the largest remainders. */
const allocate: Method = (build, self, by: unknown) =>
  inPasses(build, [self, by], (passes, [whole, given]) => {
    const [type, weightType] = [arithmeticType(whole!.schema), arithmeticType(given!.schema)]
    if (!type || !weightType) return mismatch('two numbers', [whole!.schema, given!.schema])
    if (type.kind === 'double')
      return `${mismatch('an amount that has a smallest unit', [whole!.schema])}: cast it first, as with castOrFail(decimal(18, 2))`
    const castTo = (target: Schema, column: HasTerm): HasTerm =>
      build.combine([column], build.calling('castOrFail', { target }))
    const amount = settled(whole!)
    const weight = weightType.kind === 'double' ? castTo(EXACT_WEIGHT, settled(given!)) : settled(given!)

    const counted = whole!.schema.nullable ? build.call('nullUnless', [weight, isPresent(build, amount)]) : weight
    const total = passes.over(() => [], aggregateOf(build, 'sum', [counted], undefined))
    const highest = passes.over(() => [], aggregateOf(build, 'max', [amount], undefined))
    const [share, remainder] = ['share', 'remainder'].map(part =>
      build.call('proportion', [amount, weight, total, highest], { part }),
    ) as [HasTerm, HasTerm]

    const byRemainder: Reorder = own => [passes.by(remainder, true), ...own]
    const shared = passes.over(byRemainder, aggregateOf(build, 'sum', [share], undefined))
    const scale = scaleOf(type)
    const exactly = (name: 'add' | 'sub' | 'mul', ...operands: unknown[]): HasTerm =>
      build.call(name, operands, type.kind === 'decimal' ? { scale } : {})
    const units = (count: number): unknown =>
      type.kind === 'decimal' ? settled(literal(BigInt(count), decimalSchema(Math.max(scale, 1), scale))) : count
    const left = build.call('abs', [exactly('sub', amount, shared)])
    const getsOne = build.call('lte', [exactly('mul', passes.places(byRemainder), units(1)), left])
    const unit = choose(build, [[build.call('lt', [amount, 0]), units(-1)]], units(1))
    return castTo(type, exactly('add', share, choose(build, [[getsOne, unit]], units(0))))
  })

export const partitionMethods = { backwardFill, interpolate, allocate } satisfies Methods<
  BackwardFill & NumericWindowFunctions
>
