// An array is sent as its shape, and then its elements as a row's values are. Each box is four bytes.
//
//   │ dimensions │ has nulls │ element type │ length │ lower bound │ … for each dimension │ size │ element │ …
import { counted } from '@twinframe/core/counts'
import type { ColumnData } from '@twinframe/core/engine/batch'
import { withNulls } from '@twinframe/io/table/rows'
import { SIZE_BYTES, validityOf, type Decoder, type Refusals } from './binary'

const [HEADER_BYTES, DIMENSION_BYTES] = [12, 8]

/** Gives arrays that are nested `depth` deep. Lower bounds are dropped, so every array counts from 0. */
export const arrayDecoder =
  (decodeElements: Decoder, depth: number): Decoder =>
  ({ bytes, view, starts, sizes }, refuse) => {
    const levels = Array.from({ length: depth }, () => [0])
    const [elementStarts, elementSizes, owners]: [number[], number[], number[]] = [[], [], []]
    for (let row = 0; row < starts.length; row++) {
      const dimensions = sizes[row]! < 0 ? 0 : view.getInt32(starts[row]!)
      if (dimensions !== depth) {
        const found = `an array of ${counted(dimensions, 'dimension')}`
        if (dimensions > 0) refuse.value(row, found, 'give a schema with a t.array for each dimension')
        levels[0]!.push(levels[0]!.at(-1)!)
        continue
      }
      let [at, count] = [starts[row]! + HEADER_BYTES, 1]
      for (const offsets of levels) {
        const length = view.getInt32(at)
        for (let list = 0; list < count; list++) offsets.push(offsets.at(-1)! + length)
        count *= length
        at += DIMENSION_BYTES
      }
      for (; count > 0; count--) {
        const size = view.getInt32(at)
        elementStarts.push(at + SIZE_BYTES)
        elementSizes.push(size)
        owners.push(row)
        at += SIZE_BYTES + Math.max(size, 0)
      }
    }
    const cells = { bytes, view, starts: new Int32Array(elementStarts), sizes: new Int32Array(elementSizes) }
    const inOwners: Refusals = {
      value: (element, value, advice) => refuse.value(owners[element]!, value, advice),
      misfit: (element, thrown) => refuse.misfit(owners[element]!, thrown),
    }
    return levels.reduceRight<ColumnData>(
      (elements, offsets) => ({ layout: 'list', offsets: new Int32Array(offsets), elements }),
      withNulls(decodeElements(cells, inOwners), validityOf(cells)),
    )
  }
