import { execFileSync } from 'node:child_process'
import { mkdtempSync, realpathSync, rmSync, writeFileSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { buildSync } from 'esbuild'
import { captureSite } from '@twinframe/core/expression/site'

test("names the user's line when run from the sources, and leaves the stack limit as it was", () => {
  const limit = Error.stackTraceLimit
  expect([0].map(() => captureSite())[0]()).toBe(`${__filename}:10`)
  expect(Error.stackTraceLimit).toBe(limit)
})

test.each([
  ['esm', 'mjs', "import { captureSite } from './node_modules/twinframe/dist/site.mjs'"],
  ['cjs', 'cjs', "const { captureSite } = require('./node_modules/twinframe/dist/site.cjs')"],
])("names the user's line from an installed %s package", (format, extension, header) => {
  const project = realpathSync(mkdtempSync(join(tmpdir(), 'my (project) ')))
  try {
    const outfile = join(project, `node_modules/twinframe/dist/site.${extension}`)
    buildSync({ entryPoints: [join(__dirname, '../../src/expression/site.ts')], format, outfile })
    const main = join(project, `main.${extension}`)
    writeFileSync(main, `${header}\nconst run = () => captureSite()\nconsole.log(run()())`)
    expect(execFileSync(process.execPath, [main], { encoding: 'utf8' }).trim()).toBe(`${main}:2`)
  } finally {
    rmSync(project, { recursive: true })
  }
})
