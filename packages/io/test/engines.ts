import { columnarEngine } from 'twinframe/columnar'
import { arrayEngine } from 'twinframe/testkit'

/** Both local engines, for one test file. */
export const useEngines = () => {
  const engines = { array: arrayEngine, columnar: undefined }
  beforeAll(async () => void (engines.columnar = await columnarEngine({ threads: 1 })))
  afterAll(() => engines.columnar.close())
  return { names: Object.keys(engines), named: (name: string) => engines[name] }
}
