import type { Dirent } from 'node:fs'
import type { Walk } from './glob'
import { nodeModule, onDisk } from './node'
import { currentFiles } from './obsolete-files'

export type Entry = Pick<Dirent, 'name' | 'isFile' | 'isDirectory'>

/** Somewhere that has files in folders: the local disk, or a bucket. The rules for folders and globs see only this. */
export interface Store {
  /** What divides a path, besides `/`. */
  readonly sep: string
  join(folder: string, name: string): string
  /** Each folder above a file, with the way from there to the file in forward slashes. */
  foldersAbove(file: string): [folder: string, rest: string][]
  entries(folder: string): Promise<readonly Entry[]>
  isFolder(path: string): Promise<boolean>
  /** The paths from `base`, in forward slashes, that match a pattern. */
  glob(base: string, pattern: string, onlyFiles: boolean, walk?: Omit<Walk, 'moreIn'>): Promise<string[]>
  text(file: string): Promise<string>
  /** Those of some listed files that count, where a write to their folder may be under way or cut short. */
  current?(files: readonly string[]): Promise<string[]>
}

export const localStore = async (): Promise<Store> => {
  const [{ promises: fs }, paths] = await Promise.all([nodeModule('node:fs'), nodeModule('node:path')])
  return {
    sep: paths.sep,
    join: paths.join,
    foldersAbove(file) {
      const { root } = paths.parse(paths.resolve(file))
      const names = paths.resolve(file).slice(root.length).split(paths.sep)
      return names.map((_, depth) => [root + names.slice(0, depth).join(paths.sep), names.slice(depth).join('/')])
    },
    entries: folder => onDisk('read', folder, () => fs.readdir(folder, { withFileTypes: true })),
    isFolder: async path => (await fs.stat(path).catch(() => undefined))?.isDirectory() ?? false,
    glob: async (...request) => (await import('./glob')).globOnDisk(...request),
    text: file => fs.readFile(file, 'utf8'),
    current: currentFiles,
  }
}
