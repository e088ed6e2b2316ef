const MOST_BYTES = 2 ** 25

/**
 * Keeps the first and last blocks of remote files, which readers look at several times: for a signature, a header or a
 * footer. Those that were used longest ago make room.
 */
export class EdgeCache {
  private readonly blocks = new Map<object, Uint8Array>()
  private bytes = 0

  get(key: object): Uint8Array | undefined {
    const block = this.blocks.get(key)
    if (block && this.blocks.delete(key)) this.blocks.set(key, block)
    return block
  }

  set(key: object, block: Uint8Array): void {
    this.bytes += block.length - (this.get(key)?.length ?? 0)
    this.blocks.set(key, block)
    for (const [oldest, { length }] of this.blocks) {
      if (this.bytes <= MOST_BYTES) break
      this.blocks.delete(oldest)
      this.bytes -= length
    }
  }
}
