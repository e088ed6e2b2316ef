import type { FixedData, WideData } from '@twinframe/core/engine/batch'
import type { Schema } from '@twinframe/core/schema/schema'
import type { StoredColumn } from '../tables/table'
import { widestEncoding } from '../vectors/leaves'
import { ColumnBuilder, type LeafData } from './column-builder'
import type { HostLeaf } from './host-leaf'
import { type Destination, storageOf } from './upload'

/** Stores all the integers of a piece at once, as they came. Widening them is left to the lanes, and so to any thread. */
export class IntegerBuilder {
  private builder?: ColumnBuilder

  constructor(
    private readonly leaf: Schema,
    private readonly destination: Destination,
  ) {}

  appendHost(host: HostLeaf, count: number): void {
    this.builder = new ColumnBuilder(this.leaf, this.destination)
    this.builder.appendHost(host, count)
  }

  append(data: LeafData, count: number): void {
    this.builder = new ColumnBuilder(this.leaf, this.destination, { storage: storageOf(data as FixedData | WideData) })
    this.builder.append(data, count)
  }

  finish(): StoredColumn {
    return { ...this.builder!.finish(), readAs: widestEncoding(this.leaf) }
  }
}
