/** @jest-config-loader esbuild-register */
import type { Config } from 'jest'

// A zone with a half-hour offset and daylight saving shows any result that depends on the process's zone.
process.env.TZ = 'America/St_Johns'

/** The suites that take minutes between them: random pipelines, large properties, and runs of the compiler or command. */
export const SLOW_SUITES = [
  '/packages/testkit/test/(random|properties)/',
  '/packages/columnar/test/(conformance|runner/pressure|spill/limits|compute/functions/declarations)\\.test\\.ts$',
  '/packages/columnar/test/operators/(aggregate/holistic|join/inequalities|sort/sort|window/window)\\.test\\.ts$',
  '/packages/io/test/(datasets/round-trip|lakes/commit)\\.test\\.ts$',
  '/packages/io/test/(csv/tokeniser|parquet/skipping|(csv|json)/splits)\\.test\\.ts$',
  '/packages/cli/test/(commands|files|pipeline)/',
  '/packages/core/test/types/',
  '/docs/code-blocks\\.test\\.ts$',
]

const config: Config = {
  testMatch: ['<rootDir>/{packages,examples,docs}/**/*.test.ts'],
  testPathIgnorePatterns: SLOW_SUITES,
  modulePathIgnorePatterns: ['<rootDir>/dist', '<rootDir>/.cache', '<rootDir>/bench', '<rootDir>/tests/release'],
  transform: { '\\.ts$': ['@swc/jest', { jsc: { target: 'es2022' } }] },
  moduleNameMapper: {
    '^twinframe$': '<rootDir>/packages/core/src/index.ts',
    '^twinframe/dynamic$': '<rootDir>/packages/core/src/dynamic/index.ts',
    '^twinframe/engine$': '<rootDir>/packages/core/src/for-engines.ts',
    '^twinframe/(\\w+)$': '<rootDir>/packages/$1/src/index.ts',
    '^@twinframe/(\\w+)/(.*)$': '<rootDir>/packages/$1/src/$2',
  },
  testEnvironment: require.resolve('./scripts/jest-environment.mjs'),
  // No script can hide this global, as the environment hides the others.
  sandboxInjectedGlobals: ['Infinity'],
  // Jest would leave one core idle, which on two is half the machine.
  maxWorkers: '100%',
  testTimeout: 300_000,
}

export default config
