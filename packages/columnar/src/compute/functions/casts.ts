import type { Call } from '@twinframe/core/expression/expression'
import type { castFunctions } from '@twinframe/core/functions/casts'
import { partsOf, storedAlike } from '@twinframe/core/functions/coercion'
import { conversion } from '@twinframe/core/functions/conversion'
import { operandSchema } from '@twinframe/core/functions/declaration'
import { scaleOf, tenTo } from '@twinframe/core/functions/exact'
import {
  elementOf,
  isExact,
  isFloating,
  type ArrayType,
  type MapType,
  type Schema,
  type StructType,
} from '@twinframe/core/schema/schema'
import { MILLISECONDS_PER_DAY } from '@twinframe/core/schema/value'
import { Arithmetic, Division, DoubleFunction, type Mask, Storage } from '../../generated/kernels'
import type { VectorBatch } from '../../runtime/vector-batch'
import { isWithin } from '../../storage/bounds'
import { boundsOf, fieldLeaves, leavesOf, widestEncoding } from '../../storage/leaves'
import { maskVector, type Vector } from '../../storage/vector'
import { mapElements } from '../lists/slots'
import { compare } from '../vectors/compare'
import { constant } from '../vectors/constants'
import { plain } from '../vectors/convert'
import { Exact, exact } from '../vectors/exact'
import { anyOf, both, either, isValid, not, nullUnless, without } from '../vectors/masks'
import { calculateDoubles, doubleConstant, mapDoubles, narrowed, roundDoubles } from './doubles'
import { failWhere } from './failure'
import type { Family, Implementation } from './implementation'
import { fromText, toText } from './text-casts'

interface Converted {
  readonly leaves: readonly Vector[]
  /** The rows that have no counterpart, if there can be any. It says nothing of a null. */
  readonly misfits?: Mask
}

type Converter = (batch: VectorBatch, leaves: readonly Vector[]) => Converted

type LeafConverter = (batch: VectorBatch, value: Vector) => { readonly result: Vector; readonly misfits?: Mask }

function fromExact(from: Schema, to: Schema): LeafConverter | undefined {
  if (to.kind === 'boolean') return (batch, value) => ({ result: maskVector(exact(batch, value).is('neq', 0)) })
  if (isFloating(to))
    return (batch, value) => ({ result: narrowed(batch, exact(batch, value).toDouble(scaleOf(from)), to) })
  if (!isExact(to)) return undefined
  const [digits, limit] = [scaleOf(to) - scaleOf(from), boundsOf(to)!]
  const rounding = to.kind === 'decimal' ? Division.HalfAwayFromZero : Division.TowardZero
  return (batch, value) => {
    const shifted = exact(batch, value).shifted(digits, rounding)
    return { result: shifted.within(limit).vector, misfits: shifted.beyond(limit) }
  }
}

/** With no more digits than this, a rounded double times its power of ten is within a half of the whole number. */
const DIGITS_IN_DOUBLE = 15

function wholeDoubles(batch: VectorBatch, value: Vector, to: Schema): Vector {
  if (to.kind !== 'decimal') return mapDoubles(batch, DoubleFunction.Truncate, value)
  const [rounded, unit] = [roundDoubles(batch, value, to.scale), doubleConstant(batch, tenTo(to.scale))]
  return roundDoubles(batch, calculateDoubles(batch, Arithmetic.Multiply, rounded, unit), 0)
}

function fromFloating(to: Schema): LeafConverter | undefined {
  if (to.kind === 'boolean')
    return (batch, value) => ({ result: maskVector(compare(batch, 'neq', value, doubleConstant(batch, 0))) })
  if (isFloating(to)) return (batch, value) => ({ result: narrowed(batch, value, to) })
  if (!isExact(to) || (to.kind === 'decimal' && to.precision > DIGITS_IN_DOUBLE)) return undefined
  const limit = boundsOf(to)!
  return (batch, value) => {
    const whole = wholeDoubles(batch, value, to)
    const values = batch.produce(Storage.Int64, 'convert', batch.rows, whole.values)
    const below = compare(batch, 'lt', whole, doubleConstant(batch, limit.min))
    const misfits = either(batch, below, compare(batch, 'gte', whole, doubleConstant(batch, limit.max + 1n)))
    return { result: new Exact(batch, Storage.Int64, values, limit).vector, misfits }
  }
}

function leafConverter(from: Schema, to: Schema): LeafConverter | undefined {
  if (isExact(from) || from.kind === 'boolean') return fromExact(from, to)
  if (isFloating(from)) return fromFloating(to)
  if (from.kind === 'date' && to.kind === 'timestamp')
    return (batch, value) => ({ result: exact(batch, value).times(MILLISECONDS_PER_DAY).vector })
  if (from.kind === 'timestamp' && to.kind === 'date')
    return (batch, value) => ({ result: exact(batch, value).over(MILLISECONDS_PER_DAY, Division.Floor).vector })
  if (from.kind === 'string' && to.kind === 'binary')
    return (batch, value) => ({ result: { ...plain(batch, value), constant: undefined } })
  return undefined
}

function structConverter(from: StructType, to: StructType): Converter | undefined {
  const converters = from.fields.map(({ schema }, index) => converter(schema, to.fields[index]!.schema))
  if (!converters.every(convert => convert !== undefined)) return undefined
  return (batch, leaves) => {
    const fields = converters.map((convert, index) => {
      const before = fieldLeaves(from, index, leaves)
      const [{ validity }, { leaves: after, misfits }] = [before[0]!, convert(batch, before)]
      const refusesNull = validity && from.fields[index]!.schema.nullable && !to.fields[index]!.schema.nullable
      const nulls = refusesNull ? without(batch, isValid(batch, leaves[0]!), validity) : undefined
      return { after, faults: [misfits && both(batch, misfits, validity), nulls] }
    })
    const faults = fields.flatMap(field => field.faults)
    return { leaves: [leaves[0]!, ...fields.flatMap(field => field.after)], misfits: anyOf(batch, faults) }
  }
}

function listConverter(from: Schema, to: Schema): Converter | undefined {
  const convert = converter(from, to)
  if (!convert) return undefined
  return (parent, [lists]) => ({
    leaves: [mapElements(parent, lists!, from, to, (batch, leaves) => convert(batch, leaves).leaves)],
  })
}

/** Whether every value of one type is, as it is stored, the same value of another. In a list, its width counts too. */
function isRelabelling(from: Schema, to: Schema, isPacked = false): boolean {
  if (isExact(from) && isExact(to)) {
    const isAsWide = !isPacked || widestEncoding(from).storage === widestEncoding(to).storage
    return isAsWide && scaleOf(from) === scaleOf(to) && isWithin(boundsOf(from)!, boundsOf(to)!)
  }
  if (from.kind !== to.kind) return from.kind === 'float' && to.kind === 'double'
  const targets = partsOf(to)
  return partsOf(from).every(
    (part, index) =>
      (targets[index]!.nullable || !part.nullable) &&
      isRelabelling(part, targets[index]!, isPacked || from.kind !== 'struct'),
  )
}

/** Nothing for a cast to or from text, or of lists that may hold a misfit. */
function converter(from: Schema, to: Schema): Converter | undefined {
  if (storedAlike(from, to) || isRelabelling(from, to)) return (_, leaves) => ({ leaves })
  if (from.kind === 'null')
    return batch => ({ leaves: leavesOf(to).map(leaf => constant(batch.program, leaf.schema, null)) })
  if (from.kind === 'struct') return structConverter(from, to as StructType)
  if (from.kind === 'array' || from.kind === 'map')
    return conversion(from, to)!.safe ? listConverter(elementOf(from), elementOf(to as ArrayType | MapType)) : undefined
  const convert = leafConverter(from, to)
  if (!convert) return undefined
  return (batch, [value]) => {
    const { result, misfits } = convert(batch, value!)
    return { leaves: [nullUnless(batch, result, value!.validity)], misfits }
  }
}

/** Nothing for a cast that is left to the host. */
function convert(batch: VectorBatch, call: Call, leaves: readonly Vector[]): Converted | undefined {
  const [from, to] = [operandSchema(call), call.schema]
  const direct = converter(from, to)
  if (direct) return direct(batch, leaves)
  const withText = to.kind === 'string' ? toText : from.kind === 'string' ? fromText : undefined
  const result = withText?.(batch, call, leaves[0]!)
  return result && { leaves: [result] }
}

const castOrFail: Implementation = (batch, call, operands) => {
  const converted = convert(batch, call, operands[0]!)
  failWhere(batch, call, operands, converted?.misfits)
  return converted?.leaves
}

export const castImplementations: Family<typeof castFunctions> = {
  cast: castOrFail,
  unsafeCast: (batch, call, [operand]) => {
    const converted = convert(batch, call, operand!)
    const fits = converted?.misfits && not(batch, converted.misfits)
    return converted?.leaves.map(leaf => nullUnless(batch, leaf, fits))
  },
  castOrFail,
}
