import { sparkEngine, type SparkEngine, type SparkOptions } from 'twinframe/spark'

export const remote = process.env.SPARK_REMOTE!

/** A test machine may be busy enough to keep the server silent for longer than the default. */
export const connect = (options: SparkOptions = {}, url = remote) =>
  sparkEngine(url, { timeoutMs: 120_000, onWarning: () => undefined, ...options })

/** An engine for the tests of a file, which is there once they start. */
export const useEngine = (options?: SparkOptions): (() => SparkEngine) => {
  let engine: SparkEngine
  beforeAll(async () => {
    engine = await connect(options)
  })
  afterAll(() => engine.close())
  return () => engine
}
