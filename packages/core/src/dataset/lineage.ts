/**
 * Where a dataset's rows came from, so that `dataset.col(name)` still finds its column some verbs later. It holds no
 * data, so it keeps none alive.
 */
export interface Lineage {
  readonly parents: readonly Parent[]
}

export interface Parent {
  readonly lineage: Lineage
  /** The way from the child's row to the parent's, or `reshaped` if the child's row was built anew from it. */
  readonly row: readonly number[] | 'reshaped'
}

export interface Location {
  /** The positions of the fields that lead to the ancestor's row. */
  readonly path: readonly number[]
  /** How many verbs lie between. */
  readonly distance: number
}

/** Finds the nearest place in a row that stands for an ancestor's row, unless two are equally near. */
export const locate = (lineage: Lineage, ancestor: object): Location | undefined => {
  let generation = [{ lineage, path: [] as readonly number[], reshaped: false }]
  for (let distance = 0; generation.length > 0; distance++) {
    const [found, another] = generation.filter(member => member.lineage === ancestor)
    if (found) return another ? undefined : { path: found.path, distance }
    generation = generation.flatMap(({ lineage: { parents }, path, reshaped }) =>
      parents.flatMap(({ lineage, row }): typeof generation => {
        if (row === 'reshaped') return [{ lineage, path, reshaped: true }]
        // Once the two sides of a join have been made into one row, a name no longer says which side it came from.
        return reshaped && row.length > 0 ? [] : [{ lineage, path: [...path, ...row], reshaped }]
      }),
    )
  }
  return undefined
}
