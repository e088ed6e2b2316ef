import { Measurement } from '../../../src/compute/tables/tighten'
import { Storage } from '../../../src/generated/kernels'
import { EngineHeap } from '../../../src/memory/heap'
import { Owner } from '../../../src/memory/owner'
import { INT128 } from '../../../src/storage/bounds'
import { copyWith } from '../../../src/threads/copy'

const ROWS = 39

test.each([
  ['32-bit integers', Storage.Int32, (values: number[]) => Int32Array.from(values)],
  ['64-bit integers', Storage.Int64, (values: number[]) => BigInt64Array.from(values, BigInt)],
  ['doubles', Storage.Double, (values: number[]) => Float64Array.from(values)],
])('finds the bounds of %s wherever they lie, and not under a null', async (_, storage, arrayOf) => {
  const heap = await EngineHeap.create(2 ** 24, copyWith(undefined))
  const region = new Owner(heap).createRegion()
  const [span, mask] = [region.span(storage, ROWS + 1), region.span(Storage.Byte, ROWS)]
  const boundsOf = (values: number[], validity?: number[]) => {
    const measurement = new Measurement(heap, region)
    heap.write(heap.dataOf(span), arrayOf([...values, 1000]))
    if (validity) heap.write(heap.dataOf(mask), Uint8Array.from(validity))
    heap.kernels.measure(region.rows(ROWS), span, validity ? mask : 0, measurement.address)
    return measurement.within(INT128)
  }
  const filled = (value: number) => Array<number>(ROWS).fill(value)
  for (let row = 0; row < ROWS; row++) {
    const values = filled(5)
      .with(row, -7)
      .with((row + 11) % ROWS, 9)
    expect(boundsOf(values)).toEqual({ min: -7n, max: 9n })
    expect(boundsOf(values, filled(1).with(row, 0))).toEqual({ min: 5n, max: 9n })
    expect(boundsOf(values, filled(0).with(row, 1))).toEqual({ min: -7n, max: -7n })
  }
  expect(boundsOf(filled(5), filled(0))).toBeUndefined()
})
