// Lanes are merged in place: a group lives on in the lane that saw it first, and is marked dead in the others. Each
// lane's groups are in order of first appearance, so taking them morsel by morsel gives that order for all, with no sort.
import { spread } from '../../expressions/branches'
import { Storage } from '../../generated/kernels'
import { NO_ROW } from '../../keys/key-index'
import type { Address } from '../../memory/heap'
import type { Region } from '../../memory/region'
import { type ColumnId, newId } from '../../plan/column'
import { pipelineOver } from '../../program/pipeline'
import type { Query } from '../../program/query'
import { drain } from '../../program/run'
import type { Scope } from '../../program/scope'
import { concatenated, flatColumn, flatTable, sliced, type StoredColumn, type Table } from '../../tables/table'
import { filled } from '../../vectors/convert'
import type { Span, Vector } from '../../vectors/vector'
import type { LaneGroups } from './lane-groups'

/** The column that says which groups are not dead. */
export const ALIVE = newId()

/** Merging a group takes about as long as scanning this many rows, since its state is in another core's cache. */
const MERGE_COST = 8

interface Lane {
  readonly groups: LaneGroups
  readonly lives: Address
}

/** The column that says which of our groups the other lane may have too. */
const SUSPECT = newId()

/** Where keys are many, most are in one lane alone, and their hashes show that for less than looking them up does. */
async function suspects(
  query: Query,
  ours: LaneGroups,
  theirs: LaneGroups,
  region: Region,
): Promise<Address | undefined> {
  const [our, their] = [ours.index.commonlyHashed, theirs.index.commonlyHashed]
  if (!our || !their || theirs.count < query.settings.parallelRows) return undefined
  const marks = region.allocate(ours.count, 0)
  const slots = pipelineOver(flatTable(query.heap.kernels.slotCount(our), []))
  await drain(query, slots, ({ program }) => program.call('markSharedHashes', program.scan, our, their, marks))
  return marks
}

async function mergePair(query: Query, ours: Lane, theirs: Lane): Promise<void> {
  // Where groups are few, the first lane has them all, and most pairs of lanes have nothing left to merge.
  if ([ours, theirs].some(({ lives, groups }) => query.heap.kernels.countSet(lives, groups.count) === 0)) return
  const { keyColumns, deciding, count, states } = ours.groups
  const morsels = [query.heap.dataOf(ours.groups.morsels), query.heap.dataOf(theirs.groups.morsels)] as const
  const { morselSize, parallelRows } = query.settings
  const schedule = count * MERGE_COST < parallelRows ? {} : { morselSize: Math.ceil(morselSize / MERGE_COST) }
  const region = query.createRegion()
  const marks = await suspects(query, ours.groups, theirs.groups, region)
  const columns = marks ? [...keyColumns, [SUSPECT, flatColumn({ storage: Storage.Byte }, marks)] as const] : keyColumns
  const lookUp = (scope: Scope): Vector => {
    const keys = deciding.map(key => scope.get(key.column.id))
    return { storage: Storage.Int32, values: theirs.groups.index.lookup(scope, keys, () => true) }
  }
  const lookUpSuspects = (scope: Scope): Span => {
    const validity = scope.get(SUSPECT).values
    const some = scope.where(validity)
    return filled(scope, { ...spread(scope, some, lookUp(some)), validity }, NO_ROW)
  }
  // Keys are distinct within a lane, so no two threads touch one state.
  await drain(
    query,
    pipelineOver(flatTable(count, columns, [region])),
    scope => {
      const { program } = scope
      const ids = marks ? lookUpSuspects(scope) : lookUp(scope).values
      const survivors = scope.produce(
        Storage.Byte,
        'resolveDuplicates',
        program.scan,
        ids,
        ...morsels,
        ours.lives,
        theirs.lives,
      )
      states.columns.forEach(({ accumulator, list }, state) =>
        program.call(
          'mergeStates',
          accumulator,
          program.scan,
          ids,
          survivors,
          list,
          theirs.groups.states.columns[state]!.list,
        ),
      )
    },
    schedule,
  )
}

/** The runs of a lane's groups that first appeared in one morsel. */
function runsOf(query: Query, { morsels, count }: LaneGroups): { morsel: number; start: number; end: number }[] {
  const numbers = query.heap.view(Uint32Array, query.heap.dataOf(morsels), count)
  const runs = []
  for (let start = 0, end = 0; start < count; start = end) {
    for (let beyond = count; end < beyond;) {
      const middle = (end + beyond) >>> 1
      if (numbers[middle] === numbers[start]) end = middle + 1
      else beyond = middle
    }
    runs.push({ morsel: numbers[start]!, start, end })
  }
  return runs
}

/** All the lanes' groups in order, with their keys, their states as `stateIds`, and `ALIVE` if there are several lanes. */
export async function mergeLanes(
  query: Query,
  all: readonly LaneGroups[],
  stateIds: readonly ColumnId[],
  region: Region,
): Promise<Table> {
  const lanes = all.map(groups => ({ groups, lives: region.allocate(all.length > 1 ? groups.count : 0, 1) }))
  for (const [index, ours] of lanes.entries())
    for (const theirs of lanes.slice(0, index)) await mergePair(query, ours, theirs)
  const tables = lanes.map(({ groups, lives }) => {
    const states = groups.states.columns.map((state, index): [ColumnId, StoredColumn] => [
      stateIds[index]!,
      flatColumn(state, query.heap.dataOf(state.list)),
    ])
    return flatTable(groups.count, [
      ...groups.keyColumns,
      ...states,
      [ALIVE, flatColumn({ storage: Storage.Byte }, lives)],
    ])
  })
  const runs = all.flatMap((groups, lane) => runsOf(query, groups).map(run => ({ ...run, table: tables[lane]! })))
  const parts = runs.sort((a, b) => a.morsel - b.morsel).map(({ table, start, end }) => sliced(table, start, end))
  return { ...(all.length === 1 || parts.length === 0 ? tables[0]! : concatenated(parts)), regions: [region] }
}
