import type { PlainFunction } from '@twinframe/core/expression/expression'
import { isPlainFunction } from './plain-functions'
import type { Task } from './task'
import { pack, unpack } from './transfer'

/**
 * A task as text. A plain function is written as its position among `functions`, and a place in the user's code as
 * it reads here, so that an executor's errors say what the calling process would have said.
 */
export const packTask = (task: Task, functions: readonly PlainFunction[]): string =>
  pack(task, (value, name) => {
    if (isPlainFunction(value)) return ['function', functions.indexOf(value), value.origin]
    if (name === 'site') return ['site', (value as () => string | undefined)()]
    // Only plain functions see how a value looks to users, and they are rebuilt with their schemas.
    return name === 'custom' || name === 'refinement' ? ['undefined'] : undefined
  })

export const unpackTask = (text: string, functions: readonly PlainFunction[]): Task =>
  unpack(text, {
    function: (position: number, origin: PlainFunction['origin']): PlainFunction => ({
      ...functions[position]!,
      origin,
    }),
    site: (place: string | undefined) => () => place,
  }) as Task
