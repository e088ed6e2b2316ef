// npm run test:deep -- [RUNS] [SEED] [--spilling]
// Each pipeline has a seed of its own, counted up from SEED, so `npm run test:deep -- 1 N` repeats the one with seed N.
// With `--spilling`, each is run a second time, on an engine that takes its memory to be very small.
import fc from 'fast-check'
import { agreement, Engines, type Pool, SETTINGS, spillCounts, SPILLING } from './agreement'
import { joinChains, randomPipelines } from './pipelines'

const MOST_FAILURES = 20
const JOIN_CHAIN_EVERY = 4
const REPORT_EVERY = 500

// Random arithmetic on wide decimals is warned of, and is meant.
console.warn = () => undefined

const main = async (runs: number, firstSeed: number, pools: readonly Pool[]): Promise<number> => {
  const engines = new Engines()
  const [general, ofJoins] = [randomPipelines(), joinChains()].map(pipelines => agreement(engines, pipelines, pools))
  const spills = () => [...spillCounts.values()].reduce((a, b) => a + b, 0)
  let [done, failures, spilled] = [0, 0, 0]
  for (; done < runs && failures < MOST_FAILURES; done++) {
    const [seed, before] = [firstSeed + done, spills()]
    const result = await fc.check(seed % JOIN_CHAIN_EVERY === 0 ? ofJoins : general, { seed, numRuns: 1 })
    if (spills() > before) spilled++
    if (result.failed) {
      failures++
      const [pipeline, circumstances] = result.counterexample
      console.log(`\nSeed ${seed} fails with ${fc.stringify(circumstances)}${fc.stringify(pipeline)}`)
      console.log(result.errorInstance.message)
    }
    if ((done + 1) % REPORT_EVERY === 0) console.log(`${done + 1} pipelines, ${failures} failed, ${spilled} spilled`)
  }
  await engines.close()
  console.log(`Ran ${done} pipelines from seed ${firstSeed}: ${failures} failed.`)
  if (spilled > 0) console.log(`${spilled} of them spilled:`, Object.fromEntries([...spillCounts].sort()))
  return failures === 0 ? 0 : 1
}

const numbers = process.argv.slice(2).filter(argument => argument !== '--spilling')
const [runs = 10_000, seed = Date.now() % 1e9, ...rest] = numbers.map(Number)
if (rest.length > 0 || !Number.isSafeInteger(runs) || runs < 1 || !Number.isSafeInteger(seed)) {
  console.error('Usage: npm run test:deep -- [RUNS] [SEED] [--spilling], where the first two are whole numbers')
  process.exitCode = 2
} else {
  void main(runs, seed, process.argv.includes('--spilling') ? [SETTINGS, SPILLING] : [SETTINGS]).then(
    code => (process.exitCode = code),
  )
}
