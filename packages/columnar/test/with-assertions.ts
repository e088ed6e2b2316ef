// Run before each test file by ../jest.config.ts. Workers are sent the compiled module, so they get this build too.
jest.mock('../src/generated/wasm/columnar', () => jest.requireActual('../src/generated/with-assertions'))
