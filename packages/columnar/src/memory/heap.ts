// This folder is JavaScript's side of the WebAssembly memory that all an engine's threads share. Everything in that
// memory is allocated in a region (`region.ts`), which is freed as a whole by its owners (`owner.ts`) and counts
// against an operator's reservation (`reservation.ts`).
import { explainReservation } from '@twinframe/core/memory/limits'
import type { Address, Kernels, Region as RegionAddress, Span } from '../generated/kernels'
import { compile } from '../generated/wasm/columnar'
import type { Copy } from '../threads/copy'
import { importsFor, isFault, kernelsOf } from '../threads/instance'
import type { MemoryAccess } from '../threads/task-memory'
import { unsigned } from './address'

type ViewType<View> = new (buffer: ArrayBuffer, offset: number, length: number) => View

const PAGE = 2 ** 16
const INITIAL_PAGES = 16

/** WebAssembly's 4 GiB, less a page so that the end of memory has an address. */
export const ADDRESSABLE_BYTES = 2 ** 32 - 2 ** 16

let compiled: Promise<WebAssembly.Module> | undefined

/** An engine's memory, and this thread's kernels over it. */
export class Heap {
  /** Regions that were freed while a dead worker held the allocator's lock. */
  private readonly unfreed: RegionAddress[] = []

  readonly memory: WebAssembly.Memory
  readonly kernels: Kernels
  readonly copy: Copy

  constructor({ memory, kernels, copy }: MemoryAccess) {
    this.memory = memory
    this.kernels = kernels
    this.copy = copy
  }

  /** This runs as a query ends, in whatever way, so it never throws. */
  freeRegion(region: RegionAddress): void {
    this.unfreed.push(region)
    this.freeWaiting()
  }

  /** Makes the allocator usable again, if a worker that has died held its lock. */
  recoverFrom(thread: number): void {
    this.kernels.recoverFrom(thread)
    this.freeWaiting()
  }

  /** The memory is shared, so a view stays good when it grows. */
  view<View>(Type: ViewType<View>, address: Address, length: number): View {
    return new Type(this.memory.buffer, address >>> 0, length)
  }

  write(address: Address, { buffer, byteOffset, byteLength }: ArrayBufferView): void {
    this.copy(this.view(Uint8Array, address, byteLength), new Uint8Array(buffer, byteOffset, byteLength))
  }

  /** Where a span's values are now. */
  dataOf(span: Span): Address {
    return unsigned(this.kernels.dataOf(span))
  }

  /** Regions go in order, since a later one may hold the reservation that an earlier one counts against. */
  private freeWaiting(): void {
    try {
      for (; this.unfreed.length > 0; this.unfreed.shift()) this.kernels.freeRegion(this.unfreed[0]!)
    } catch (thrown) {
      if (!isFault(thrown)) throw thrown
    }
  }
}

/** The heap on the engine's own thread, which makes it, and has what a worker needs to share it. */
export class EngineHeap extends Heap {
  private constructor(
    readonly module: WebAssembly.Module,
    access: MemoryAccess,
  ) {
    super(access)
  }

  static async create(limit: number, copy: Copy): Promise<EngineHeap> {
    const module = await (compiled ??= compile())
    try {
      const memory = new WebAssembly.Memory({ initial: INITIAL_PAGES, maximum: ADDRESSABLE_BYTES / PAGE, shared: true })
      const kernels = kernelsOf(await WebAssembly.instantiate(module, importsFor(memory)))
      kernels.initialiseHeap(limit)
      return new EngineHeap(module, { memory, kernels, copy })
    } catch (thrown) {
      throw explainReservation(thrown, 'the columnar engine')
    }
  }
}
