// The one rule for freeing memory: a region is freed when the last owner that holds it is released, and in no other way.
//
// A `Table`, a `Pipeline` or any other description of memory is only a view, and a function that takes one borrows it.
// `Owned<Table>` is the view with its owner. Whoever is given one must release it or pass it on, and may not read it
// afterwards. An owner that is forgotten, as they all are when a query fails, is released when its query ends.
import type { Heap } from './heap'
import { Region } from './region'
import type { Reservation } from './reservation'

/** A view of memory, with the owner that keeps all of that memory alive. */
export type Owned<View> = View & { readonly owner: Owner }

/** The query that an owner works for. */
export interface Tenant {
  /** Those of its owners that hold anything. */
  readonly owners: Set<Owner>
  /** What a region that is made now counts against. */
  readonly reservation: Reservation
  /** Owners to release when a region is freed. */
  readonly dependents: WeakMap<Region, Owner>
}

/** How many owners hold each region. One that has been freed is not here. */
const holders = new WeakMap<Region, number>()

/** Counted references to regions, which are given up together. */
export class Owner {
  private readonly regions = new Set<Region>()
  private readonly adopted: Owner[] = []
  private readonly closers: (() => void)[] = []

  /** Without a tenant, it outlives every query. */
  constructor(
    private readonly heap: Heap,
    private readonly tenant?: Tenant,
  ) {}

  createRegion(): Region {
    const region = new Region(this.heap, this.tenant?.reservation.address)
    holders.set(region, 0)
    this.hold([region])
    return region
  }

  /** Keeps regions alive, whatever becomes of their other owners. */
  hold(regions: Iterable<Region>): this {
    for (const region of regions) {
      const count = holders.get(region)
      if (count === undefined) throw new Error('A region is used after it was freed. This is a fault in twinframe.')
      if (this.regions.has(region)) continue
      holders.set(region, count + 1)
      this.regions.add(region)
      this.tenant?.owners.add(this)
    }
    return this
  }

  /** Takes other owners over, so that they are released when this one is. */
  adopt(...others: readonly Owner[]): this {
    this.adopted.push(...others)
    return this
  }

  /** For what is not a region, such as a spill file. */
  onRelease(close: () => void): this {
    this.closers.push(close)
    this.tenant?.owners.add(this)
    return this
  }

  /** Releasing it again does nothing. */
  release(): void {
    const pending: Owner[] = [this]
    for (let owner = pending.pop(); owner; owner = pending.pop()) {
      for (const other of owner.adopted.splice(0)) pending.push(other)
      owner.letGo()
    }
  }

  private letGo(): void {
    const regions = [...this.regions]
    this.regions.clear()
    this.tenant?.owners.delete(this)
    for (const close of this.closers.splice(0)) close()
    for (const region of regions) {
      const count = holders.get(region)! - 1
      holders.set(region, count)
      if (count > 0) continue
      holders.delete(region)
      this.heap.freeRegion(region.address)
      this.tenant?.dependents.get(region)?.release()
    }
  }
}
