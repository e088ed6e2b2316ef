// Shows a bucket's keys as files in folders, so that prefixes and globs follow the same rules as on a disk.
import { matcherOf } from '../glob'
import { partitionColumnOf } from '../partition-names'
import type { Entry, Store } from '../store'
import { RequestError } from './transport'

/** The keys that start with a prefix: `all` of them, the `first`, or those of one `level`, where `a/` stands for `a/…`. */
export type ListKeys = (prefix: string, extent: 'all' | 'first' | 'level') => Promise<readonly string[]>

const entryOf = (name: string, isFolder: boolean): Entry => ({
  name,
  isFile: () => !isFolder,
  isDirectory: () => isFolder,
})

export const bucketStore = (bucket: string, list: ListKeys, text: Store['text']): Store => {
  const root = `s3://${bucket}/`
  const join = (folder: string, name: string): string => `${folder.replace(/\/$/, '')}/${name}`
  const prefixOf = (folder: string): string => join(folder, '').slice(root.length)

  /** What is known to lie in each folder, by its prefix. A folder's name ends in a slash. */
  const children = new Map<string, Set<string>>()
  /** The prefixes under which every key is known, and the folders of which one level is. */
  const [trees, levels] = [new Map<string, readonly string[]>(), new Set<string>()]
  const isKnown = (prefix: string): boolean =>
    levels.has(prefix) || [...trees.keys()].some(tree => prefix.startsWith(tree))

  const note = (keys: readonly string[]): void => {
    for (const key of keys) {
      let folder = ''
      for (const name of key.match(/[^/]*\/|[^/]+/g) ?? []) {
        children.set(folder, (children.get(folder) ?? new Set<string>()).add(name))
        folder += name
      }
    }
  }
  const treeAt = async (prefix: string): Promise<readonly string[]> => {
    if (!trees.has(prefix)) {
      trees.set(prefix, await list(prefix, 'all'))
      note(trees.get(prefix)!)
    }
    return trees.get(prefix)!
  }

  const entries = async (folder: string): Promise<Entry[]> => {
    const prefix = prefixOf(folder)
    const names = (): string[] => [...(children.get(prefix) ?? [])].filter(name => name !== '/')
    if (!isKnown(prefix)) {
      note(await list(prefix, 'level'))
      levels.add(prefix)
      // One listing of everything is far quicker than one for each of a thousand partitions.
      if (names().some(name => name.endsWith('/') && partitionColumnOf(name))) await treeAt(prefix)
    }
    return names().map(name => entryOf(name.replace(/\/$/, ''), name.endsWith('/')))
  }

  const isFolder = async (path: string): Promise<boolean> => {
    const prefix = prefixOf(path)
    const parent = prefix.replace(/[^/]*\/$/, '')
    if (children.has(prefix)) return true
    if (isKnown(parent)) return children.get(parent)?.has(prefix.slice(parent.length)) ?? false
    // Credentials are often good for one prefix only, and then say nothing of the folders above it.
    const keys = await list(prefix, 'first').catch((error: unknown) => {
      if (error instanceof RequestError && error.status === 403) return []
      throw error
    })
    return keys.length > 0
  }

  const glob = async (base: string, pattern: string, onlyFiles: boolean): Promise<string[]> => {
    const prefix = prefixOf(base)
    const keys = await treeAt(prefix + /^[^*?[{\\!]*/.exec(pattern)![0])
    const paths = new Set<string>()
    for (const path of keys.map(key => key.slice(prefix.length))) {
      if (path !== '' && !path.endsWith('/')) paths.add(path)
      if (!onlyFiles) for (const { index } of path.matchAll(/(?<=.)\//g)) paths.add(path.slice(0, index))
    }
    const matches = matcherOf(pattern)
    return [...paths].filter(path => matches(path))
  }

  const foldersAbove = (file: string): [string, string][] => {
    const names = file.slice(root.length).split('/')
    return names.map((_, depth) => [root + names.slice(0, depth).join('/'), names.slice(depth).join('/')])
  }

  return { sep: '/', join, foldersAbove, entries, isFolder, glob, text }
}
