import { arrayEngine, describeConformance } from 'twinframe/testkit'

/** Runs the suite with a runner of the smallest kind, and gives the names of the cases that failed. */
const failures = async (engine, options = {}) => {
  const [cases, cleanups, failed] = [[], [], []]
  const runner = {
    describe: (_, define) => define(),
    it: (name, run) => cases.push({ name, run }),
    afterAll: run => cleanups.push(run),
  }
  describeConformance(() => engine, { ...options, runner })
  for (const { name, run } of cases) await run().catch(() => failed.push(name))
  for (const run of cleanups) await run()
  return failed
}

const backwards = {
  ...arrayEngine,
  union: (first, second, operation) => arrayEngine.union(second, first, operation),
}

test('holds an engine to the order of its input, unless it says that it keeps none', async () => {
  expect(await failures(backwards)).toContain('appends in unionByName, keeping duplicates and matching fields by name')
  expect(await failures(backwards, { ordered: false })).toEqual([])
})

test('catches an engine that matches null keys, and closes it', async () => {
  const close = jest.fn()
  const join = (left, right, operation) =>
    arrayEngine.join(left, right, { ...operation, keys: operation.keys.map(key => ({ ...key, nullsMatch: true })) })
  const failed = await failures({ ...arrayEngine, join, close }, { ordered: false })
  expect(failed).toContain('never matches null keys with eq, and does with eqNullSafe')
  expect(close).toHaveBeenCalledTimes(1)
})
