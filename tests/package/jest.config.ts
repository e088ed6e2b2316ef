/** @jest-config-loader esbuild-register */
import type { Config } from 'jest'
import base from '../../jest.config'

/** The tests that install the package into other projects, and so need the npm registry. */
const config: Config = {
  ...base,
  rootDir: '../..',
  testMatch: ['<rootDir>/tests/package/*.test.ts'],
  maxWorkers: 1,
  testTimeout: 900_000,
}

export default config
