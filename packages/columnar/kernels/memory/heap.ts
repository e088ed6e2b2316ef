// The allocator that all threads share. Every block belongs to a region, and freeing a region frees its blocks, so
// that a query which fails half-way leaks nothing.
//
//   | static data | Heap | Block · bytes · padding | Block · bytes · padding | … | end of memory
//
// Free blocks form a list in order of address, and merge with their neighbours. A region is a ring of blocks in use.
import { outOfMemory } from '../host'

@unmanaged
class Heap {
  lock: i32
  pages: u32
  firstFree: usize
  live: u64
  limit: u64
}

@unmanaged
class Block {
  size: usize
  next: usize
  previous: usize
}

export type Region = usize

const PAGE: u64 = 65536
const CACHE_LINE: u64 = 64
const HEADER: usize = 64
/** Kernels work on whole SIMD registers, so they may read and write this far past the last value. */
export const PADDING: usize = 256

// @inline
function heap(): Heap {
  return changetype<Heap>((__heap_base + HEADER) & ~(HEADER - 1))
}

// @inline
function blockAt(address: usize): Block {
  return changetype<Block>(address)
}

function lock(): void {
  while (atomic.cmpxchg<i32>(changetype<usize>(heap()), 0, 1) != 0) continue
}

function unlock(): void {
  atomic.store<i32>(changetype<usize>(heap()), 0)
}

export function initialiseHeap(limit: f64): void {
  const first = changetype<usize>(heap()) + HEADER
  heap().pages = memory.size()
  heap().limit = u64(limit)
  heap().firstFree = first
  blockAt(first).size = usize(u64(memory.size()) * PAGE) - first
}

/** A thread hears late that another has grown the memory, and until then its bulk copies trap. Growing by 0 tells it. */
export function noticeGrowth(): void {
  if (u32(memory.size()) < heap().pages) memory.grow(0)
}

export function liveBytes(): f64 {
  return f64(heap().live)
}

function giveBack(address: usize): void {
  let before: usize = 0
  let after = heap().firstFree
  while (after != 0 && after < address) {
    before = after
    after = blockAt(after).next
  }
  const block = blockAt(address)
  block.next = after
  if (address + block.size == after) {
    block.size += blockAt(after).size
    block.next = blockAt(after).next
  }
  if (before == 0) heap().firstFree = address
  else if (before + blockAt(before).size != address) blockAt(before).next = address
  else {
    blockAt(before).size += block.size
    blockAt(before).next = block.next
  }
}

function takeFirstFit(size: usize): usize {
  let before: usize = 0
  for (let address = heap().firstFree; address != 0; address = blockAt(address).next) {
    const block = blockAt(address)
    if (block.size >= size) {
      let rest = block.next
      if (block.size > size) {
        rest = address + size
        blockAt(rest).size = block.size - size
        blockAt(rest).next = block.next
        block.size = size
      }
      if (before == 0) heap().firstFree = rest
      else blockAt(before).next = rest
      return address
    }
    before = address
  }
  return 0
}

function freeBytesAtEnd(): u64 {
  let last = heap().firstFree
  if (last == 0) return 0
  while (blockAt(last).next != 0) last = blockAt(last).next
  return u64(last) + blockAt(last).size == u64(heap().pages) * PAGE ? blockAt(last).size : 0
}

function growFor(size: u64): bool {
  const start = heap().pages
  const needed = u32((size - freeBytesAtEnd() + PAGE - 1) / PAGE)
  let pages = max(needed, start >> 2)
  if (memory.grow(pages) < 0 && memory.grow((pages = needed)) < 0) return false
  heap().pages += pages
  const address = usize(u64(start) * PAGE)
  blockAt(address).size = usize(u64(pages) * PAGE)
  giveBack(address)
  return true
}

/** Joins the region's ring, or starts a new ring if there is no region. */
function takeBlock(region: Region, bytes: u64): usize {
  const size = (bytes + HEADER + PADDING + CACHE_LINE - 1) & ~(CACHE_LINE - 1)
  let address: usize = 0
  lock()
  noticeGrowth()
  if (heap().live + size <= heap().limit) {
    address = takeFirstFit(usize(size))
    if (address == 0 && growFor(size)) address = takeFirstFit(usize(size))
  }
  if (address != 0) {
    heap().live += size
    const block = blockAt(address)
    block.previous = region == 0 ? address : region
    block.next = region == 0 ? address : blockAt(region).next
    blockAt(block.previous).next = address
    blockAt(block.next).previous = address
  }
  unlock()
  if (address == 0) outOfMemory(f64(bytes))
  return address
}

function releaseBlock(address: usize): void {
  const block = blockAt(address)
  blockAt(block.previous).next = block.next
  blockAt(block.next).previous = block.previous
  heap().live -= block.size
  giveBack(address)
}

export function createRegion(): Region {
  return takeBlock(0, 0)
}

export function allocate(region: Region, bytes: u64): usize {
  return takeBlock(region, bytes) + HEADER
}

export function allocateZeroed(region: Region, bytes: u64): usize {
  const address = allocate(region, bytes)
  memory.fill(address, 0, usize(bytes))
  return address
}

/** `allocate` for JavaScript, whose sizes are doubles. */
export function allocateBytes(region: Region, bytes: f64): usize {
  return allocate(region, u64(bytes))
}

export function free(address: usize): void {
  lock()
  releaseBlock(address - HEADER)
  unlock()
}

export function freeRegion(region: Region): void {
  lock()
  while (blockAt(region).next != region) releaseBlock(blockAt(region).next)
  releaseBlock(region)
  unlock()
}

export function fillBytes(address: usize, byte: u8, bytes: usize): void {
  memory.fill(address, byte, bytes)
}

export function copyBytes(target: usize, source: usize, bytes: usize): void {
  memory.copy(target, source, bytes)
}
