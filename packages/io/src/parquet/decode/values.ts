// Gives a leaf's values their form. Those that a dictionary codes are converted once each.
import { ensure } from '../../bytes/file-error'
import { Uuid } from '../../generated/kernels'
import { Physical } from '../metadata'
import { MAX_COLUMN_BYTES, newVector, NOT_VALID, TOO_LARGE, type Decoder, type Vector } from './decoder'
import type { LeafData } from './leaf'
import { sectionFor } from './pages'
import type { Form, Leaf } from './split'

export interface Values extends Vector {
  /** Integers have 1, 4 or 8 bytes, and those of one byte have no sign. */
  readonly kind: 'integers' | 'fractions' | 'cells' | 'stored'
  /** No integer lies outside these. */
  readonly extent?: readonly [number, number]
  /** Whether a time lost digits. */
  readonly isCut?: boolean
}

type Convert = (decoder: Decoder, stored: Vector, leaf: Leaf) => Values

/** Few values, such as a dictionary's, are worth trying in single bytes. */
const FEW = 256

/** Spelled out, since V8 is slow to add fields to a spread, and this runs for each column of each split. */
const measured = ({ address, size, count }: Vector, extent?: Values['extent']): Values => ({
  address,
  size,
  count,
  kind: 'integers',
  extent,
})

const integers = (decoder: Decoder, stored: Vector): Values => {
  const [{ workspace }, { count }] = [decoder, stored]
  if (stored.size === 1) return measured(stored)
  const words = newVector(decoder, 4, stored.size === 8 ? count : 0)
  const values =
    stored.size === 8 && workspace.kernels.narrowLongs(stored.address, count, words.address) ? words : stored
  const ends = newVector(decoder, 8, 2).address
  workspace.kernels.findExtent(values.address, values.size, count, ends)
  const found = new Float64Array(workspace.buffer, ends, 2)
  const extent = [found[0]!, found[1]!] as const
  if (count > FEW || extent[0] < 0 || extent[1] > 255) return measured(values, extent)
  const bytes = newVector(decoder, 1, count)
  workspace.kernels.narrowWords(values.address, count, bytes.address)
  return measured(bytes, extent)
}

const unsigned: Convert = (decoder, stored) => {
  const signed = integers(decoder, stored)
  if (signed.extent![0] >= 0) return signed
  if (stored.size === 8) return { ...stored, kind: 'stored' }
  const longs = newVector(decoder, 8, stored.count)
  decoder.workspace.kernels.widenUnsigned(stored.address, stored.count, longs.address)
  return measured(longs, [0, 2 ** 32 - 1])
}

const DECIMAL_SIZES = [8, 16, 32]

const bigEndian: Convert = (decoder, { address, count }) => {
  for (const size of DECIMAL_SIZES) {
    const values = newVector(decoder, size, count)
    if (decoder.workspace.kernels.readBigEndian(address, count, size, values.address))
      return size === 8 ? integers(decoder, values) : { ...values, kind: 'stored' }
  }
  throw new Error('a decimal has more than 256 bits')
}

const milliseconds: Convert = (decoder, { address, size, count }, { form }) => {
  const [{ kernels }, times] = [decoder.workspace, newVector(decoder, 8, count)]
  const isCut = kernels.cutToMilliseconds(address, size, count, Number(form !== 'microseconds'), times.address) !== 0
  if (form === 'int96') kernels.addJulianDays(address, count, times.address)
  return { ...integers(decoder, times), isCut }
}

const uuids: Convert = (decoder, cells) => {
  const { at } = sectionFor(decoder, Uuid.Characters * cells.count)
  ensure(decoder.workspace.kernels.spellUuids(cells.address, cells.count, at), NOT_VALID)
  return { ...cells, kind: 'cells' }
}

/** The bytes of some cells end to end, and their offsets. */
export const joinCells = (decoder: Decoder, { address, count }: Vector): { offsets: Vector; bytes: Vector } => {
  const { kernels } = decoder.workspace
  const size = kernels.measureCells(address, count)
  ensure(size <= MAX_COLUMN_BYTES, TOO_LARGE)
  const [offsets, bytes] = [newVector(decoder, 4, count + 1), newVector(decoder, 1, size)]
  kernels.copyCells(address, count, offsets.address, bytes.address)
  return { offsets, bytes }
}

const asStored: Convert = (decoder, stored, { physical, width }) => {
  if (physical < Physical.ByteArray) return { ...stored, kind: 'stored' }
  const { bytes } = joinCells(decoder, stored)
  ensure(bytes.count === width * stored.count, NOT_VALID)
  return { address: bytes.address, size: width, count: stored.count, kind: 'stored' }
}

const unchanged =
  (kind: Values['kind']): Convert =>
  (_, stored) => ({ ...stored, kind })

const CONVERTERS: Readonly<Record<Form, Convert>> = {
  integer: integers,
  unsigned,
  bigEndian,
  microseconds: milliseconds,
  nanoseconds: milliseconds,
  int96: milliseconds,
  fraction: unchanged('fractions'),
  text: unchanged('cells'),
  bytes: unchanged('cells'),
  uuid: uuids,
  stored: asStored,
  levels: unchanged('stored'),
}

/** Values that have their form already are left alone. */
export const converted = (decoder: Decoder, leaf: Leaf, data: LeafData<Vector | Values>): LeafData<Values> => {
  const { levels, values, codes } = data
  return { levels, values: 'kind' in values ? values : CONVERTERS[leaf.form](decoder, values, leaf), codes }
}
