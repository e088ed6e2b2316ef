// Makes columns of the cells that the kernels have filled, from the rows down to the leaves.
import type { ColumnData, StructData } from '@twinframe/core/engine/batch'
import { elementOf, isNumber, type ArrayType, type MapType, type Schema } from '@twinframe/core/schema/schema'
import type { Value } from '@twinframe/core/schema/value'
import { bytesOf } from '../bytes/sequence'
import type { Workspace } from '../bytes/workspace'
import { cellAt, Cells, type Keep } from '../cells/cells'
import { draftOf, readStrings } from '../cells/drafts'
import { Layout, Status } from '../generated/kernels'
import { placesIn, type Place } from '../table/readings'
import { typedColumn } from '../table/typed'
import type { LoneValues } from './lone-values'
import type { Walk } from './walk'

/** The cells at one place, for all the rows of a split. */
export interface Slots {
  readonly cells: number
  readonly count: number
  /** How many are missing because the record that they belong to is, and which. */
  readonly absent: number
  readonly isAbsent?: (slot: number) => boolean
  readonly rowOf: (slot: number) => number
}

/** Short rows can have a great many columns, nearly all of them null. A split with more slots is read in smaller parts. */
const MAX_SLOTS = 2 ** 23
const NO_COLUMN: ColumnData = { layout: 'values', values: [] }

/** The list that an element belongs to. */
const listOf = (offsets: Int32Array, element: number): number => {
  let [low, high] = [0, offsets.length - 1]
  while (high - low > 1) {
    const middle = (low + high) >> 1
    if (offsets[middle]! <= element) low = middle
    else high = middle
  }
  return low
}

export class ColumnBuilder {
  private readonly workspace: Workspace
  private slotsUsed = 0

  constructor(
    private readonly walk: Walk,
    private readonly lone: LoneValues,
    private readonly keep: Keep,
  ) {
    this.workspace = walk.workspace
  }

  /** Whether the split has too many slots, so that its columns are not whole. */
  get isOverrun(): boolean {
    return this.slotsUsed > MAX_SLOTS
  }

  column(slots: Slots, place: Place): ColumnData {
    const { schema } = place
    this.slotsUsed += slots.count
    if (this.isOverrun) return NO_COLUMN
    const mark = this.workspace.allocate(0)
    try {
      if (schema.kind === 'struct') return this.record(slots, schema, placesIn(place))
      if (schema.kind === 'array' || schema.kind === 'map') return this.list(slots, schema, place)
      const cells = new Cells(this.workspace, slots.count, this.keep, slots.cells)
      cells.count = slots.count
      return schema.kind === 'string' ? this.text(slots, cells, place) : this.scalars(slots, cells, place)
    } finally {
      this.workspace.freeFrom(mark)
    }
  }

  record(slots: Slots, schema: Schema, places: readonly Place[]): StructData & { fields: ColumnData[] } {
    const { validity, missing } = this.presence(slots, schema)
    const isAbsent = (slot: number): boolean => this.isMissing(slots, slot)
    const cells = this.workspace.allocate(slots.count * Layout.CellBytes)
    const fields = places.map((place, field) => {
      this.workspace.kernels.gatherFields(slots.cells, slots.count, field, cells)
      return this.column({ ...slots, cells, absent: missing, isAbsent }, place)
    })
    return { layout: 'struct', fields, validity }
  }

  private list(slots: Slots, schema: Schema<ArrayType | MapType>, place: Place): ColumnData {
    const { workspace } = this
    const { validity } = this.presence(slots, schema)
    const address = workspace.allocate((slots.count + 1) * 4)
    const count = workspace.kernels.measureLists(slots.cells, slots.count, address)
    const offsets = this.keep(new Int32Array(workspace.buffer, address, slots.count + 1))
    const cells = workspace.allocate(count * Layout.CellBytes)
    workspace.kernels.gatherElements(slots.cells, slots.count, cells)
    const inner: Slots = { cells, count, absent: 0, rowOf: element => slots.rowOf(listOf(offsets, element)) }
    const places = placesIn(place)
    const elements =
      schema.kind === 'map' ? this.record(inner, elementOf(schema), places) : this.column(inner, places[0]!)
    return { layout: 'list', offsets, elements, validity }
  }

  private text(slots: Slots, cells: Cells, place: Place): ColumnData {
    const { workspace } = this
    const unquotedFrom = (slot: number): number => workspace.kernels.findCell(slots.cells, slot, slots.count, 0)
    const convert = this.lone.at(place)
    let size = this.walk.size
    for (let slot = unquotedFrom(0); slot < slots.count; slot = unquotedFrom(slot + 1)) {
      const address = slots.cells + slot * Layout.CellBytes
      const text = convert(cellAt(new Int32Array(workspace.buffer), address), () => slots.rowOf(slot))
      if (text === undefined) this.walk.markOdd(slots.rowOf(slot))
      const bytes = bytesOf((text as string | undefined) ?? '')
      const start = workspace.put(bytes)
      workspace.kernels.setCell(address, start, start + bytes.length, 1)
      size += bytes.length
    }
    if (!place.schema.nullable) this.presence(slots, place.schema)
    cells.scratch = workspace.allocate(size)
    return readStrings(cells, place.schema.nullable)
  }

  private scalars(slots: Slots, cells: Cells, place: Place): ColumnData {
    const { schema } = place
    const { kernels, buffer } = this.workspace
    const draft = draftOf(cells, schema, { decimal: '.', epoch: this.lone.given.epoch })
    const { statuses } = cells
    if (draft.firstCut !== undefined) statuses[draft.firstCut] = Status.Leftover
    const hasQuotedNumbers =
      isNumber(schema) && kernels.doubtQuotedNumbers(slots.cells, slots.count, cells.address.statuses)
    if (draft.unparsed === 0 && draft.firstCut === undefined && !hasQuotedNumbers) return draft.finish()

    const [words, convert] = [new Int32Array(buffer), this.lone.at(place)]
    const valueAt = (slot: number): Value | undefined => {
      if (statuses[slot] === Status.Empty) return schema.nullable || slots.isAbsent?.(slot) ? null : undefined
      return convert(cellAt(words, slots.cells + slot * Layout.CellBytes), () => slots.rowOf(slot))
    }
    for (let slot = 0; slot < statuses.length; slot++) {
      if (statuses[slot] === Status.Parsed) continue
      const value = valueAt(slot)
      if (value === undefined) this.walk.markOdd(slots.rowOf(slot))
      else if (value !== null) draft.set(slot, value)
      statuses[slot] = Number(value !== undefined && value !== null)
    }
    const data = draft.finish()
    const validity = schema.nullable && statuses.includes(0) ? this.keep(statuses) : undefined
    return { ...(data.layout === 'values' ? typedColumn(data.values, schema) : data), validity }
  }

  /** Which slots are not null, if any may be. The rows that have a null where there may be none are odd. */
  private presence(slots: Slots, { nullable }: Schema): { validity?: Uint8Array; missing: number } {
    const { workspace } = this
    const address = workspace.allocate(slots.count)
    const missing = workspace.kernels.markPresent(slots.cells, slots.count, address)
    const present = new Uint8Array(workspace.buffer, address, slots.count)
    if (nullable) return { validity: missing > 0 ? this.keep(present) : undefined, missing }
    if (missing > slots.absent)
      present.forEach((isPresent, slot) => isPresent || slots.isAbsent?.(slot) || this.walk.markOdd(slots.rowOf(slot)))
    return { missing }
  }

  private isMissing({ cells }: Slots, slot: number): boolean {
    const [start, end] = new Int32Array(this.workspace.buffer, cells + slot * Layout.CellBytes, 2)
    return start === end
  }
}
