// Sums the jest results in a folder, given the steps that failed. A step that failed with no failed test counts as one.
import { readdirSync } from 'node:fs'
import { basename, join } from 'node:path'
import { readJson } from './project.mjs'

const [folder, ...failedSteps] = process.argv.slice(2)

let passed = 0
const failures = new Map(failedSteps.map(step => [step, 1]))
for (const file of readdirSync(folder)) {
  const { numPassedTests, numFailedTests, numRuntimeErrorTestSuites } = readJson(join(folder, file))
  const failed = numFailedTests + numRuntimeErrorTestSuites
  passed += numPassedTests
  if (failed > 0) failures.set(basename(file, '.json'), failed)
}

if (failures.size > 0) {
  console.log(`\nSteps that did not pass: ${[...failures.keys()].join(', ')}`)
  process.exitCode = 1
}
console.log(`\n${passed} passed, ${[...failures.values()].reduce((sum, count) => sum + count, 0)} failed`)
