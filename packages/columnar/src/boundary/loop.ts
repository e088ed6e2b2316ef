import { functionFailed } from '@twinframe/core/engine/plain-function'
import type { PlainFunction } from '@twinframe/core/expression/expression'
import { decoder } from '@twinframe/core/schema/decode'
import type { Schema } from '@twinframe/core/schema/schema'
import type { Value } from '@twinframe/core/schema/value'
import { none } from 'fp-ts/lib/Option.js'
import { firstLeaves, type HostLeaf, valueReader, valueWriter } from './host-leaf'
import { loopSource, type Result } from './loop-source'

/** What a loop does with each row: take users' values, perhaps call a function on them, and put the outcome somewhere. */
export interface LoopShape {
  /** The values to read from leaves. Without them, each row's one value comes from an array. */
  readonly parameters?: readonly Schema[]
  readonly fn?: PlainFunction
  /** How to store the outcome in leaves. Without it, the outcome goes into an array. */
  readonly result?: Result & { readonly encode: (value: unknown, position: number) => Value }
}

/** `offset` is the position of the batch's first row, and its place in whichever side is an array. */
export type Loop = (count: number, inputs: ArrayLike<unknown>, outputs: unknown[], offset: number) => void

interface Hooks {
  readonly none: unknown
  readonly apply?: PlainFunction['apply']
  readonly failed: (cause: unknown) => unknown
  readonly store?: (outputs: HostLeaf[], row: number, value: unknown, offset: number) => void
}

type Compiled = (...operands: [...Parameters<Loop>, Hooks, readonly unknown[]]) => void

const MOST_LOOPS_KEPT = 256
const compiled = new Map<string, Compiled>()
let loopsMade = 0
let isForbidden = false

/** Each function has a loop of its own, since V8 inlines only where a call always goes to the same code. */
function compile(text: string, fn: PlainFunction | undefined): Compiled | undefined {
  const key = fn ? `${text} ${Function.prototype.toString.call(fn.apply)}` : text
  if (!compiled.has(key) && !isForbidden) {
    if (compiled.size === MOST_LOOPS_KEPT) compiled.delete(compiled.keys().next().value!)
    try {
      const body = `'use strict'; // loop ${loopsMade++}\n${text}`
      compiled.set(key, new Function('count', 'inputs', 'outputs', 'offset', 'hooks', 'general', body) as Compiled)
    } catch (refusal) {
      if ((refusal as Error).name !== 'EvalError') throw refusal
      isForbidden = true
    }
  }
  return compiled.get(key)
}

/** The same loop without generated code, for where a content security policy forbids that. */
function generalLoop(parameters: readonly Schema[] | undefined, { apply, failed, store }: Hooks): Loop {
  const readers = firstLeaves(parameters ?? []).map((first, index) => {
    const [read, decode] = [valueReader(parameters![index]!, first), decoder(parameters![index]!)]
    return (leaves: HostLeaf[], row: number) => decode(read(leaves, row))
  })
  const call = (operands: unknown[]): unknown => {
    try {
      return apply ? apply(...operands) : operands[0]
    } catch (cause) {
      throw failed(cause)
    }
  }
  return (count, inputs, outputs, offset) => {
    for (let row = 0; row < count; row++) {
      const result = call(parameters ? readers.map(read => read(inputs as HostLeaf[], row)) : [inputs[offset + row]])
      if (store) store(outputs as HostLeaf[], row, result, offset)
      else outputs[offset + row] = result
    }
  }
}

export function loopFor({ parameters, fn, result }: LoopShape, generateCode: boolean): Loop {
  const write = result && valueWriter(result.schema, 0)
  const hooks: Hooks = {
    none,
    apply: fn?.apply,
    failed: cause => functionFailed(fn!, cause),
    store: write && ((outputs, row, value, offset) => write(outputs, row, result.encode(value, offset + row))),
  }
  const source = generateCode ? loopSource(parameters, fn !== undefined, result) : undefined
  const loop = source && compile(source.text, fn)
  if (!loop) return generalLoop(parameters, hooks)
  return (count, inputs, outputs, offset) => loop(count, inputs, outputs, offset, hooks, source.general)
}
