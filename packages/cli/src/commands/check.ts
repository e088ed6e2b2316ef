import { arrayEngine } from '@twinframe/testkit/array-engine/engine'
import { CheckFailure, type CheckReport } from '@twinframe/testkit/checks/check'
import { assertEnginesAgree, type AnyEngine } from '@twinframe/testkit/checks/engines-agree'
import { assertOrderIndependent } from '@twinframe/testkit/checks/order-independent'
import type { CheckOptions } from '@twinframe/testkit/checks/trials'
import type { Context } from '../request/context'
import { keepsOrder, withEngines, type Engine } from '../pipeline/engines'
import { CommandError } from '../request/exit-code'
import { blameUser, inUsersTerms } from '../request/failure'
import { Invocation } from '../pipeline/invocation'
import type { Flags } from '../request/request'

/** The command has no test's time limit to keep to, so a large job gets as many runs as a pipeline. */
const RUNS = 100

const PROVED_NOTHING = 'On the command line, --input gives samples and --param gives parameters.'

/** The first rows of each input that has a file. The others are generated. */
async function samplesOf(
  invocation: Invocation,
  engine: Engine,
  rows: number,
  context: Context,
): Promise<CheckOptions['samples']> {
  const samples = []
  for (const name of invocation.given) {
    const input = await invocation.read(engine, name)
    samples.push([name, await input.limit(rows).collect(context.watch)])
  }
  return Object.fromEntries(samples)
}

/** Prints how a check went, and says whether it passed. */
async function passes(claim: string, attempt: () => Promise<CheckReport>, context: Context): Promise<boolean> {
  context.watch.signal.throwIfAborted()
  context.watch.onProgress({ stage: `checking that ${claim}`, rows: 0 })
  try {
    const { runs, runsWithRows, runsWithErrors, emptyOutputs = [], seed } = await attempt()
    const errors = runsWithErrors > 0 ? ` and ${runsWithErrors} an error` : ''
    context.print(`passed: ${claim} (${runs} runs, of which ${runsWithRows} gave rows${errors}; seed ${seed})`)
    if (emptyOutputs.length > 0)
      context.print(`  but no run gave a row of ${emptyOutputs.join(', ')}. ${PROVED_NOTHING}`)
    return true
  } catch (thrown) {
    if (!(thrown instanceof CheckFailure)) throw blameUser('Cannot build the pipeline', thrown)
    const advice = thrown.inputs ? '' : `\n${PROVED_NOTHING}`
    context.print(`FAILED: ${claim}\n\n${inUsersTerms(thrown.message)}${advice}\n`)
    return false
  }
}

export async function check([file]: readonly string[], flags: Flags['check'], context: Context): Promise<void> {
  const invocation = await Invocation.load(file!, flags, context)
  const params = flags.param && invocation.parameters()
  const named = flags.engine?.filter(name => name !== arrayEngine.name)
  if (named?.length === 0) throw new CommandError('usage', '--engine must name one to compare the array engine with')

  // The first engine reads the samples, since the array engine would read the whole of each file.
  await withEngines({ ...flags, engine: named }, context, async engines => {
    const samples = await samplesOf(invocation, engines[0], flags.sample, context)
    const options = { runs: flags.runs ?? RUNS, seed: flags.seed, samples, params }
    const isUsual = !named && !flags.threads && !flags.memoryLimit && flags.spill === undefined && !flags.spillDir
    const rivals = isUsual ? {} : { engines: engines as readonly AnyEngine[], ordered: engines.every(keepsOrder) }
    const agree = () => assertEnginesAgree(invocation.definition, { ...options, ...rivals })
    const ignoreOrder = () => assertOrderIndependent(invocation.definition, options)
    const verdicts = [await passes('the engines agree', agree, context)]
    if (flags.order) verdicts.push(await passes("the inputs' order does not matter", ignoreOrder, context))
    const failed = verdicts.filter(verdict => !verdict).length
    if (failed > 0) throw new CommandError('failedCheck', `${failed} of ${verdicts.length} checks failed`)
  })
}
