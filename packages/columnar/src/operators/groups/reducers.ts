// How a plain function takes in a group's rows: all at once, or two at a time.
import { type FailedInput, withInput } from '@twinframe/core/functions/failed-input'
import { ArrayBuilder, claimResult, gatherAll } from '@twinframe/core/memory/large-arrays'
import { functionFailed, resultEncoder } from '@twinframe/core/functions/plain-function'
import { partsOf } from '@twinframe/core/functions/coercion'
import { decoder } from '@twinframe/core/schema/decode'
import type { Schema } from '@twinframe/core/schema/schema'
import type { GroupsNode } from '../../plan/nodes'

/** Takes in a group's rows, some at a time, and then gives its result. */
export interface Reducer {
  /** Takes the rows from `start` up to `end`. The group has `size` in all, and `rows` begins at `offset` among all groups' rows. */
  add(rows: readonly unknown[], start: number, end: number, size: number, offset: number): void
  finish(key: unknown): unknown
}

export function gathering({ fn, sides }: GroupsNode): Reducer {
  let group: unknown[] = []
  let builder: ArrayBuilder<unknown> | undefined
  const sideOf = (side: number): unknown[] =>
    gatherAll(give => (group as (unknown[] | null)[][]).forEach(pair => pair[side] && give(pair[side][0])))
  return {
    add(rows, start, end, size) {
      if (end - start === size) return void (group = rows.slice(start, end))
      builder ??= new ArrayBuilder(size)
      for (let row = start; row < end; row++) builder.push(rows[row])
      group = builder.array
    },
    finish(key) {
      const groups = sides === 1 ? [group] : [sideOf(0), sideOf(1)]
      ;[group, builder] = [[], undefined]
      let result: unknown
      try {
        result = fn.apply(key, ...groups)
      } catch (cause) {
        throw functionFailed(fn, cause)
      }
      return claimResult(result)
    },
  }
}

/** Whether storing a value can change it, beyond dropping what its codec does not name. */
const changesWhenStored = (schema: Schema): boolean =>
  schema.kind === 'float' ||
  schema.kind === 'map' ||
  !!schema.custom ||
  !!schema.missing ||
  partsOf(schema).some(changesWhenStored)

/** `positionOf` gives the position in the step's input of each row, by the order in which they are added. */
export function folding({ fn }: GroupsNode, positionOf: (row: number) => number | undefined): Reducer {
  const [encode, decode, { apply }] = [resultEncoder(fn), decoder(fn.result), fn]
  const settle = changesWhenStored(fn.result) ? (value: unknown) => decode(encode(value)) : undefined
  let [total, isEmpty]: [unknown, boolean] = [undefined, true]
  return {
    add(rows, start, end, _, offset) {
      let sofar = isEmpty ? rows[start++] : total
      let row = start
      try {
        for (; row < end; row++) {
          try {
            sofar = apply(sofar, rows[row])
          } catch (cause) {
            throw functionFailed(fn, cause)
          }
          if (settle) sofar = settle(sofar)
        }
      } catch (thrown) {
        throw withInput(thrown, addedRow(rows[row], positionOf(offset + row)))
      }
      ;[total, isEmpty] = [sofar, false]
    },
    finish: key => ((isEmpty = true), [key, total]),
  }
}

const addedRow = (value: unknown, row?: number): FailedInput => ({ name: 'input row', read: () => value, row })
