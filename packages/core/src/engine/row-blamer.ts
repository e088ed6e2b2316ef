import { storedInput, withInput, withKey } from '../functions/failed-input'
import type { Value } from '../schema/value'
import type { Plan } from './plan'

/** Adds a row of a step's input to the error that computing with it gave. */
export type RowBlamer = (thrown: unknown, row: Value, position?: number) => unknown

/** A verb may be several steps, between which go rows that its user never sees. These are traced to ones that they do. */
export function rowBlamer<Held>({ operation, inputs }: Plan<Held>, side: number): RowBlamer {
  const input: Plan<Held> = inputs[side]!
  const { schema, origin } = input.operation
  if (origin === operation.origin && input.step === 'aggregate') {
    const keys = input.operation.keys.map(key => key.schema)
    return (thrown, row) => withKey(thrown, keys, row as readonly Value[])
  }
  // Each window of a verb pairs the row with its results, and has the site of its own call.
  if (origin.verb === operation.origin.verb && input.step === 'window') {
    const blameOriginal = rowBlamer(input, 0)
    return (thrown, row, position) => blameOriginal(thrown, (row as readonly Value[])[0]!, position)
  }
  const name = inputs.length === 1 ? 'input row' : side === 0 ? 'left row' : 'right row'
  return (thrown, row, position) => withInput(thrown, storedInput(name, schema, row, position))
}
