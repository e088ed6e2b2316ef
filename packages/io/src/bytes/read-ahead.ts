/** How much work may have been started and not yet handed on. One item is always allowed, whatever its size. */
export interface Window<Item> {
  readonly items: number
  readonly bytes?: number
  readonly sizeOf?: (item: Item) => number
}

/**
 * The result of `start` for each item, in order, with the next few items under way. The window begins at one item and
 * doubles with each result, so a reader that stops early has wasted little.
 */
export async function* readAhead<Item, Result>(
  items: Iterable<Item>,
  { items: mostItems, bytes: mostBytes = Infinity, sizeOf = () => 0 }: Window<Item>,
  start: (item: Item) => Promise<Result>,
): AsyncGenerator<Result> {
  const started: { readonly result: Promise<Result>; readonly size: number }[] = []
  let [width, bytes] = [1, 0]
  const takeFirst = (): Promise<Result> => {
    const { result, size } = started.shift()!
    ;[width, bytes] = [Math.min(2 * width, mostItems), bytes - size]
    return result
  }
  // A failure to list an item waits for its turn too.
  const failures: unknown[] = []
  function* listed(): Generator<Item> {
    try {
      yield* items
    } catch (thrown) {
      failures.push(thrown)
    }
  }
  for (const item of listed()) {
    const size = sizeOf(item)
    while (started.length > 0 && bytes + size > mostBytes) yield await takeFirst()
    const result = start(item)
    // A failure is thrown when its turn comes, which it may never do.
    result.catch(() => undefined)
    started.push({ result, size })
    bytes += size
    if (started.length >= width) yield await takeFirst()
  }
  while (started.length > 0) yield await takeFirst()
  if (failures.length > 0) throw failures[0]
}
