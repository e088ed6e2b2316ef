import { spawnSync } from 'node:child_process'
import { cpSync, existsSync, mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { delimiter, join, resolve } from 'node:path'
import { pathToFileURL } from 'node:url'

export const ROOT = resolve(__dirname, '../..')

const scratch = mkdtempSync(join(tmpdir(), 'twinframe-package-'))
afterAll(() => rmSync(scratch, { recursive: true }))

/** A user's shell has none of what npm and jest add for this checkout. */
export const environment = Object.fromEntries(
  Object.entries(process.env).filter(([name]) => !/^(npm_(?!config)|JEST|NODE_ENV)/.test(name)),
)
environment.PATH = process.env
  .PATH!.split(delimiter)
  .filter(folder => !folder.startsWith(ROOT))
  .join(delimiter)
delete environment.npm_config_local_prefix
// No tool is to call its makers.
Object.assign(environment, { DO_NOT_TRACK: '1', DENO_NO_UPDATE_CHECK: '1', NEXT_TELEMETRY_DISABLED: '1' })

/** What a shell command prints. It must succeed. `bin` is a folder of programs that go before all others. */
export function shell(cwd: string, command: string, bin?: string): string {
  const env = { ...environment, PATH: [bin ?? [], environment.PATH].flat().join(delimiter) }
  const { status, stdout, stderr } = spawnSync(command, { cwd, env, shell: true, encoding: 'utf8', timeout: 800_000 })
  if (status !== 0) throw new Error(`${command} failed in ${cwd}:\n${stdout}${stderr}`)
  return stdout
}

export function write(folder: string, files: Record<string, string | object>): void {
  mkdirSync(folder, { recursive: true })
  for (const [name, contents] of Object.entries(files))
    writeFileSync(join(folder, name), typeof contents === 'string' ? contents : JSON.stringify(contents))
}

export const install = (folder: string, packages: string): string =>
  shell(folder, `npm install --no-audit --no-fund --prefer-offline ${packages}`)

/** An empty project outside the checkout, into which some packages are installed. */
export function projectWith(name: string, packages: string): string {
  const folder = join(scratch, name)
  write(folder, { 'package.json': { private: true } })
  install(folder, packages)
  return folder
}

export const emptyFolder = (): string => mkdtempSync(join(scratch, 'folder-'))

export function copyOf(project: string, name: string): string {
  const folder = `${project}-${name}`
  cpSync(project, folder, { recursive: true, verbatimSymlinks: true })
  return folder
}

export function tarball(): string {
  const name = shell(ROOT, `npm pack --silent --pack-destination "${scratch}"`).trim().split('\n').at(-1)!
  return join(scratch, name)
}

/** A repository of the checkout's files as they stand, committed or not, and with nothing built. */
export function gitUrl(): string {
  const folder = join(scratch, 'repository')
  const files = shell(ROOT, 'git ls-files -z --cached --others --exclude-standard').split('\0').filter(Boolean)
  for (const file of files.filter(name => existsSync(join(ROOT, name)))) cpSync(join(ROOT, file), join(folder, file))
  shell(folder, 'git init -q && git add . && git -c user.name=test -c user.email=test@example.com commit -qm test')
  return `git+${pathToFileURL(folder)}`
}

/** The README's example: its pipeline, and the test that follows it. */
export function readmeExample(): { pipeline: string; unitTest: string } {
  const blocks = readFileSync(join(ROOT, 'README.md'), 'utf8').matchAll(/^```ts\n([^]*?)^```/gm)
  const [pipeline = '', unitTest = ''] = Array.from(blocks, ([, code]) => code)
  return { pipeline, unitTest: unitTest.includes("'./pipeline") ? unitTest : pipeline + unitTest }
}
