import type { Digest } from './contender'

/** Engines add doubles in different orders, and some have no decimals. */
const RELATIVE_TOLERANCE = 1e-7

/** Where an answer is not DuckDB's. */
export function differences(found: readonly Digest[], expected: readonly Digest[]): string[] {
  return expected.flatMap((digest, index) =>
    Object.keys({ ...digest, ...found[index] }).flatMap(key => {
      const [ours, theirs] = [found[index]?.[key] ?? 0, digest[key] ?? 0]
      const slack = key === 'rows' || key.endsWith(' length') ? 0 : RELATIVE_TOLERANCE * Math.abs(theirs)
      return Math.abs(ours - theirs) <= slack
        ? []
        : [`${index > 0 ? 'first rows, ' : ''}${key}: ${ours}, not ${theirs}`]
    }),
  )
}
