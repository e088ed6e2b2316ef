// The changes that a write makes to a partition's folder. After every step of each, a reader finds all the partition's
// old rows or all its new ones, and the next write can tell how to finish. They are made under the lake's lock.
import { nothing } from '../bytes/file-output'
import { nodeModule } from '../bytes/node'
import { OBSOLETE_LIST, obsoleteIn, type ObsoleteFiles } from '../bytes/obsolete-files'

/** Has the disk store a folder's entries, so that a power cut keeps the order of the steps. Not every system can. */
const syncFolder = async (folder: string): Promise<void> => {
  const handle = await (await nodeModule('node:fs')).promises.open(folder, 'r').catch(nothing)
  await handle?.sync().catch(nothing)
  await handle?.close()
}

/** Puts a whole note in a folder, by way of the write's own. */
const putNote = async (scratch: string, folder: string, name: string, note: unknown): Promise<void> => {
  const { promises: fs } = await nodeModule('node:fs')
  const draft = await fs.open(`${scratch}/note`, 'w')
  try {
    await draft.writeFile(JSON.stringify(note))
    await draft.sync()
  } finally {
    await draft.close()
  }
  await fs.rename(`${scratch}/note`, `${folder}/${name}`)
  await syncFolder(folder)
}

/** Deletes the files that a folder lists as obsolete, with Hadoop's checksums of them, and then the list. */
export const deleteObsolete = async (folder: string): Promise<void> => {
  const { promises: fs } = await nodeModule('node:fs')
  for (const name of (await obsoleteIn(folder))?.names ?? []) {
    await fs.rm(`${folder}/.${name}.crc`, { force: true })
    await fs.rm(`${folder}/${name}`, { force: true })
  }
  await syncFolder(folder)
  await fs.unlink(`${folder}/${OBSOLETE_LIST}`)
  await syncFolder(folder)
}

const setObsolete = (scratch: string, folder: string, list: ObsoleteFiles): Promise<void> =>
  putNote(scratch, folder, OBSOLETE_LIST, list)

const partName = (number: number, extension: string): string => `part-${number}.${extension}`

/** A name that is free, and that sorts after those of the parts so far. */
export const nextPartName = (old: readonly string[], extension: string): string => {
  const numbers = old.map(name => Number(/^part-(\d{1,15})\b/i.exec(name)?.[1] ?? -1))
  return partName(1 + numbers.reduce((a, b) => Math.max(a, b), -1), extension)
}

export const removeFiles = async (scratch: string, folder: string, old: readonly string[]): Promise<void> => {
  await setObsolete(scratch, folder, { names: old })
  await deleteObsolete(folder)
}

/** The new file always gets the same name, so that the same rows make the same folder. */
export const replaceFiles = async (
  scratch: string,
  folder: string,
  old: readonly string[],
  staged: { readonly path: string; readonly extension: string },
): Promise<void> => {
  const { promises: fs } = await nodeModule('node:fs')
  const [name, successor] = [partName(0, staged.extension), nextPartName(old, staged.extension)]
  // In the usual case one rename does it all, and so other programs see no half-way state either.
  if (old.every(other => other === name)) return fs.rename(staged.path, `${folder}/${name}`)
  await setObsolete(scratch, folder, { names: [successor] })
  await fs.rename(staged.path, `${folder}/${successor}`)
  await setObsolete(scratch, folder, { names: old, successor })
  await deleteObsolete(folder)
  await fs.rename(`${folder}/${successor}`, `${folder}/${name}`)
}

const UNDO_LIST = 'undo'

/** A file that an append adds, by its path from the root. Its size and time tell it from any later file of that name. */
type Added = readonly [path: string, version: string]

const versionOf = async (path: string): Promise<string | undefined> => {
  const stats = (await nodeModule('node:fs')).lstatSync(path, { bigint: true, throwIfNoEntry: false })
  return stats && `${stats.size} ${stats.mtimeNs}`
}

/** Moves staged files into the lake. Until the last is there, they can be taken back, so that a retry adds no row twice. */
export const appendFiles = async (
  root: string,
  scratch: string,
  moves: readonly (readonly [staged: string, path: string])[],
  beforeEach: () => Promise<void>,
): Promise<void> => {
  const { promises: fs } = await nodeModule('node:fs')
  const added: Added[] = []
  for (const [staged, path] of moves) added.push([path, (await versionOf(staged))!])
  await putNote(scratch, scratch, UNDO_LIST, added)
  for (const [staged, path] of moves) {
    await beforeEach()
    await fs.rename(staged, `${root}/${path}`)
  }
  await fs.unlink(`${scratch}/${UNDO_LIST}`)
  await syncFolder(scratch)
}

/** Takes back the files of an append that did not finish, if the write that `scratch` belongs to was one. */
export const undoAppend = async (root: string, scratch: string): Promise<void> => {
  const fs = await nodeModule('node:fs')
  if (!fs.existsSync(`${scratch}/${UNDO_LIST}`)) return
  const added = JSON.parse(await fs.promises.readFile(`${scratch}/${UNDO_LIST}`, 'utf8')) as Added[]
  for (const [path, version] of added)
    if (/^([^/\\]+=[^/\\]*\/)*part-[\w.]+$/.test(path) && (await versionOf(`${root}/${path}`)) === version)
      await fs.promises.unlink(`${root}/${path}`)
}
