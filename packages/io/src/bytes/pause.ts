import { nextTurn } from '@twinframe/core/host'

const TURN_MILLISECONDS = 8

let lastTurn = 0

const takeTurn = async (): Promise<void> => {
  await nextTurn()
  lastTurn = performance.now()
}

/** Gives the event loop a turn, if one is due. Long work on the calling thread awaits this every few milliseconds. */
export const pause = (): Promise<void> | undefined =>
  performance.now() - lastTurn > TURN_MILLISECONDS ? takeTurn() : undefined
