/**
 * Where a dataset's rows came from, so that `dataset.col(name)` still finds its column some verbs later. It holds no
 * data, so it keeps none alive.
 */
export interface Ancestry {
  readonly parents: readonly Parent[]
}

export interface Parent {
  readonly ancestry: Ancestry
  /** The way from the child's row to the parent's, or `reshaped` if the child's row was built anew from it. */
  readonly row: readonly number[] | 'reshaped'
}

export interface Location {
  /** The positions of the fields that lead to the ancestor's row. */
  readonly path: readonly number[]
  /** How many verbs lie between. */
  readonly distance: number
}

/** One way back from a row to an ancestor's. */
interface Route {
  readonly ancestry: Ancestry
  readonly path: readonly number[]
  readonly reshaped: boolean
}

/** Two routes to one ancestor are enough to show that it is ambiguous, and each self-join would double them. */
const atMostTwice = (routes: readonly Route[]): Route[] => {
  const counts = [new Map<Ancestry, number>(), new Map<Ancestry, number>()]
  return routes.filter(({ ancestry, reshaped }) => {
    const seen = counts[Number(reshaped)]!
    return seen.set(ancestry, (seen.get(ancestry) ?? 0) + 1).get(ancestry)! <= 2
  })
}

/** Finds the nearest place in a row that stands for an ancestor's row, unless two are equally near. */
export const locate = (ancestry: Ancestry, ancestor: object): Location | undefined => {
  let generation: Route[] = [{ ancestry, path: [], reshaped: false }]
  for (let distance = 0; generation.length > 0; distance++) {
    const [found, another] = generation.filter(member => member.ancestry === ancestor)
    if (found) return another ? undefined : { path: found.path, distance }
    generation = atMostTwice(generation).flatMap(({ ancestry: { parents }, path, reshaped }) =>
      parents.flatMap(({ ancestry, row }): Route[] => {
        if (row === 'reshaped') return [{ ancestry, path, reshaped: true }]
        // Once the two sides of a join have been made into one row, a name no longer says which side it came from.
        return reshaped && row.length > 0 ? [] : [{ ancestry, path: [...path, ...row], reshaped }]
      }),
    )
  }
  return undefined
}
