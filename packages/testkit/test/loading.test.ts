import { execFileSync } from 'node:child_process'
import { buildSync } from 'esbuild'

const USE = `
  import * as t from 'io-ts'
  import { definePipeline } from 'twinframe'
  import { assertEnginesAgree, assertOrderIndependent } from 'twinframe/testkit'
  const pipeline = definePipeline({ inputs: { xs: t.number }, run: ({ xs }) => xs.where(x => x.gt(1)) })
  const options = { runs: 10, seed: 1 }
  assertOrderIndependent(pipeline, options)
    .then(() => assertEnginesAgree(pipeline, options))
    .then(({ runs }) => console.log('ran', runs))`

test('loads none of the columnar engine until a check needs it', async () => {
  let isLoaded = false
  jest.doMock('@twinframe/columnar/engine', () => {
    isLoaded = true
    return jest.requireActual('@twinframe/columnar/engine')
  })
  const [{ definePipeline, int }, { assertEnginesAgree }] = [
    await import('twinframe'),
    await import('twinframe/testkit'),
  ]
  expect(isLoaded).toBe(false)
  await assertEnginesAgree(definePipeline({ inputs: { xs: int }, run: ({ xs }) => xs }), { runs: 10, seed: 1 })
  expect(isLoaded).toBe(true)
})

test('runs its checks without jest, from an ES module bundled for a browser', () => {
  const { outputFiles } = buildSync({
    stdin: { contents: USE, resolveDir: __dirname },
    tsconfig: `${__dirname}/../../../tsconfig.json`,
    bundle: true,
    platform: 'browser',
    format: 'esm',
    write: false,
  })
  const output = execFileSync(process.execPath, ['--input-type=module'], { input: outputFiles[0].text })
  expect(String(output)).toMatch(/ran.*10/)
})
