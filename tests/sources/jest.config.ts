/** @jest-config-loader esbuild-register */
import type { Config } from 'jest'
import base from '../../jest.config'

/** The tests that need real servers: those at `TEST_POSTGRES_URL` and `TEST_S3_URL`, or else ones of their own. */
const config: Config = {
  ...base,
  rootDir: '../..',
  testMatch: ['<rootDir>/tests/sources/**/*.test.ts'],
  globalSetup: '<rootDir>/tests/sources/servers/setup.ts',
  globalTeardown: '<rootDir>/tests/sources/servers/teardown.ts',
  maxWorkers: 1,
  testTimeout: 120_000,
}

export default config
