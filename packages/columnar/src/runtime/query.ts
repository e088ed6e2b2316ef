import type { BatchOptions } from '@twinframe/core/engine/computation-engine'
import type { Origin } from '@twinframe/core/errors'
import type { Disk } from '../memory/disk'
import type { Heap } from '../memory/heap'
import { type Owned, Owner, type Tenant } from '../memory/owner'
import type { Region } from '../memory/region'
import { Reservation } from '../memory/reservation'
import { regionsOf, type Table } from '../storage/table'
import type { Platform } from '../threads/platform'
import type { Pool } from '../threads/pool'
import { TURN_MILLISECONDS, type WorkQueue } from '../threads/queue'
import type { Profile } from './profile'
import type { Settings } from './settings'
import { PendingWrites } from './writes'

/** The share of the memory that may be on its way to disk. */
const PENDING_SHARE = 1 / 16

/** What an engine lends to each of its queries. */
export interface Machine {
  readonly heap: Heap
  readonly pool: Pool
  readonly queue: WorkQueue
  readonly platform: Platform
  readonly settings: Settings
  /** Without it, nothing spills. */
  readonly disk?: Disk
}

/** Whose work something is, for messages and for profiles. */
export interface Operator {
  readonly kind: string
  readonly origin: Origin
  /** All the calls whose work it does, if there may be several. */
  readonly origins?: readonly Origin[]
}

/** One run of a plan. Whatever memory its owners still hold when it ends is freed. */
export class Query implements Tenant {
  readonly heap: Heap
  readonly settings: Settings
  /** The operators that have taken memory so far. */
  readonly reservations = new Map<Operator, Reservation>()
  /** The rows that have come from sources so far. */
  rowsRead = 0
  /** How much of the file that is being streamed has been read, if it says. */
  streamFraction?: number
  /** The bytes that each operator has written to disk, and all of them together. */
  readonly spilled = new Map<Operator, number>()
  bytesSpilled = 0
  readonly writes: PendingWrites
  /** For an operator that is at work on a group too large for memory, that group's key, which its errors show. */
  readonly largeGroups = new Map<Operator, string>()
  /** It counts up for as long as the query is getting on. */
  activity = 0
  readonly owners = new Set<Owner>()
  readonly dependents = new WeakMap<Region, Owner>()
  /** Holds the reservations, and so is released last. */
  private readonly ledger: Owner
  private readonly memos = new WeakMap<object, Map<unknown, unknown>>()
  private turnEnd = performance.now() + TURN_MILLISECONDS

  constructor(
    readonly machine: Machine,
    /** The signal is the query's own, and has not been aborted yet. */
    readonly options: BatchOptions,
    public operator: Operator,
    readonly profile?: Profile,
  ) {
    this.heap = machine.heap
    this.settings = machine.settings
    this.writes = new PendingWrites(PENDING_SHARE * this.settings.memoryLimit)
    this.ledger = new Owner(this.heap)
    options.signal?.addEventListener('abort', () => (this.turnEnd = -Infinity))
  }

  /** The current operator's, which the regions that are made now count against. */
  get reservation(): Reservation {
    const { reservations, operator } = this
    if (!reservations.has(operator))
      reservations.set(operator, new Reservation(this.remember(this, 'ledger', () => this.ledger.createRegion())))
    return reservations.get(operator)!
  }

  /** For what is small and must last until the query ends, such as the text of constants. */
  get region(): Region {
    return this.remember(this.operator, 'region', () => this.createOwner().createRegion())
  }

  /** Charges the work that follows to an operator. */
  enter(operator: Operator): void {
    this.operator = operator
    this.activity++
    this.profile?.enter(operator)
  }

  /** A wait that is no operator's work. */
  idle(waiting: Promise<unknown>): Promise<unknown> {
    return this.profile?.idle(waiting) ?? waiting
  }

  createOwner(): Owner {
    return new Owner(this.heap, this)
  }

  /** The table with a new owner, which holds just the regions that its columns name. */
  own(table: Table): Owned<Table> {
    return { ...table, owner: this.createOwner().hold([...table.columns.values()].flatMap(regionsOf)) }
  }

  /** The owner of what is derived from a region's contents, and so is of no use once that region is freed. */
  dependentOf(region: Region): Owner {
    if (!this.dependents.has(region)) this.dependents.set(region, this.createOwner())
    return this.dependents.get(region)!
  }

  /** The table with an owner that outlives the query. */
  handOver(table: Table): Owned<Table> {
    const regions = [...table.columns.values()].flatMap(regionsOf)
    for (const region of regions) this.heap.kernels.leaveReservation(region.address)
    return { ...table, owner: new Owner(this.heap).hold(regions) }
  }

  /** What is made once for the whole query, however many lanes ask for it. */
  remember<T>(subject: object, key: unknown, make: () => T): T {
    const memo = this.memos.get(subject) ?? new Map<unknown, unknown>()
    this.memos.set(subject, memo)
    if (!memo.has(key)) memo.set(key, make())
    return memo.get(key) as T
  }

  /** Whether it is time to `yieldToEventLoop`. A loop asks first, since awaiting costs more than asking. */
  get shouldYield(): boolean {
    return performance.now() >= this.turnEnd
  }

  report(fraction = this.streamFraction, rowsUnderWay = 0): void {
    const spilled = this.bytesSpilled > 0 && { spilled: this.bytesSpilled }
    this.options.onProgress?.({ stage: this.operator.kind, rows: this.rowsRead + rowsUnderWay, fraction, ...spilled })
  }

  countSpilled(bytes: number): void {
    const { operator, spilled } = this
    if (!spilled.has(operator)) this.settings.onSpill?.(operator.kind)
    spilled.set(operator, (spilled.get(operator) ?? 0) + bytes)
    this.bytesSpilled += bytes
  }

  /** Reports progress, gives the event loop a turn, and throws if the query has been cancelled. */
  async yieldToEventLoop(fraction?: number, rowsUnderWay?: number): Promise<void> {
    this.options.signal?.throwIfAborted()
    this.report(fraction, rowsUnderWay)
    await this.idle(this.machine.platform.yieldToEventLoop())
    this.options.signal?.throwIfAborted()
    this.turnEnd = performance.now() + TURN_MILLISECONDS
  }

  end(): void {
    for (const owner of this.owners) owner.release()
    this.ledger.release()
  }
}
