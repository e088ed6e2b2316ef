import type { ColumnarOptions } from '@twinframe/columnar/runtime/settings'
import type { ModuleRunner } from '@twinframe/core/dataset/pipeline'
import type { ComputationEngine } from '@twinframe/core/engine/computation-engine'
import { PipelineError, ResourceError } from '@twinframe/core/errors'
import type { URIS } from 'fp-ts/HKT'
import type { Context } from '../request/context'
import { CommandError } from '../request/exit-code'
import type { EngineFlags } from '../request/request'

/** Any engine, with the capabilities that the command looks for. */
export type Engine = ComputationEngine<URIS> & Partial<ModuleRunner<URIS>>

export const keepsOrder = ({ ordered = true }: Engine): boolean => ordered

function spillOf({ spill, spillDir }: EngineFlags): ColumnarOptions['spill'] {
  if (spillDir === undefined) return spill
  if (spill === false) throw new CommandError('usage', '--spill-dir cannot be used with --no-spill')
  return { directory: spillDir }
}

async function open(name: string, flags: EngineFlags, context: Context): Promise<object> {
  if (name === 'array') return (await import('@twinframe/testkit/array-engine/engine')).arrayEngine
  if (name === 'columnar') {
    const engine = await (
      await import('@twinframe/columnar/engine')
    ).columnarEngine({ ...flags, spill: spillOf(flags) })
    // A function that keeps state between rows must stay on one thread, so the user has to ask.
    return flags.parallelFunctions ? engine : { ...engine, runModule: undefined }
  }
  if (name.startsWith('sc://'))
    return (await import('@twinframe/spark/engine')).sparkEngine(name, { onWarning: context.warn })
  // A mistyped address may hold a token, so only a plain word is repeated.
  const subject = /^\w+$/.test(name) ? `no engine "${name}"` : 'no such engine'
  throw new CommandError('usage', `there is ${subject}: --engine takes array, columnar or sc://host:port`)
}

/** An engine that refuses to start, and lacks nothing, was given a wrong flag. */
const blameFlags = (thrown: unknown): never => {
  const isRefusal = thrown instanceof PipelineError && !(thrown instanceof ResourceError)
  throw isRefusal ? new CommandError('usage', thrown.message) : thrown
}

/** Lends the engines that the flags name, or else the columnar one, and closes them afterwards. */
export async function withEngines(
  flags: EngineFlags,
  context: Context,
  use: (engines: readonly [Engine, ...Engine[]]) => Promise<void>,
): Promise<void> {
  const engines: Engine[] = []
  try {
    for (const name of flags.engine ?? ['columnar'])
      engines.push((await open(name, flags, context).catch(blameFlags)) as Engine)
    await use(engines as [Engine, ...Engine[]])
  } finally {
    await Promise.allSettled(engines.map(engine => engine.close?.()))
  }
}
