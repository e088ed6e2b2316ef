import { isJob } from '@twinframe/core/jobs/job'
import type { Context } from '../request/context'
import { withEngines } from '../pipeline/engines'
import { Invocation, RESULT } from '../pipeline/invocation'
import { namedOutputs, soleOutput } from '../pipeline/outputs'
import type { Flags, OutputFlags } from '../request/request'
import { destinationOf } from '../files/writing'

async function runPipeline(
  invocation: Invocation,
  output: OutputFlags,
  flags: Flags['run'],
  context: Context,
): Promise<void> {
  const destination = await destinationOf(output, context)
  invocation.requireEveryInput()
  await withEngines(flags, context, async engines => {
    if (engines.length > 1) return (await import('./race')).race(invocation, engines, destination, context)
    const [engine] = engines
    const result = await invocation.build(engine)
    // An engine that cannot be interrupted finishes before a file is begun that would have to be removed.
    await destination.deliver(engine.blocking ? await result.cache(context.watch) : result)
  })
}

export async function run([file]: readonly string[], flags: Flags['run'], context: Context): Promise<void> {
  const load = async (context: Context): Promise<[Invocation, Map<string, OutputFlags>]> => {
    let outputs: Map<string, OutputFlags>
    const invocation = await Invocation.load(file!, flags, context, invocation => {
      const names = invocation.outputNames()
      outputs = names ? namedOutputs(flags, names) : new Map([[RESULT, soleOutput(flags)]])
      return [...outputs.values()].map(({ output }) => output)
    })
    return [invocation, outputs!]
  }
  // A report also covers a module that does not load.
  const loaded = flags.report ? undefined : await load(context)
  if (loaded && !isJob(loaded[0].definition)) return runPipeline(loaded[0], loaded[1].get(RESULT)!, flags, context)
  await (await import('./run-job')).runJob(file!, flags, context, async context => loaded ?? load(context))
}
