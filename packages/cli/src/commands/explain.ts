import type { RunOptions } from '@twinframe/core/engine/computation-engine'
import { explainJob } from '@twinframe/core/jobs/explain'
import { isJob } from '@twinframe/core/jobs/job'
import type { Context } from '../request/context'
import { withEngines, type Engine } from '../pipeline/engines'
import { Invocation } from '../pipeline/invocation'
import type { Flags } from '../request/request'

async function planOn(
  engine: Engine,
  invocation: Invocation,
  analysis?: false | (RunOptions & { analyze: true }),
): Promise<string> {
  if (isJob(invocation.definition)) {
    const run = await invocation.buildAll(engine)
    return analysis ? explainJob(run, analysis) : explainJob(run)
  }
  const result = await invocation.build(engine)
  return analysis ? result.explain(analysis) : result.explain()
}

export async function explain([file]: readonly string[], flags: Flags['explain'], context: Context): Promise<void> {
  const invocation = await Invocation.load(file!, flags, context)
  if (flags.analyze) invocation.requireEveryInput()
  await withEngines(flags, context, async engines => {
    for (const engine of engines) {
      const plan = await planOn(engine, invocation, flags.analyze && { analyze: true, ...context.watch })
      context.print(engines.length === 1 ? plan : `On the ${engine.name} engine:\n${plan}\n`)
    }
  })
}
