// No system call replaces several files at once. So while a writer changes a partition, it keeps a hidden list there of
// the files that do not count: first the new one, and then, from one rename on, the old ones. Readers follow that list,
// and so see all the old rows or all the new, wherever the writer stopped.
import { nodeModule, onDisk } from './node'

export const OBSOLETE_LIST = '.twinframe-obsolete'

export interface ObsoleteFiles {
  readonly names: readonly string[]
  /** The file that has taken their place. */
  readonly successor?: string
}

const isName = (name: unknown): boolean => typeof name === 'string' && /^[^./\\][^/\\]*$/.test(name)

/** A folder's list, if a write to it is under way or was cut short. */
export const obsoleteIn = async (folder: string): Promise<ObsoleteFiles | undefined> => {
  const [fs, { join }] = await Promise.all([nodeModule('node:fs'), nodeModule('node:path')])
  const path = join(folder, OBSOLETE_LIST)
  if (!fs.existsSync(path)) return undefined
  return onDisk('read', path, async () => {
    const list = JSON.parse(await fs.promises.readFile(path, 'utf8')) as ObsoleteFiles
    if (!list.names.every(isName) || !isName(list.successor ?? 'none')) throw new Error('it is damaged')
    return list
  })
}

/** Some files that have just been listed, with each obsolete one giving way to its successor. */
export const currentFiles = async (files: readonly string[]): Promise<string[]> => {
  const { basename, dirname, join } = await nodeModule('node:path')
  const lists = new Map<string, ObsoleteFiles | undefined>()
  for (const folder of new Set(files.map(file => dirname(file)))) lists.set(folder, await obsoleteIn(folder))
  return files.flatMap(file => {
    const list = lists.get(dirname(file))
    if (!list?.names.includes(basename(file))) return file
    return list.successor === undefined ? [] : join(dirname(file), list.successor)
  })
}
