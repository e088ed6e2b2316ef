import { explainReservation } from '@twinframe/core/memory/limits'
import { ResourceError } from '@twinframe/core/errors'
import { Layout, PowerRange, type Kernels } from '../generated/kernels'
import { compile } from '../generated/wasm/io'

type Exports = Kernels & { readonly memory: WebAssembly.Memory }

const PAGE_BYTES = 65_536
/** A workspace that has grown beyond this is left to the collector, rather than kept for the next read. */
const MAX_KEPT_BYTES = 96 * 2 ** 20
/** A read needs a second one while it surveys its file. */
const MAX_SPARES = 2

const leadingBits = (exponent: number): bigint => {
  const scaled = exponent < 0 ? (1n << 512n) / 10n ** BigInt(-exponent) : (10n ** BigInt(exponent)) << 64n
  return scaled >> BigInt(scaled.toString(2).length - 64)
}

let compiled: Promise<WebAssembly.Module> | undefined
const spares: Workspace[] = []

/** The kernels with a memory of their own, which one reader at a time lays out as it likes. */
export class Workspace {
  private readonly base: number
  private top: number

  private constructor(readonly kernels: Exports) {
    this.top = this.base = kernels.firstFreeAddress()
    const powers = new BigUint64Array(this.buffer, kernels.powersOfTen(), PowerRange.Max - PowerRange.Min + 1)
    powers.forEach((_, index) => (powers[index] = leadingBits(PowerRange.Min + index)))
  }

  static async acquire(): Promise<Workspace> {
    const kept = spares.pop()
    if (kept) return kept
    compiled ??= compile()
    try {
      return new Workspace((await WebAssembly.instantiate(await compiled)).exports as unknown as Exports)
    } catch (thrown) {
      throw explainReservation(thrown, 'a file reader')
    }
  }

  /** Views of it last until the next allocation. */
  get buffer(): ArrayBuffer {
    return this.kernels.memory.buffer
  }

  /** The address of that many bytes, whose contents are whatever was there before. */
  allocate(size: number): number {
    const address = this.top
    const top = address + Math.ceil(size / 16) * 16 + Layout.Padding
    const missing = top - this.buffer.byteLength
    if (missing > 0) this.grow(missing)
    this.top = top
    return address
  }

  /**
   * The address of room for `before` bytes and then a copy of some others, which will be aligned as they are now. Shared
   * memory is otherwise copied a byte at a time.
   */
  allocateLike(bytes: Uint8Array, before = 0): number {
    return this.allocate(before + bytes.length + 8) + ((bytes.byteOffset - before) & 7)
  }

  /** The address of a copy of some bytes. */
  put(bytes: Uint8Array): number {
    const address = this.allocate(bytes.length)
    new Uint8Array(this.buffer).set(bytes, address)
    return address
  }

  /** Where some bytes lie, once they have been put here if they were elsewhere. */
  addressOf(bytes: Uint8Array): number {
    if (bytes.buffer === this.buffer) return bytes.byteOffset
    const address = this.allocateLike(bytes)
    new Uint8Array(this.buffer).set(bytes, address)
    return address
  }

  /** A view that lasts until the next allocation. */
  bytesAt(address: number, size: number): Uint8Array {
    return new Uint8Array(this.buffer, address, size)
  }

  /** Runs `work`, and frees what it allocated, leaving the contents. */
  briefly<T>(work: () => T): T {
    const { top } = this
    try {
      return work()
    } finally {
      this.top = top
    }
  }

  /** Frees the allocation at an address and all later ones, leaving their contents. */
  freeFrom(address: number): void {
    this.top = address
  }

  release(): void {
    this.freeFrom(this.base)
    if (this.buffer.byteLength <= MAX_KEPT_BYTES && spares.length < MAX_SPARES) spares.push(this)
  }

  private grow(bytes: number): void {
    try {
      this.kernels.memory.grow(Math.ceil(bytes / PAGE_BYTES))
    } catch (cause) {
      throw new ResourceError(`A file reader needs ${bytes} more bytes of WebAssembly memory, which it cannot get.`, {
        cause,
      })
    }
  }
}
