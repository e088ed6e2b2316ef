import type { SparkServer } from '../../server/server'

export default () => (globalThis as { sparkServer?: SparkServer }).sparkServer?.stop()
