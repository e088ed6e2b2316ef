// This folder writes a lake: a folder of Hive partitions, each with files of one format. Staging groups the rows by
// partition (`grouping.ts`) and writes a file for each, in a hidden folder of the lake (`attempt.ts`). Committing takes the
// lake's lock, looks at what is there (`survey.ts`), and moves the files into place (`commit.ts`, `changes.ts`).
import type { RunOptions } from '@twinframe/core/engine/computation-engine'
import { callingThread } from '../bytes/jobs'
import { shownPath } from '../bytes/address'
import { lakeTableAround } from '../bytes/lake-tables'
import { localPath, nodeModule, onDisk } from '../bytes/node'
import { stageChunks } from '../bytes/output'
import type { Staged } from '../bytes/staged'
import { localStore } from '../bytes/store'
import type { Rows } from '../runs/gather'
import { Attempt } from './attempt'
import { commitFiles, replacedPartitions, type Commit, type StagedFiles } from './commit'
import { groupRows, type Group } from './grouping'
import { Spill } from './spill'
import { refusal, survey } from './survey'

export interface LakeWrite extends Commit, RunOptions {
  readonly verb: string
  /** The bytes of one file. Each chunk lasts until the next is asked for. */
  encode(rows: Rows): AsyncIterable<Uint8Array>
}

/** Fewer rows than this are encoded sooner than a worker could be asked. */
const SMALL_ROWS = 2 ** 14
/** A small file takes longer to store than to encode, so this many are written at once. */
const SMALL_FILES_AT_ONCE = 4

const rootOf = async (write: LakeWrite): Promise<string> => {
  const scheme = /^(?!file:)([a-z][a-z\d+]+):\/\//i.exec(write.name)?.[1]
  if (scheme) {
    const reason = `since ${scheme}:// cannot replace a partition's files in one step`
    throw refusal(
      { name: shownPath(write.name) },
      `partitions are written only to a local folder, ${reason}. Write one, and copy it there`,
    )
  }
  if (write.name === '') throw refusal({ name: "''" }, 'give the path of a folder')
  const [fs, { resolve }] = await Promise.all([nodeModule('node:fs'), nodeModule('node:path')])
  const root = resolve(await localPath(write.name))
  if ((await fs.promises.stat(root).catch(() => undefined))?.isDirectory() === false)
    throw refusal(write, 'it is a file, and partitions need a folder. Choose another path')
  const table = await lakeTableAround(root, await localStore())
  if (table)
    throw refusal(write, `it belongs to ${table}, whose log would not know of the change. Choose another folder`)
  return root
}

/** Does some work on each item, with several at once. It settles only once none is running. */
const eachAtOnce = async <T>(items: readonly T[], most: number, work: (item: T) => Promise<void>): Promise<void> => {
  let next = 0
  const failures: unknown[] = []
  const lane = async (): Promise<void> => {
    while (next < items.length && failures.length === 0) await work(items[next++]!).catch(error => failures.push(error))
  }
  await Promise.all(Array.from({ length: most }, lane))
  if (failures.length > 0) throw failures[0]
}

const stageFiles = async (write: LakeWrite, source: Rows, attempt: Attempt): Promise<StagedFiles> => {
  const { layout, signal, onProgress } = write
  const spill = new Spill(`${attempt.folder}/spill`, write.name)
  try {
    const groups = await groupRows({ ...source, threads: callingThread(true) }, { ...write, spill })
    // The names have no extension, so that no program's glob takes them for data.
    const staged = new Map(groups.map(({ folder }, number) => [folder, `${attempt.folder}/${number}`]))
    const total = groups.reduce((sum, { rows }) => sum + rows, 0)
    let done = 0
    const stageGroup = async ({ folder, rows, batches }: Group): Promise<void> => {
      const threads = rows < SMALL_ROWS ? callingThread(true) : source.threads
      const chunks = write.encode({ batches: batches(), schema: layout.stored, threads })
      await (await stageChunks(staged.get(folder)!, { signal }, () => chunks)).commit()
      onProgress?.({ stage: 'write', rows: total, fraction: (done += rows) / total })
    }
    await eachAtOnce(
      groups.filter(({ rows }) => rows < SMALL_ROWS),
      SMALL_FILES_AT_ONCE,
      stageGroup,
    )
    await eachAtOnce(
      groups.filter(({ rows }) => rows >= SMALL_ROWS),
      1,
      stageGroup,
    )
    return staged
  } finally {
    await spill.close()
  }
}

/** The rows are not asked for until the folder is known to be fit for them. */
export const stageLake = async (write: LakeWrite, source: Rows): Promise<Staged> => {
  const { name, signal } = write
  const root = await rootOf(write)
  const attempt = await onDisk('write', name, () => Attempt.begin(root))
  try {
    const found = await onDisk('write', name, () => attempt.exclusively(signal, () => survey(write, attempt)))
    replacedPartitions(write, found, new Map())
    const staged = await stageFiles(write, source, attempt)
    // The commit looks again, but a job should learn of a refusal before it has committed its other outputs.
    replacedPartitions(write, found, staged)
    return { commit: () => commitFiles(write, attempt, staged), abort: () => attempt.discard() }
  } catch (error) {
    await attempt.discard()
    signal?.throwIfAborted()
    throw error
  }
}
