// What a lake's folders hold, as a write that has the lock finds them.
import { ResourceError } from '@twinframe/core/errors'
import { printable } from '@twinframe/core/printable'
import { describeName } from '@twinframe/core/schema/user-value'
import { nothing } from '../bytes/file-output'
import { nodeModule } from '../bytes/node'
import { OBSOLETE_LIST } from '../bytes/obsolete-files'
import { parsePartitionName } from '../bytes/partition-names'
import { isLakeFile, partitionsIn, type Selection } from '../bytes/paths'
import { localStore } from '../bytes/store'
import type { Attempt } from './attempt'
import { deleteObsolete } from './changes'
import { canonicalFolder, type Layout } from './layout'

/** The folder that is being written. */
export interface Lake extends Pick<Selection, 'belongs'> {
  /** What messages call it. */
  readonly name: string
  readonly layout: Layout
}

/** A folder at the deepest level. */
export interface OldPartition {
  /** From the root, with forward slashes. */
  readonly folder: string
  /** The folder that this write would name for the same values. */
  readonly canonical: string
  /** All that a reader would take. */
  readonly files: readonly string[]
  /** Why its files may not be deleted, if there is a reason. */
  readonly objection?: string
}

export interface Survey {
  /** The partitions' folders at every level. */
  readonly folders: Set<string>
  readonly partitions: OldPartition[]
}

export const refusal = ({ name }: Pick<Lake, 'name'>, problem: string): ResourceError =>
  new ResourceError(printable(`Cannot write ${name}: ${problem}`))

/** The names that twinframe, Spark, Hive, DuckDB, Arrow and Polars give to a partition's files. */
const PART_FILE = /^(part([-._][mr])?[-._]\d|data_(\d+|[\da-f-]{36})\.|0\d*(_\d+)?(\.|$)|[\da-f-]{32,36}(-\d+)?\.)/

export const within = (folder: string, name: string): string => (folder === '' ? name : `${folder}/${name}`)

/** Refuses a lake of another shape. On its way it finishes the changes that were cut short, and drops empty partitions. */
export const survey = async (lake: Lake, attempt: Attempt): Promise<Survey> => {
  const [fs, store] = await Promise.all([nodeModule('node:fs'), localStore()])
  const { keys } = lake.layout
  const found: Survey = { folders: new Set(), partitions: [] }
  const shape = keys.map(({ name }) => describeName(name)).join(' and ') || 'nothing'
  const misplaced = (path: string): ResourceError =>
    refusal(
      lake,
      `it has ${path}, which is no part of a lake partitioned by ${shape}. Move that, or choose another folder`,
    )

  const visit = async (folder: string, canonical: string, depth: number, link?: string): Promise<void> => {
    const path = `${attempt.root}/${folder}`
    await attempt.renew()
    if (fs.existsSync(`${path}/${OBSOLETE_LIST}`)) await deleteObsolete(path)
    const entries = await fs.promises.readdir(path, { withFileTypes: true })
    const [key, partitions] = [keys[depth], new Set(await partitionsIn(path, entries, store))]
    const files = entries.filter(({ name }) => isLakeFile(name, lake.belongs) && !partitions.has(name))
    if (key && files[0]) throw misplaced(within(folder, files[0].name))
    for (const entry of entries.filter(({ name }) => partitions.has(name))) {
      const inner = within(folder, entry.name)
      if (parsePartitionName(entry.name)!.column !== key?.name) throw misplaced(inner)
      const linked = link ?? (entry.isSymbolicLink() ? inner : undefined)
      await visit(inner, within(canonical, canonicalFolder(key, entry.name)), depth + 1, linked)
    }

    const mayBeEmpty = depth > 0 && !link && entries.length === partitions.size
    if (mayBeEmpty && (await fs.promises.rmdir(path).then(() => true, nothing))) return
    found.folders.add(folder)
    if (key) return
    const stranger = files.find(entry => entry.isDirectory() || !PART_FILE.test(entry.name))
    const objection = link
      ? `${link} is a link to a folder elsewhere, whose files would be deleted. Remove the link`
      : stranger &&
        `${within(folder, stranger.name)} would be read with the new rows, but is not named as a writer names its ` +
          'parts, so it is not deleted. Move or delete it'
    found.partitions.push({ folder, canonical, files: files.map(({ name }) => name), objection })
  }
  await visit('', '', 0)
  return found
}
