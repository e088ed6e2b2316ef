import { evaluateKey } from '../../compute/expressions/keys'
import { KeyIndex } from '../../compute/keys/key-index'
import { memoisedByCode, unreadCodes } from '../../compute/keys/piece-codes'
import { type Blocks, fillBlocks, tableOfBlocks } from '../../compute/tables/blocks'
import type { TableSpace } from '../../compute/tables/table-space'
import { type List, type Span, Storage } from '../../generated/kernels'
import type { Region } from '../../memory/region'
import { type Definition, isColumn } from '../../plan/column'
import type { Query } from '../../runtime/query'
import type { VectorBatch } from '../../runtime/vector-batch'
import type { Table } from '../../storage/table'
import type { Vector } from '../../storage/vector'
import type { Finisher } from './running'
import { type Members, States } from './states'

export interface GroupingPlan {
  readonly keys: readonly Definition[]
  /** The index has only these keys, and the others are read from each group's first row. */
  readonly deciding: readonly Definition[]
  /** Adds the steps that keep the groups' states, and gives the ways to make results of them. */
  readonly addStates: (members: Members, states: States) => readonly Finisher[]
}

interface Indexed {
  readonly index: KeyIndex
  readonly ids: Span
  /** The keys, if they had to be computed for every row. */
  readonly keys: readonly Vector[]
}

function indexed(batch: VectorBatch, deciding: readonly Definition[], region: Region, maxRows: number): Indexed {
  const insert = (rows: VectorBatch): Indexed => {
    const keys = deciding.map(key => evaluateKey(rows, key.expression))
    const index = KeyIndex.forLane(rows, region, keys, maxRows)
    return { index, ids: index.insert(rows, keys), keys }
  }
  const only = deciding.length === 1 ? deciding[0]!.expression : undefined
  const codes = only && isColumn(only) ? unreadCodes(batch, only.id) : undefined
  if (!codes) return insert(batch)
  let ofFirsts!: Indexed
  const ids = memoisedByCode(batch, codes, firsts => (ofFirsts = insert(firsts)).ids)
  return { index: ofFirsts.index, ids, keys: [] }
}

/** The groups that one lane has seen, in order of first appearance, with their keys and states. */
export class LaneGroups {
  readonly deciding: readonly Definition[]
  readonly index: KeyIndex
  /** The group of each row of the batch, unless there are no keys. */
  readonly ids?: Span
  readonly states: States
  readonly finishers: readonly Finisher[]
  /** The morsel in which each group first appeared. It lasts as long as the index, whose ids it counts. */
  readonly morsels: List
  private readonly keyBlocks: Blocks

  /** The index may be released before the groups or after them, so it has a region of its own. */
  constructor(
    private readonly query: Query,
    plan: GroupingPlan,
    batch: VectorBatch,
    memory: { readonly index: Region; readonly groups: TableSpace },
    maxRows: number,
  ) {
    const { program } = batch
    const deciding = (this.deciding = plan.deciding)
    // Without keys, the first row makes the group and no other need be looked at.
    const keyed = deciding.length > 0 ? batch : batch.select(program.region.rows())
    if (keyed !== batch) program.call('takeWanted', batch.rows, program.region.rows(1), keyed.rows)
    const { index, ids, keys } = indexed(keyed, deciding, memory.index, maxRows)
    this.index = index
    this.ids = keyed === batch ? ids : undefined

    const [rows, positions] = [program.region.rows(), program.span(Storage.Int32)]
    program.call('selectFirsts', keyed.rows, ids, this.index.distinct, program.region.rows(), positions, rows)
    const firsts = keyed.select(rows, { positions, subsetOf: keyed.rows })
    const columns = plan.keys.map(key => {
      const known = keys[deciding.indexOf(key)]
      const vector = known ? firsts.inherit(known) : evaluateKey(firsts, key.expression)
      return [key.column.id, memory.groups.keep(firsts, key.column.id, vector)] as const
    })
    this.keyBlocks = fillBlocks(firsts, memory.groups.region, columns)
    this.morsels = memory.index.list(Storage.Int32)
    program.call('appendMorsel', rows, program.scan, this.morsels)

    this.states = new States(memory.groups.region, this.index.distinct, maxRows)
    this.finishers = plan.addStates({ batch, ids: this.ids }, this.states)
  }

  get count(): number {
    return this.query.heap.kernels.lengthOf(this.morsels)
  }

  /** The groups' keys, with a new segment at each morsel. */
  get keys(): Table {
    return tableOfBlocks(this.query.heap, [this.keyBlocks])
  }
}
