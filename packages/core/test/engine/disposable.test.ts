import { transformSync } from 'esbuild'
import { readFileSync } from 'node:fs'
import { runInNewContext } from 'node:vm'
import ts from 'typescript'

const source = readFileSync(require.resolve('../../src/engine/disposable'), 'utf8')
const library = transformSync(source, { loader: 'ts', format: 'iife', globalName: 'library' }).code

const PROGRAM = `(async () => {
  const events = []
  {
    await using resource = library.disposable({}, async () => void events.push('disposed'))
    events.push('used')
  }
  return events.join()
})()`

/** A realm whose `Symbol` has no `asyncDispose`, as in an older browser, whichever Node runs the test. */
const runWithoutSymbol = (code: string): Promise<string> =>
  runInNewContext(`${library}\n${code}`, { Symbol: Object.assign((name: string) => Symbol(name), { for: Symbol.for }) })

test("esbuild's lowered code needs no polyfill", async () => {
  expect(await runWithoutSymbol(transformSync(PROGRAM, { target: 'es2022' }).code)).toBe('used,disposed')
})

test("TypeScript's lowered code works with a polyfill that runs after the library has loaded", async () => {
  const lowered = ts.transpile(PROGRAM, { target: ts.ScriptTarget.ES2022 })
  expect(await runWithoutSymbol(`Symbol.asyncDispose ??= Symbol('late');\n${lowered}`)).toBe('used,disposed')
})
