/** A name without its case, its spaces and its joining marks: `Order ID`, `order_id` and `orderId` are one. */
export const looseName = (name: string): string => caseless(name).replace(/[\s_-]/g, '')

const caseless = (name: string): string => name.normalize().trim().toLowerCase()

const SPELLINGS = [(name: string) => name, caseless, looseName]

/**
 * For each wanted name, the positions of the found names that spell it: exactly, or else in another case, or else with
 * other spacing. No found name serves two wanted ones.
 */
export const matchNames = (wanted: readonly string[], found: readonly string[]): number[][] => {
  const matches = wanted.map((): number[] => [])
  const claimed = new Set<number>()
  for (const spell of SPELLINGS) {
    const free = new Map<string, number[]>()
    found.forEach((name, position) => {
      if (claimed.has(position)) return
      const key = spell(name)
      if (!free.get(key)?.push(position)) free.set(key, [position])
    })
    wanted.forEach((name, index) => {
      const key = spell(name)
      if (matches[index]!.length > 0 || (key === '' && name !== '')) return
      matches[index] = free.get(key) ?? []
      free.delete(key)
      for (const position of matches[index]) claimed.add(position)
    })
  }
  return matches
}

/** Numbers the names that repeat: `a`, `a_2`. */
export const distinctNames = (names: readonly string[]): string[] => {
  const taken = new Set(names)
  const lastNumber = new Map<string, number>()
  return names.map(name => {
    let number = lastNumber.get(name) ?? 0
    do number++
    while (number > 1 && taken.has(`${name}_${number}`))
    lastNumber.set(name, number)
    const distinct = number === 1 ? name : `${name}_${number}`
    taken.add(distinct)
    return distinct
  })
}

/**
 * A file's names, as a schema sees them. A schema that has a repeated name's numbered form, such as `a_2`, tells those
 * columns apart as inference does. For any other, the name still repeats.
 */
export const numberedFor = (wanted: readonly string[], found: readonly string[]): string[] => {
  const [asked, distinct] = [new Set(wanted), distinctNames(found)]
  const toldApart = new Set(found.filter((name, at) => distinct[at] !== name && asked.has(distinct[at]!)))
  return found.map((name, at) => (toldApart.has(name) ? distinct[at]! : name))
}
