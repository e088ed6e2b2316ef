// One action may read several sources, or one source several times. An `Action` tells those reads that they belong
// together, so that a database can show them all one snapshot.

/** One run of a pipeline, known by its identity. */
export interface Action {
  /** Has `tidy` called and awaited when the action has made its last read, however it ends. `tidy` must not fail. */
  onEnd(tidy: () => Promise<void>): void
}

/** An action, and the means to end it. */
export interface ActionScope {
  readonly action: Action
  end(): Promise<void>
}

/** Begins an action. Work that is part of an `outer` one joins that instead, and leaves the ending to its owner. */
export const beginAction = (outer?: Action): ActionScope => {
  if (outer) return { action: outer, end: async () => undefined }
  const pending: (() => Promise<void>)[] = []
  let hasEnded = false
  return {
    action: { onEnd: tidy => void (hasEnded ? tidy() : pending.push(tidy)) },
    async end() {
      hasEnded = true
      await Promise.all(pending.splice(0).map(tidy => tidy()))
    },
  }
}
