import { readdirSync } from 'node:fs'
import { join } from 'node:path'
import ts from 'typescript'

const root = join(__dirname, '../../../..')
const files = readdirSync(__dirname).filter(name => name.endsWith('.types.ts'))

const { config } = ts.readConfigFile(join(root, 'tsconfig.json'), ts.sys.readFile)
const { options } = ts.parseJsonConfigFileContent(config, ts.sys, root)
const program = ts.createProgram(
  files.map(name => join(__dirname, name)),
  { ...options, incremental: false, types: [] },
)
const host = { getCanonicalFileName: name => name, getCurrentDirectory: () => root, getNewLine: () => '\n' }

// These files are never run. Each states types with expect-type, and marks with @ts-expect-error what must not compile.
test.each(files)('the compiler agrees with %s', name => {
  const problems = ts.getPreEmitDiagnostics(program, program.getSourceFile(join(__dirname, name)))
  expect(ts.formatDiagnostics(problems, host)).toBe('')
})
