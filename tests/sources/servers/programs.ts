import { spawnSync } from 'node:child_process'
import { existsSync, realpathSync } from 'node:fs'
import { delimiter, dirname, join } from 'node:path'

export interface Program {
  readonly command: string
  /** The conda-forge package that has the command, and the folder to install it in if it is missing. */
  readonly condaPackage: string
  readonly prefix: string
  /** Where to look besides the PATH. */
  readonly folders?: readonly string[]
  /** The environment variable that names a running server, which makes the program needless. */
  readonly variable: string
}

const find = (command: string, folders: readonly string[] = []): string | undefined =>
  [...(process.env.PATH ?? '').split(delimiter), ...folders].map(folder => join(folder, command)).find(existsSync)

/** The folder that holds a program and its companions. One that is missing is installed first. */
export function folderOf({ command, condaPackage, prefix, folders = [], variable }: Program): string {
  const found = find(command, [...folders, join(prefix, 'bin')])
  if (found !== undefined) return dirname(realpathSync(found))
  if (find('micromamba') === undefined) {
    throw new Error(
      `These tests need \`${command}\`. Put it on the PATH, or install micromamba so that they can take ` +
        `${condaPackage} from conda-forge, or set ${variable} to the address of a running server.`,
    )
  }
  const install = ['create', '--quiet', '--yes', '--prefix', prefix, '--channel', 'conda-forge', condaPackage]
  const { status, stderr } = spawnSync('micromamba', install, { encoding: 'utf8' })
  if (status !== 0) throw new Error(`micromamba could not install ${condaPackage}:\n${stderr}`)
  return join(prefix, 'bin')
}
