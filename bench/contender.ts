import type { Workload } from './workloads'

/** The row count, and for each column its sum and sum of squares, or the total length of its strings. */
export type Digest = Record<string, number>

/** A result, held in the engine's own format. Looking at it and freeing it are not timed. */
export interface Result {
  /** Of all the rows, or of the first few. */
  digest(first?: number): Digest | Promise<Digest>
  release?(): unknown
}

export type Queries = Readonly<Record<string, () => Result | Promise<Result>>>

/** Loads a workload's tables from a folder, and gives its queries by name. */
export type Contender = (workload: Workload, folder: string, threads: number) => Promise<Queries>

export const mapValues = <A, B>(record: Readonly<Record<string, A>>, f: (value: A) => B): Record<string, B> =>
  Object.fromEntries(Object.entries(record).map(([name, value]) => [name, f(value)]))

export async function loadEach<T>(
  names: readonly string[],
  load: (name: string) => T | Promise<T>,
): Promise<Record<string, T>> {
  const tables: Record<string, T> = {}
  for (const name of names) tables[name] = await load(name)
  return tables
}

/** Dates are left out, since each engine has its own form of them. */
export const isDateColumn = (name: string): boolean => name.endsWith('date')

export function digestColumns(rows: number, columns: Iterable<readonly [string, (row: number) => unknown]>): Digest {
  const digest: Digest = { rows }
  const add = (key: string, amount: number): void => void (digest[key] = (digest[key] ?? 0) + amount)
  for (const [name, valueAt] of columns)
    for (let row = 0; row < rows && !isDateColumn(name); row++) {
      const value = valueAt(row)
      if (typeof value === 'string') add(`${name} length`, value.length)
      else if (typeof value === 'number' && !Number.isNaN(value)) {
        add(`${name} sum`, value)
        add(`${name} squares`, value * value)
      }
    }
  return digest
}

export const objectsResult = (rows: readonly object[]): Result => ({
  digest: (first = rows.length) =>
    digestColumns(
      Math.min(first, rows.length),
      Object.keys(rows[0] ?? {}).map(name => [name, row => (rows[row] as Record<string, unknown>)[name]]),
    ),
})
