import { describeOrigin, type Origin } from './errors'
import { printable } from './printable'

const given = new Set<string>()

/** Every warning that this process has given. */
export const warningsGiven = (): string[] => [...given]

/**
 * Tells the user of something that is probably a mistake, but that a right program could mean. A pipeline is built many
 * times, by a check or for each request, so each warning is given once in a process.
 */
export const warn = (origin: Origin, problem: string): void => {
  const message = printable(`twinframe: ${describeOrigin(origin)}: ${problem}`)
  if (given.has(message)) return
  given.add(message)
  console.warn(message)
}
