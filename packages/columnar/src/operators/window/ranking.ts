import type { RankingCall } from '@twinframe/core/expression/expression'
import { Arithmetic, Storage } from '../../generated/kernels'
import { repeated } from '../../vectors/constants'
import { stored } from '../../vectors/convert'
import type { Span, Vector } from '../../vectors/vector'
import { MOST_PLACES, placeVector } from '../sort/search'
import { calculate, type Frames } from './frames'

export function ranking({ name, buckets }: RankingCall, frames: Frames, rows: number): Vector {
  const { scope, partition } = frames
  const { program } = scope
  const whole = (values: Span): Vector => placeVector(values, rows)
  const count = (places: Span, more = 0): Span => {
    const distances = calculate(scope, Arithmetic.Subtract, Storage.Int32, places, partition.starts)
    return calculate(scope, Arithmetic.Add, Storage.Int32, distances, repeated(program, Storage.Int32, more))
  }
  const share = (part: Span, total: Span): Vector => {
    const [dividend, divisor] = [part, total].map(span => stored(scope, whole(span), Storage.Double).values)
    return { storage: Storage.Double, values: calculate(scope, Arithmetic.Divide, Storage.Double, dividend!, divisor!) }
  }
  switch (name) {
    case 'rowNumber':
      return whole(count(frames.places, 1))
    case 'rank':
      return whole(count(frames.ties.starts, 1))
    case 'denseRank':
      return whole(scope.produce(Storage.Int32, 'denseRanks', program.scan, frames.marks, program.region.rows()))
    case 'cumeDist':
      return share(count(frames.ties.ends), count(partition.ends))
    case 'percentRank': {
      // The rows besides this one, but at least one, so that a row on its own has the rank 0.
      const limits = [repeated(program, Storage.Int32, 1), repeated(program, Storage.Int32, MOST_PLACES)] as const
      const others = scope.produce(Storage.Int32, 'moveWithin', scope.rows, count(partition.ends), -1, ...limits)
      return share(count(frames.ties.starts), others)
    }
    case 'ntile': {
      const tiles = Math.min(buckets!, MOST_PLACES)
      return whole(scope.produce(Storage.Int32, 'ntiles', program.scan, partition.starts, partition.ends, tiles))
    }
  }
}
