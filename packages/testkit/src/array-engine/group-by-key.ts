import type * as op from '@twinframe/core/engine/operations'
import { lift } from '@twinframe/core/engine/plain-function'
import { group, keyOf, type Rows } from './groups'

export const groupByKey = (inputs: readonly Rows[], { keys, mode, fn }: op.GroupByKey): Rows => {
  const call = lift(fn)
  const keysOf = keys.map(key => keyOf([key]))
  const tagged = inputs.flatMap((rows, input) => rows.map(row => ({ row, input })))
  const groups = group(tagged, ({ row, input }) => keysOf[input]!(row))

  return [...groups.values()].flatMap(({ key: [key = null], members }): Rows => {
    const sides = inputs.map((_, side) => members.filter(({ input }) => input === side).map(({ row }) => row))
    switch (mode) {
      case 'map':
        return [call(key, ...sides)]
      case 'flatMap':
        return call(key, ...sides) as Rows
      case 'reduce':
        return [[key, sides[0]!.reduce((sofar, row) => call(sofar, row))]]
    }
  })
}
