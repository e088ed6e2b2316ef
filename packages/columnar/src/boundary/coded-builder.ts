import type { DictionaryData } from '@twinframe/core/engine/batch'
import type { Schema } from '@twinframe/core/schema/schema'
import { Storage } from '../generated/kernels'
import { flatColumn, type StoredColumn } from '../tables/table'
import type { Encoding } from '../vectors/vector'
import type { LeafData } from './column-builder'
import type { HostLeaf } from './host-leaf'
import { textEncoder } from './text'
import { type Destination, loadEntries, loadValidity, storageOf } from './upload'

/** How lanes read codes, however narrowly a piece stores them. */
export const CODES: Encoding = { storage: Storage.Int32 }

/** Stores all the strings of a piece at once, as codes into its own dictionary. Plain strings are an entry each. */
export class CodedBuilder {
  private column?: StoredColumn

  constructor(
    private readonly leaf: Schema,
    private readonly destination: Destination,
  ) {}

  appendHost({ values, validity }: HostLeaf, count: number): void {
    this.append(textEncoder(this.leaf)(values as string[], count, validity), count)
  }

  append(data: LeafData, count: number): void {
    if (data.layout !== 'bytes' && data.layout !== 'dictionary') throw new Error('A source gave numbers for strings.')
    const { leaf, destination } = this
    const { region } = destination
    const { heap } = region
    const { validity } = data
    const given = data.layout === 'dictionary' ? data.codes.subarray(0, count) : undefined
    const Codes = given?.BYTES_PER_ELEMENT === 1 ? Uint8Array : Int32Array
    const codes = heap.view<DictionaryData['codes']>(Codes, region.allocate(count * Codes.BYTES_PER_ELEMENT), count)
    if (given) codes.set(given)
    else heap.kernels.countUp(count, 0, codes.byteOffset)
    // A code is looked up even under a null.
    if (given && validity) for (let row = 0; row < count; row++) codes[row]! *= validity[row]!

    const mask = leaf.nullable ? region.allocate(count) : undefined
    if (mask !== undefined) loadValidity(heap, validity, count, mask)
    this.column = {
      ...flatColumn({ storage: storageOf({ layout: 'fixed', values: codes }) }, codes.byteOffset, mask),
      readAs: CODES,
      pieceDictionary: data.layout === 'bytes' ? loadEntries(destination, data, count) : loadEntries(destination, data.entries),
    }
  }

  finish(): StoredColumn {
    return this.column!
  }
}
