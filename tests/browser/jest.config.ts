/** @jest-config-loader esbuild-register */
import type { Config } from 'jest'
import base from '../../jest.config'

/** The tests that need Chromium: the one at `CHROMIUM`, or else the one on the PATH. */
const config: Config = {
  ...base,
  rootDir: '../..',
  testMatch: ['<rootDir>/tests/browser/*.test.ts'],
  maxWorkers: 1,
  testTimeout: 600_000,
}

export default config
