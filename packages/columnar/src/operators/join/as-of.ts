import { NO_ROW } from '../../compute/keys/key-index'
import { filled } from '../../compute/vectors/convert'
import type { Inequality } from '../../plan/nodes'
import { directionOf } from '../../plan/physical/inequalities'
import type { Query } from '../../runtime/query'
import { pickWithin, search, valuesAt } from '../sort/search'
import type { BuildSide } from './build-side'
import { comparable } from './comparable'
import type { Matcher } from './matcher'
import { BUILD_ROW, FIRST, sortSide } from './sorted-side'

/** Each key's rows are put in order from the furthest to the nearest, so the match is the last that qualifies. */
export async function matchNearest(query: Query, asOf: Inequality, build: BuildSide): Promise<Matcher> {
  const direction = directionOf(asOf)
  const { table, rangesOf } = await sortSide(query, build, [asOf], direction.descending)
  return {
    owner: table.owner,
    single(probe) {
      const time = comparable(probe, asOf, 'left')
      const ranges = rangesOf(probe, time.validity)
      const ends = search(probe, table.columns.get(FIRST)!, time.values, ranges, direction)
      return filled(probe, valuesAt(probe, table, [BUILD_ROW], pickWithin(probe, ends, -1, ranges))[0]!, NO_ROW)
    },
  }
}
