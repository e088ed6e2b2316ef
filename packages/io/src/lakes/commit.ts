// Puts the staged files of a write in their partitions. All that could be refused is settled before any file is touched.
import { ResourceError } from '@twinframe/core/errors'
import { nothing } from '../bytes/file-output'
import { nodeModule, onDisk } from '../bytes/node'
import type { Attempt } from './attempt'
import { appendFiles, nextPartName, removeFiles, replaceFiles, undoAppend } from './changes'
import { refusal, survey, within, type Lake, type OldPartition, type Survey } from './survey'

export type LakeMode = 'replace' | 'replacePartitions' | 'append'

export interface Commit extends Lake {
  readonly mode: LakeMode
  /** That of the new files, without its first dot. */
  readonly extension: string
  readonly signal?: AbortSignal
}

/** For each partition's folder, the path of its new file. */
export type StagedFiles = ReadonlyMap<string, string>

/** The partitions whose files a write deletes, unless any of them may not be. */
export const replacedPartitions = (commit: Commit, { partitions }: Survey, staged: StagedFiles): OldPartition[] => {
  const { mode } = commit
  const replaced = partitions.filter(
    ({ canonical, files }) => mode !== 'append' && files.length > 0 && (mode === 'replace' || staged.has(canonical)),
  )
  const seen = new Map<string, string>()
  for (const { folder, canonical, objection } of replaced) {
    if (objection) throw refusal(commit, objection)
    if (seen.has(canonical))
      throw refusal(commit, `${seen.get(canonical)} and ${folder} are one partition. Move their files into one folder`)
    seen.set(canonical, folder)
  }
  return replaced
}

const makeFolder = async (lake: Lake, root: string, folder: string, known: Set<string>): Promise<void> => {
  if (known.has(folder)) return
  await makeFolder(lake, root, folder.slice(0, Math.max(folder.lastIndexOf('/'), 0)), known)
  await (await nodeModule('node:fs')).promises.mkdir(`${root}/${folder}`).catch((error: NodeJS.ErrnoException) => {
    if (error.code !== 'EEXIST') throw error
    throw refusal(
      lake,
      `the name ${folder} is taken, by a file or by a value that this disk cannot tell from it by case`,
    )
  })
  known.add(folder)
}

/** Gives the steps that change the partitions, once their folders are ready. */
const prepare = async (commit: Commit, attempt: Attempt, staged: StagedFiles): Promise<() => Promise<void>> => {
  const [{ root, folder: scratch }, { mode, extension }] = [attempt, commit]
  const found = await survey(commit, attempt)
  const replaced = replacedPartitions(commit, found, staged)
  const olds = new Map([...found.partitions, ...replaced].map(old => [old.canonical, old]))
  const changes = Array.from(staged, ([canonical, path]) => ({
    folder: canonical,
    files: [],
    ...olds.get(canonical),
    path,
  }))
  for (const { folder } of changes) {
    await attempt.renew()
    await makeFolder(commit, root, folder, found.folders)
  }
  if (mode === 'append') {
    const moves = changes.map(
      ({ folder, files, path }) => [path, within(folder, nextPartName(files, extension))] as const,
    )
    return () => appendFiles(root, scratch, moves, () => attempt.renew())
  }
  return async () => {
    for (const { folder, files, path } of changes) {
      await attempt.renew()
      await replaceFiles(scratch, `${root}/${folder}`, files, { path, extension })
    }
    const dropped = replaced.filter(({ canonical }) => !staged.has(canonical))
    for (const { folder, files } of dropped) {
      await attempt.renew()
      await removeFiles(scratch, `${root}/${folder}`, files)
    }
    if (dropped.length > 0) await survey(commit, attempt)
  }
}

const HALF_DONE = 'Each partition has all its old rows or all its new ones. Write it again to finish.'

export const commitFiles = async (commit: Commit, attempt: Attempt, staged: StagedFiles): Promise<void> => {
  let [hasBegun, isUndone] = [false, true]
  const change = async (): Promise<void> => {
    try {
      const steps = await prepare(commit, attempt, staged)
      hasBegun = true
      await steps()
    } catch (error) {
      await undoAppend(attempt.root, attempt.folder).catch(() => (isUndone = false))
      await survey(commit, attempt).catch(nothing)
      throw error
    }
  }
  try {
    await onDisk('write', commit.name, () => attempt.exclusively(commit.signal, change))
  } catch (error) {
    await (isUndone ? attempt.discard() : attempt.abandon())
    if (!hasBegun) commit.signal?.throwIfAborted()
    if (!hasBegun || commit.mode === 'append') throw error
    throw new ResourceError(`${(error as Error).message}. ${HALF_DONE}`, { cause: error })
  }
  await attempt.end()
}
