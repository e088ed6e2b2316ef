import { Storage } from '../../generated/kernels'
import type { Slots } from '../../keys/key-index'
import type { Address } from '../../memory/heap'
import type { Region } from '../../memory/region'
import type { Scope } from '../../program/scope'
import { type Span, widthOf } from '../../vectors/vector'
import { keep } from '../row-wise'
import { type Key, levelsOf, orderOver } from './levels'

interface Screening {
  /** The rows that may yet lead their groups. */
  readonly scope: Scope
  /** Adds the step that tells all lanes what this one's leaders now are, given the group of each of those rows. */
  readonly raise?: (ids: Span, leaders: Address) => void
}

/** Turns rows away by the leaders that any lane has found, before their groups are looked up or their columns read. */
export class Cutoffs {
  private address?: Address

  constructor(private readonly region: Region) {}

  screen(all: Scope, slots: Slots | undefined, keys: readonly Key[]): Screening {
    const [first] = slots ? levelsOf(all, keys) : []
    if (!slots || !first) return { scope: all }
    const { program } = all
    const cutoffs = (this.address ??= this.region.allocate(slots.count * widthOf(Storage.Int32), 0))
    const order = orderOver(program.region, [first], [first.vector.values])
    const scope = keep(all, all.produce(Storage.Byte, 'withinCutoffs', all.rows, slots.ofRows, order, cutoffs))
    const kept = scope.inheritSpan(Storage.Int32, slots.ofRows)
    return {
      scope,
      raise: (ids, leaders) => void program.call('raiseCutoffs', scope.rows, kept, ids, leaders, cutoffs),
    }
  }
}
