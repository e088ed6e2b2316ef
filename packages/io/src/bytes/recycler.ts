const ALIGNMENT = 16
const HEADROOM = 1.25
const MAX_KEPT_BYTES = 2 ** 27

/**
 * Hands out bytes, and the same ones again after `recycle`. A fresh buffer costs more than decoding into it does: the
 * system must map its pages, and V8 collects garbage after every few dozen megabytes of them.
 */
export class Recycler {
  private kept = new Uint8Array(0)
  private taken = 0

  /** Aligned for any typed array, and holding whatever was there before. */
  take(size: number): Uint8Array {
    const start = this.taken
    this.taken += Math.ceil(size / ALIGNMENT) * ALIGNMENT
    return this.taken <= this.kept.length ? this.kept.subarray(start, start + size) : new Uint8Array(size)
  }

  copy(buffer: ArrayBuffer, address: number, size: number): Uint8Array {
    const bytes = this.take(size)
    bytes.set(new Uint8Array(buffer, address, size))
    return bytes
  }

  /** All that has been taken may now be overwritten. */
  recycle(): void {
    if (Math.min(this.taken, MAX_KEPT_BYTES) > this.kept.length)
      this.kept = new Uint8Array(Math.min(Math.ceil(this.taken * HEADROOM), MAX_KEPT_BYTES))
    this.taken = 0
  }
}
