/** A row of the first list, of the second, or of both, by position. */
export interface Pairing {
  readonly first?: number
  readonly second?: number
}

/** The first list's rows, each with an equal row of the second if one is left, and then the rest of the second. */
export const alignInAnyOrder = (first: readonly string[], second: readonly string[]): Pairing[] => {
  const unused = new Map<string, number[]>()
  for (let position = second.length - 1; position >= 0; position--) {
    if (!unused.get(second[position]!)?.push(position)) unused.set(second[position]!, [position])
  }
  const pairings = first.map((row, position) => ({ first: position, second: unused.get(row)?.pop() }))
  const extra = [...unused.values()].flat().sort((a, b) => a - b)
  return [...pairings, ...extra.map(position => ({ second: position }))]
}

/** How far ahead the lists are searched for a place where they meet again. */
const LOOKAHEAD = 32

/** Pairs equal rows without changing the order of either list, skipping as few as it can after each difference. */
export const alignInOrder = (first: readonly string[], second: readonly string[]): Pairing[] => {
  const pairings: Pairing[] = []
  let [left, right] = [0, 0]
  const nextMeeting = (): [number, number] => {
    for (let distance = 0; distance <= LOOKAHEAD; distance++) {
      for (let skipped = distance; skipped >= 0; skipped--) {
        const [a, b] = [left + skipped, right + distance - skipped]
        if (a < first.length && first[a] === second[b]) return [a, b]
      }
    }
    return [Math.min(left + 1, first.length), Math.min(right + 1, second.length)]
  }
  while (left < first.length || right < second.length) {
    const [a, b] = nextMeeting()
    while (left < a) pairings.push({ first: left++ })
    while (right < b) pairings.push({ second: right++ })
    if (left < first.length && first[left] === second[right]) pairings.push({ first: left++, second: right++ })
  }
  return pairings
}

export const isPair = ({ first, second }: Pairing): boolean => first !== undefined && second !== undefined
