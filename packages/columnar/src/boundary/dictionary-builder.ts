import { wellFormed } from '@twinframe/core/schema/encode-scalar'
import type { Schema } from '@twinframe/core/schema/schema'
import { Storage } from '../generated/kernels'
import type { Query } from '../program/query'
import { flatColumn, type StoredColumn } from '../tables/table'
import { dictionaryEncoding, widthOf } from '../vectors/vector'
import { ColumnBuilder, type Destination, loadText } from './column-builder'
import type { HostLeaf } from './host-leaf'
import { rememberStrings } from './read'
import { textEncoder } from './text'

/** A dictionary of this many entries, in which nearly every row brought its own, is given up. */
const TRIAL_ENTRIES = 2 ** 16
const NEARLY_UNIQUE = 0.8
/** Well within what a `Map` can hold. */
const MOST_ENTRIES = 2 ** 21

/** Stores JavaScript's strings as codes, and falls back on plain text if they turn out not to repeat. */
export class DictionaryBuilder {
  private readonly entries: string[] = []
  private readonly codeOf = new Map<string, number>()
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
    const { codes, codeOf, length } = this
    const [strings, validity] = [leaf.values as string[], leaf.validity]
    for (let row = 0; row < count; row++)
      codes[length + row] = validity && !validity[row] ? 0 : (codeOf.get(strings[row]!) ?? this.add(strings[row]!))
    if (validity) this.validity!.set(validity.subarray(0, count), length)
    this.length += count
    const { length: size } = this.entries
    if (size > MOST_ENTRIES || (size > TRIAL_ENTRIES && size > NEARLY_UNIQUE * this.length)) this.giveUp()
  }

  finish(): StoredColumn {
    if (this.plain) return this.plain.finish()
    const { entries, query, codes, validity } = this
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

  /** Two strings that differ only in their lone surrogates are one entry. */
  private add(string: string): number {
    const entry = wellFormed(string)
    const code = (entry === string ? undefined : this.codeOf.get(entry)) ?? this.entries.push(entry) - 1
    this.codeOf.set(string, code)
    if (entry !== string) this.codeOf.set(entry, code)
    return code
  }

  private giveUp(): void {
    const { codes, validity, query } = this
    const entries = textEncoder(this.leaf)(this.entries, this.entries.length)
    this.plain = new ColumnBuilder(this.leaf, this.destination)
    this.plain.append({ layout: 'dictionary', codes, entries, validity }, this.length)
    query.heap.kernels.free(codes.byteOffset)
    if (validity) query.heap.kernels.free(validity.byteOffset)
  }
}
