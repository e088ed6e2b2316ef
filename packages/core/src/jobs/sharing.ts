// This folder runs several datasets together, as the outputs and checks of one job. It needs nothing of an engine but its
// primitives: a step with several readers is cached, with only the columns that they need (`needs.ts`), and what follows
// it is built again on the cache.
//
//   orders ─ paid ─┬─ byCustomer          cache(paid) ─┬─ byCustomer
//                  ├─ byDay          ⇒                 ├─ byDay
//                  └─ check                            └─ check
import type { Kind, URIS } from 'fp-ts/HKT'
import type { OwnPlan as Step } from '../dataset/plan'
import { originOf, project, readable, requireSameEngine, sourceRelation, type Relation } from '../dataset/relation'
import { countRows, reduce } from '../dataset/verbs/aggregate'
import { keepWhere } from '../dataset/verbs/columns'
import { beginAction } from '../engine/action'
import type { BatchOptions, Cached, ComputationEngine, RunOptions } from '../engine/computation-engine'
import { inputsOf } from '../engine/steps'
import type { Origin } from '../errors'
import { joined } from '../expression/balance'
import type { Expression } from '../expression/expression'
import { canFail, isPath } from '../expression/traverse'
import { foldGraph, postOrder, preOrder } from '../graph'
import { narrowingOf, needsOf, type Narrowing } from './needs'

/** A step whose rows are computed once, and kept. */
export interface Share {
  readonly step: Step
  /** For a source, what is true of every row that any reader keeps. A lake can then still skip partitions. */
  readonly filter?: Expression
  readonly narrowing?: Narrowing
}

/** Whether a step only picks or renames columns, which costs less to repeat than to keep. */
const onlyPicks = ({ step, operation }: Step): boolean =>
  step === 'select' &&
  (operation.expression.kind === 'struct' ? operation.expression.fields : [operation.expression]).every(isPath)

const isCached = ({ step, operation }: Step): boolean => step === 'held' && operation.held.cached !== undefined

/** The steps to cache, each after those that it reads: all that have several readers, and those that must be `kept`. */
export const sharesOf = (results: readonly Step[], kept: readonly Step[] = []): Share[] => {
  const steps = postOrder([...results, ...kept], inputsOf)
  // A result is read by its action, which stands here as undefined.
  const readers = new Map(steps.map((step): [Step, (Step | undefined)[]] => [step, []]))
  for (const step of steps) for (const input of step.inputs) readers.get(input)!.push(step)
  for (const step of [...results, ...kept, ...kept]) readers.get(step)!.push(undefined)

  const [needs, held, shares] = [needsOf(steps, results), new Set<Step>(), [] as Share[]]
  for (const step of steps) {
    const its = readers.get(step)!
    if (isCached(step) || (onlyPicks(step) && held.has(step.inputs[0]!))) held.add(step)
    if (held.has(step) || its.length < 2) continue
    held.add(step)
    const conditions = its.flatMap(reader =>
      reader?.step === 'where' && !canFail(reader.operation.condition) ? [reader.operation.condition] : [],
    )
    const filter = step.inputs.length === 0 && conditions.length === its.length ? joined('or', conditions) : undefined
    shares.push({ step, filter, narrowing: narrowingOf(step.operation.schema, needs.get(step)!) })
  }
  return shares
}

/** The shared steps that computing a step reads directly. */
export const sharesBelow = (step: Step, isShared: (step: Step) => boolean): Step[] =>
  [...preOrder(step.inputs, each => (isShared(each) ? [] : each.inputs))].filter(isShared)

const countOf = async <F extends URIS>(rows: Relation<F>, options: RunOptions): Promise<number> => {
  const origin = originOf('count')
  const [row] = await rows.engine.collect(reduce(rows, [], [countRows(origin)], origin).data, options)
  return (row as [number])[0]
}

export interface SharingOptions extends RunOptions {
  /** Steps to cache even if they have one reader, and whose rows are counted. */
  readonly kept?: readonly Step[]
  readonly onCount?: (step: Step, rows: number) => void
}

/** The same rows, read from the caches. */
export type Reading<F extends URIS> = (rows: Relation<F>) => Relation<F>

const applied = <F extends URIS>(engine: ComputationEngine<F>, plan: Step, inputs: Kind<F, unknown>[]) => {
  const { step, operation } = plan
  if (step === 'held') return operation.held.data as Kind<F, unknown>
  if (step === 'groupByKey') return engine.groupByKey(inputs, operation)
  return (engine[step] as (...operands: unknown[]) => Kind<F, unknown>)(...inputs, operation)
}

/** Computes what some datasets share, and keeps it while `use` runs each of them once. */
export const withShares = async <F extends URIS, T>(
  results: readonly Relation<F>[],
  origin: Origin,
  { kept = [], onCount, ...watch }: SharingOptions,
  use: (reading: Reading<F>) => Promise<T>,
): Promise<T> => {
  for (const rows of results) {
    requireSameEngine(results[0]!, rows, origin)
    readable(rows)
  }
  const engine = results[0]?.engine as ComputationEngine<F>
  const plans = results.map(({ plan }) => plan)
  const shares = sharesOf(plans, kept)
  const [shared, counted] = [new Set(shares.map(({ step }) => step)), new Set(kept)]
  const isShared = (step: Step): boolean => shared.has(step)
  const lastReaders = new Map<Step, Step | undefined>()
  for (const { step } of shares) for (const below of sharesBelow(step, isShared)) lastReaders.set(below, step)
  for (const plan of plans)
    for (const below of isShared(plan) ? [plan] : sharesBelow(plan, isShared)) lastReaders.set(below, undefined)

  const [built, caches] = [new Map<Step, Kind<F, unknown>>(), new Map<Step, Cached<Kind<F, unknown>>>()]
  const dataOf = (plan: Step): Kind<F, unknown> =>
    foldGraph(plan, inputsOf, (step, inputs) => applied(engine, step, inputs), built)
  const rowsOf = (step: Step): Relation<F> => sourceRelation(engine, step.operation, dataOf(step))
  const release = async (step: Step): Promise<void> => {
    const cache = caches.get(step)
    caches.delete(step)
    await cache?.release()
  }
  // The caches are one action, so that a database shows them all one snapshot.
  const { action, end } = beginAction()
  const options: BatchOptions = { ...watch, action }
  const keep = async ({ step, filter, narrowing }: Share): Promise<void> => {
    const { origin } = step.operation
    const wanted = filter ? keepWhere(rowsOf(step), filter, origin) : rowsOf(step)
    const { schema, data } = narrowing ? project(wanted, narrowing.kept, origin) : wanted
    const cache = await engine.cache(data, options)
    caches.set(step, cache)
    const held = sourceRelation(engine, { schema, origin }, cache.data)
    built.set(step, (narrowing ? project(held, narrowing.restored, origin) : held).data)
  }
  const count = async (step: Step): Promise<void> => {
    if (counted.delete(step)) onCount?.(step, await countOf(rowsOf(step), { signal: watch.signal }))
  }
  try {
    // A step that is as good as cached is counted as soon as the cache that it reads is there.
    const countable = new Map<Step | undefined, Step[]>()
    for (const step of counted) {
      const holder = isShared(step) ? step : sharesBelow(step, isShared)[0]
      countable.set(holder, [...(countable.get(holder) ?? []), step])
    }
    for (const step of countable.get(undefined) ?? []) await count(step)
    for (const share of shares) {
      await keep(share)
      for (const step of countable.get(share.step) ?? []) await count(step)
      for (const below of sharesBelow(share.step, isShared))
        if (lastReaders.get(below) === share.step) await release(below)
    }
    await end()
    return await use(rows => ({ ...rows, data: dataOf(rows.plan) }))
  } finally {
    await end()
    await Promise.allSettled([...caches.keys()].map(release))
  }
}
