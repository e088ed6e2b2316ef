import { ensure } from '../bytes/file-error'
import type { Workspace } from '../bytes/workspace'

// A codec works on whole blocks, such as Parquet's pages. The bytes that it is given may lie in the workspace.

export interface Decompressor {
  /** Fills `size` bytes of the workspace from `target` on. It throws unless the block is valid and has just that size. */
  decompress(workspace: Workspace, block: Uint8Array, target: number, size: number): void
  /** The same while the event loop runs, for a large block that is not in the workspace. Nothing may use that meanwhile. */
  decompressAsync?(workspace: Workspace, block: Uint8Array, target: number, size: number): Promise<void>
}

export interface Codec extends Decompressor {
  /** The result lasts until the codec or the workspace is used again. Snappy and LZ4 have no levels. */
  compress(workspace: Workspace, bytes: Uint8Array, level?: number): Uint8Array
  /** The same while the event loop runs, for a codec that is slow even on small blocks. */
  compressAsync?(bytes: Uint8Array, level?: number): Promise<Uint8Array>
}

export const NOT_VALID = 'compressed data is not valid'
export const WRONG_SIZE = 'compressed data has the wrong size'

/** Copies what a library has decompressed into the workspace. */
export const deliver = (workspace: Workspace, contents: Uint8Array, target: number, size: number): void => {
  ensure(contents.length === size, WRONG_SIZE)
  workspace.bytesAt(target, size).set(contents)
}
