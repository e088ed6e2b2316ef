/** @jest-config-loader esbuild-register */
import type { Config } from 'jest'
import base from '../../jest.config'

/** The tests that need a real Spark: the one at `SPARK_REMOTE`, or else one of their own. */
const config: Config = {
  ...base,
  rootDir: '../..',
  testMatch: ['<rootDir>/packages/spark/test/**/*.spark.ts'],
  globalSetup: '<rootDir>/packages/spark/test/server/setup.ts',
  globalTeardown: '<rootDir>/packages/spark/test/server/teardown.ts',
  maxWorkers: 1,
  testTimeout: 600_000,
}

export default config
