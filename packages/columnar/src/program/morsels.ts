import type { Address } from '../memory/heap'
import type { Region } from '../memory/region'
import type { Table } from '../tables/table'
import { widthOf } from '../vectors/vector'

/** A table cut into runs of rows, in the form that the scan kernel reads. */
export class Morsels {
  readonly count: number = 0
  private readonly records: number[] = []

  constructor(table: Table, size: number) {
    let start = 0
    for (const [segment, rows] of table.segments.entries()) {
      const [addresses, widths]: [Address[], number[]] = [[], []]
      for (const { storage, values, validity } of table.columns.values()) {
        addresses.push(values[segment]!, ...(validity ? [validity[segment]!] : []))
        widths.push(widthOf(storage), ...(validity ? [1] : []))
      }
      for (let offset = 0; offset < rows; offset += size, this.count++) {
        this.records.push(Math.min(size, rows - offset), start + offset)
        for (let span = 0; span < widths.length; span++) this.records.push(addresses[span]! + offset * widths[span]!)
      }
      start += rows
    }
  }

  /** The kernel's `Morsels`, numbered from `first`, for some lanes to share. */
  share(region: Region, first: number, lanes: number): Address {
    return region.heap.kernels.newMorsels(region.address, region.words(this.records), this.count, first, lanes)
  }
}
