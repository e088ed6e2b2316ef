type CleanUp = () => Promise<void> | void

/** What the set-up leaves to be undone. Jest may load this module twice, so the list is kept on the global object. */
export const cleanUps: CleanUp[] = ((globalThis as { serverCleanUps?: CleanUp[] }).serverCleanUps ??= [])

export default async function teardown(): Promise<void> {
  for (const cleanUp of cleanUps.splice(0).reverse()) await cleanUp()
}
