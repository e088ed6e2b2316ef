import fc from 'fast-check'

/** The list without each half in turn, then without each quarter, and so on down to each single item. */
export function* shorterLists<T>(items: readonly T[]): Generator<T[]> {
  for (let size = items.length; size > 0; size = size === 1 ? 0 : Math.ceil(size / 2)) {
    for (let start = 0; start < items.length; start += size) yield items.toSpliced(start, size)
  }
}

/** Selections of some given rows, in their order. However many there are, a failure shrinks in few steps. */
export class Selections<Row> extends fc.Arbitrary<readonly Row[]> {
  constructor(
    private readonly rows: readonly Row[],
    /** How many rows a selection has at most, on average. */
    private readonly size: number,
  ) {
    super()
  }

  generate(random: fc.Random): fc.Value<readonly Row[]> {
    const share = Math.min(1, this.size / this.rows.length) * (0.5 + random.nextDouble() / 2)
    const selection = this.rows.filter(() => random.nextDouble() < share)
    return new fc.Value(selection, undefined)
  }

  canShrinkWithoutContext(value: unknown): value is readonly Row[] {
    return Array.isArray(value)
  }

  shrink(rows: readonly Row[]): fc.Stream<fc.Value<readonly Row[]>> {
    return new fc.Stream(shorterLists(rows)).map(fewer => new fc.Value(fewer, undefined))
  }
}
