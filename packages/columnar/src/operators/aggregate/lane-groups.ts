import { evaluateLeaf } from '../../expressions/evaluate'
import { Storage } from '../../generated/kernels'
import { evaluateKey } from '../../keys/comparable'
import { KeyIndex } from '../../keys/key-index'
import type { Address } from '../../memory/heap'
import type { Region } from '../../memory/region'
import type { ColumnId, Definition } from '../../plan/column'
import type { AggregateNode } from '../../plan/nodes'
import type { Query } from '../../program/query'
import type { Scope } from '../../program/scope'
import { lasting } from '../../tables/materialise'
import { flatColumn, type StoredColumn } from '../../tables/table'
import { isTrue } from '../../vectors/masks'
import type { Span, Vector } from '../../vectors/vector'
import { type Finisher, runningForm } from './running'
import { membersWhere, States } from './states'

/** The groups that one lane has seen, in order of first appearance, with their keys and states. */
export class LaneGroups {
  readonly index: KeyIndex
  /** The group of each row of the batch, unless there are no keys. */
  readonly ids?: Span
  readonly states: States
  readonly finishers: readonly Finisher[]
  /** The morsel in which each group first appeared. */
  readonly morsels: Span
  private readonly keys: readonly { readonly vector: Vector; readonly values: Span; readonly validity?: Span }[]

  /**
   * The index has only the `deciding` keys, and the others are read from each group's first row. It is needed only until
   * the lanes are merged, so it has a region of its own.
   */
  constructor(
    private readonly query: Query,
    private readonly node: AggregateNode,
    readonly deciding: readonly Definition[],
    scope: Scope,
    regions: { readonly index: Region; readonly groups: Region },
    maxRows: number,
  ) {
    const { program } = scope
    const keys = deciding.map(key => evaluateKey(scope, key.expression))
    this.index = KeyIndex.forLane(scope, regions.index, keys, maxRows)

    // Without keys, the first row makes the group and no other need be looked at.
    const keyed = keys.length > 0 ? scope : scope.select(program.region.rows())
    if (keyed !== scope) program.call('takeWanted', scope.rows, program.region.rows(1), keyed.rows)
    const ids = this.index.insert(keyed, keys)
    this.ids = keyed === scope ? ids : undefined

    const [rows, positions] = [program.region.rows(), program.span(Storage.Int32)]
    program.call('selectFirsts', keyed.rows, ids, this.index.distinct, program.region.rows(), positions, rows)
    const firsts = keyed.select(rows, { positions, subsetOf: keyed.rows })
    const append = (storage: Storage, span: Span): Span => {
      const list = regions.groups.list(storage)
      program.call('append', rows, span, list)
      return list
    }
    this.keys = node.keys.map(key => {
      const indexed = keys[deciding.indexOf(key)]
      const vector = lasting(firsts, indexed ? firsts.inherit(indexed) : evaluateKey(firsts, key.expression))
      return {
        vector,
        values: append(vector.storage, vector.values),
        validity: vector.validity && append(Storage.Byte, vector.validity),
      }
    })
    this.morsels = regions.groups.list(Storage.Int32)
    program.call('appendMorsel', rows, program.scan, this.morsels)

    this.states = new States(regions.groups, this.index.distinct, maxRows)
    this.finishers = node.aggregates.map(({ call }) => {
      const filter = call.filter && isTrue(scope, evaluateLeaf(scope, call.filter))
      return runningForm(call)!(call, membersWhere({ scope, ids: this.ids }, filter), this.states)
    })
  }

  get count(): number {
    return this.query.heap.kernels.lengthOf(this.morsels)
  }

  get keyColumns(): [ColumnId, StoredColumn][] {
    const dataOf = (list: Span): Address => this.query.heap.dataOf(list)
    return this.keys.map(({ vector, values, validity }, key) => [
      this.node.keys[key]!.column.id,
      flatColumn(vector, dataOf(values), validity && dataOf(validity)),
    ])
  }
}
