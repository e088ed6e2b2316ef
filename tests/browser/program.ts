// Compiles and runs a program that the example page shows, as a user who has copied it would.
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join, resolve } from 'node:path'
import ts from 'typescript'
import { run } from '../../docs/code-blocks'
import { ROOT } from './site'

/** The compiler's complaints about some programs, under the project's own strict settings. */
export function typeErrorsOf(programs: readonly string[]): string {
  const sources = new Map(programs.map((code, index) => [join(ROOT, `program-${index}.ts`), code]))
  const { config } = ts.readConfigFile(join(ROOT, 'tsconfig.json'), ts.sys.readFile)
  const options = {
    ...ts.parseJsonConfigFileContent(config, ts.sys, ROOT).options,
    incremental: false,
    noUnusedLocals: true,
  }
  const host = Object.assign(ts.createCompilerHost(options), {
    readFile: (path: string) => sources.get(resolve(path)) ?? ts.sys.readFile(path),
  })
  const program = ts.createProgram([...sources.keys()], options, host)
  const problems = [...sources.keys()]
    .map(path => program.getSourceFile(path)!)
    .flatMap(file => [...program.getSyntacticDiagnostics(file), ...program.getSemanticDiagnostics(file)])
  return ts.formatDiagnostics(problems, host)
}

/** The rows that a program prints, in a folder that has its file. */
export async function rowsPrintedBy(code: string, file: File): Promise<Record<string, unknown>[]> {
  const [home, folder] = [process.cwd(), mkdtempSync(join(tmpdir(), 'twinframe-page-'))]
  const table = jest.spyOn(console, 'table').mockImplementation(() => undefined)
  jest.spyOn(console, 'warn').mockImplementation(() => undefined)
  try {
    writeFileSync(join(folder, file.name), new Uint8Array(await file.arrayBuffer()))
    process.chdir(folder)
    await run(code)
    return table.mock.calls[0]![0]
  } finally {
    jest.restoreAllMocks()
    process.chdir(home)
    rmSync(folder, { recursive: true })
  }
}
