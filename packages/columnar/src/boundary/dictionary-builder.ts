import type { Schema } from '@twinframe/core/schema/schema'
import { Storage } from '../generated/kernels'
import type { Query } from '../program/query'
import { flatColumn, type StoredColumn } from '../tables/table'
import { dictionaryEncoding, widthOf } from '../vectors/vector'
import { ColumnBuilder, type Destination, loadText } from './column-builder'
import type { HostLeaf } from './host-leaf'
import { rememberStrings } from './read'
import { StringCoder } from './string-coder'
import { textEncoder } from './text'

/** A dictionary of this many entries, in which nearly every row brought its own, is given up. */
const TRIAL_ENTRIES = 2 ** 16
const NEARLY_UNIQUE = 0.8
/** Well within what a `Map` can hold. */
const MOST_ENTRIES = 2 ** 21

/** Stores JavaScript's strings as codes, and falls back on plain text if they turn out not to repeat. */
export class DictionaryBuilder {
  private readonly coder = new StringCoder()
  private readonly codes: Int32Array
  private readonly validity?: Uint8Array
  private length = 0
  private plain?: ColumnBuilder

  constructor(
    private readonly query: Query,
    private readonly leaf: Schema,
    private readonly destination: Destination,
  ) {
    const { region, capacity } = destination
    this.codes = query.heap.view(Int32Array, region.allocate(capacity * widthOf(Storage.Int32)), capacity)
    this.validity = leaf.nullable ? query.heap.view(Uint8Array, region.allocate(capacity), capacity) : undefined
  }

  appendHost(leaf: HostLeaf, count: number): void {
    if (this.plain) return this.plain.appendHost(leaf, count)
    const { values, validity } = leaf
    this.coder.encode(values as string[], validity, this.codes.subarray(this.length, this.length + count))
    if (validity) this.validity!.set(validity.subarray(0, count), this.length)
    this.length += count
    const size = this.coder.entries.length
    if (size > MOST_ENTRIES || (size > TRIAL_ENTRIES && size > NEARLY_UNIQUE * this.length)) this.giveUp()
  }

  finish(): StoredColumn {
    if (this.plain) return this.plain.finish()
    const { query, codes, validity } = this
    const { entries } = this.coder
    const views = query.region.allocate((entries.length + 1) * widthOf(Storage.Text), 0)
    if (entries.length > 0)
      loadText(
        query.heap,
        textEncoder(this.leaf)(entries, entries.length),
        entries.length,
        this.destination.text,
        views,
      )
    const dictionary = { size: entries.length, entries: views }
    rememberStrings(dictionary, entries)
    return flatColumn(
      dictionaryEncoding(dictionary),
      codes.byteOffset,
      validity?.includes(0) ? validity.byteOffset : undefined,
    )
  }

  private giveUp(): void {
    const { codes, validity, query } = this
    const entries = textEncoder(this.leaf)(this.coder.entries, this.coder.entries.length)
    this.plain = new ColumnBuilder(this.leaf, this.destination)
    this.plain.append({ layout: 'dictionary', codes, entries, validity }, this.length)
    query.heap.kernels.free(codes.byteOffset)
    if (validity) query.heap.kernels.free(validity.byteOffset)
  }
}
