// How much memory an operator may fill before it turns to the disk. The allocator refuses in the middle of a kernel, when
// it is too late to spill. So operators look at these figures between tables, and keep well within them.
import type { Query } from './query'
import type { Settings } from './settings'

/** The rest of the limit is for what is not planned: lanes' buffers, pieces in flight, and gaps between blocks. */
const PLANNED_SHARE = 0.85

/** An operator counts on this share however much others hold, since it must hold something to get on at all. */
const LEAST_SHARE = 1 / 16

const WAYS = { fewest: 3, most: 128 }
const BYTES_PER_WAY = 2 ** 17

const wholeWorkspace = ({ settings, activity }: Query): number =>
  Math.min(PLANNED_SHARE * settings.memoryLimit, settings.workspace?.(activity) ?? Infinity)

/** What is free to plan with now. Other operators and other queries draw on the same memory. */
export function freeBytes(query: Query): number {
  const { settings, heap } = query
  if (settings.workspace !== undefined) return wholeWorkspace(query)
  return Math.max(wholeWorkspace(query) - heap.kernels.liveBytes(), LEAST_SHARE * settings.memoryLimit)
}

/** How many partitions a table is split into, and how many runs are merged at once. */
export const waysFor = ({ workspace, memoryLimit }: Settings): number =>
  Math.min(Math.max(Math.floor((workspace?.(0) ?? memoryLimit) / BYTES_PER_WAY), WAYS.fewest), WAYS.most)

/** A merge holds a few blocks of each run, in a part of the workspace. */
export const blockBytesFor = (query: Query): number =>
  Math.min(wholeWorkspace(query) / (12 * waysFor(query.settings)), 2 ** 20)

/** What an index, a sort or a window adds to each row that it holds. */
const OVERHEAD_PER_ROW = 56

/** About the most that an operator takes to work on rows of this size: them, a copy, and its own structures. */
export const footprintOf = (rows: number, bytes: number): number => 2 * bytes + OVERHEAD_PER_ROW * rows

/** That footprint, as a multiple of the size of rows that have so many columns. */
export const growthFor = (columns: number): number =>
  footprintOf(1, 8 * Math.max(columns, 1)) / (8 * Math.max(columns, 1))
