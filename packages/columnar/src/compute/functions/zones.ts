import { findZone, isFixedZone } from '@twinframe/core/functions/clock'
import { MILLISECONDS_PER_DAY } from '@twinframe/core/schema/value'
import { Storage, type Zone } from '../../generated/kernels'
import type { VectorBatch } from '../../runtime/vector-batch'
import { between, sumBounds } from '../../storage/bounds'
import { integerConstant } from '../vectors/constants'
import { Exact, exact } from '../vectors/exact'
import { constantStrings } from './text'

export const OFFSETS = between(-MILLISECONDS_PER_DAY, MILLISECONDS_PER_DAY)

/** The clocks of a time zone. A fixed offset takes only arithmetic, and any other zone a table of its transitions. */
export class Clocks {
  private readonly fixedOffset?: Exact

  constructor(
    private readonly batch: VectorBatch,
    private readonly name: string,
  ) {
    if (isFixedZone(name)) this.fixedOffset = exact(batch, integerConstant(batch.program, findZone(name)!(0)))
  }

  /** How many milliseconds they are ahead of UTC. */
  offsetAt(instants: Exact): Exact {
    const { batch, fixedOffset } = this
    if (fixedOffset) return fixedOffset
    const offsets = batch.produce(Storage.Int32, 'zoneOffsets', batch.rows, this.zone, instants.spanIn(Storage.Int64))
    return new Exact(batch, Storage.Int32, offsets, OFFSETS)
  }

  /** When they show a time: the earlier of two instants, and past the gap if they skip it. */
  instantAt(wallClocks: Exact): Exact {
    const { batch, fixedOffset } = this
    if (fixedOffset) return wallClocks.minus(fixedOffset)
    const times = wallClocks.spanIn(Storage.Int64)
    const instants = batch.produce(Storage.Int64, 'instantsInZone', batch.rows, this.zone, times)
    return new Exact(batch, Storage.Int64, instants, sumBounds(wallClocks.bounds, OFFSETS))
  }

  /** When a unit of time began, given its start on these clocks, and the offset at some instant within it. */
  beginning(starts: Exact, offsets: Exact, isOfDays: boolean): Exact {
    const { batch, fixedOffset } = this
    if (fixedOffset) return starts.minus(fixedOffset)
    const spans = [starts.spanIn(Storage.Int64), offsets.spanIn(Storage.Int32)] as const
    const instants = batch.produce(Storage.Int64, 'startsInZone', batch.rows, this.zone, ...spans, Number(!isOfDays))
    return new Exact(batch, Storage.Int64, instants, sumBounds(starts.bounds, OFFSETS))
  }

  private get zone(): Zone {
    const { batch, name } = this
    const { program } = batch
    return program.remember(`zone ${name}`, () =>
      program.heap.kernels.newZone(program.region.address, constantStrings(batch, [name])),
    )
  }
}
