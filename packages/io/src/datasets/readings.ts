// What a dataset remembers of the files behind it, so that writing it destroys none of them.
import { bagOf, itemsIn } from '@twinframe/core/dataset/bag'
import { Dataset } from '@twinframe/core/dataset/dataset'
import type { OwnPlan } from '@twinframe/core/dataset/plan'
import { RELATION } from '@twinframe/core/dataset/relation'
import { SchemaError, type Origin } from '@twinframe/core/errors'
import type { URIS } from 'fp-ts/HKT'
import type { FileTarget } from '../bytes/output'
import { pathOf } from '../bytes/place'
import type { ReadOptions } from './readers'
import { findClash, type FileUse } from '../table/clashes'
import type { RecordingWarn } from '../table/file'
import { RejectsCallback, type RejectsLog } from '../table/rejects'
import { RejectsFile, settling } from '../table/rejects-file'
import { Tally } from '../table/tally'
import { noteRead } from '../table/unread-rejects'

/** One call of a reader. */
export interface Reading {
  readonly use: FileUse
  readonly log?: RejectsLog
  readonly tally: Tally
  readonly warnings: ReadonlySet<string>
}

export const readingsOf = <F extends URIS, A>(dataset: Dataset<F, A>): readonly Reading[] =>
  itemsIn(dataset[RELATION].readings) as readonly Reading[]

const refuse = (verb: string, clash: string | undefined): void => {
  if (clash) throw new SchemaError(verb, [{ message: clash }])
}

/** For each signal that `holdingRejects` was given, the rejects files of the readers that have it too. */
const heldBySignal = new WeakMap<AbortSignal, RejectsFile[]>()

/** Does some work in which every reader is given `signal`. Their rejects files are replaced only if it succeeds. */
export const holdingRejects = (signal: AbortSignal, work: () => Promise<void>): Promise<void> => {
  const files: RejectsFile[] = []
  heldBySignal.set(signal, files)
  return settling(files, async () => {
    await work().finally(() => heldBySignal.delete(signal))
    for (const file of files) await file.complete(signal)
    signal.throwIfAborted()
  })
}

interface OpenedFiles {
  readonly description: string
  readonly warn: RecordingWarn
  readonly belongs: FileUse['belongs']
  readonly scan: (signal: AbortSignal | undefined) => AsyncIterable<unknown>
}

/** Refuses a rejects file that would take the place of the reader's own input, and otherwise starts its log. */
export const beginReading = async (
  origin: Origin,
  sources: readonly unknown[],
  { rejects, maxRejects, signal, schema, http, s3 }: ReadOptions & { readonly schema?: unknown },
  { description, warn, belongs, scan }: OpenedFiles,
): Promise<Reading> => {
  const paths = (await Promise.all(sources.map(pathOf))).filter(path => path !== undefined)
  await Promise.all(paths.map(noteRead))
  if (maxRejects !== undefined && rejects === undefined)
    refuse(origin.verb, 'the option maxRejects needs the option rejects, which says where the bad rows go')
  const tally = new Tally(description, warn, maxRejects)
  const reading = { use: { name: description, paths, belongs, codec: schema }, tally, warnings: warn.said }
  if (rejects === undefined) return reading
  if (typeof rejects === 'function') return { ...reading, log: new RejectsCallback(rejects) }
  const use = { ...reading.use, rejects }
  refuse(origin.verb, await findClash([use]))
  const log = new RejectsFile(rejects, description, warn, scan, { http, s3 })
  if (signal && heldBySignal.get(signal)?.push(log)) log.hold()
  return { ...reading, use, log }
}

const rejectsLogs = new WeakMap<object, RejectsLog>()

/** How many bad rows a reader's dataset has set aside so far. After an action that reads it all, that is all of them. */
export const rejectedCount = <F extends URIS, A>(dataset: Dataset<F, A>): number => rejectsLogs.get(dataset)?.count ?? 0

const readingsBySource = new WeakMap<OwnPlan, Reading>()

/** The reader's call behind a source, if there is one. */
export const readingAt = (source: OwnPlan): Reading | undefined => readingsBySource.get(source)

export const withReading = <F extends URIS, A>(dataset: Dataset<F, A>, reading: Reading): Dataset<F, A> => {
  const noted = new Dataset<F, A>({ ...dataset[RELATION], readings: bagOf(reading) })
  if (reading.log) rejectsLogs.set(noted, reading.log)
  readingsBySource.set(noted[RELATION].plan, reading)
  return noted
}

/** The rejects files that running some datasets writes, once it is sure that they clash with none of their other files. */
export const checkedRejectsFiles = async <F extends URIS, A>(
  verb: string,
  datasets: Dataset<F, A> | readonly Dataset<F, A>[],
  ...targets: readonly (FileTarget | undefined)[]
): Promise<RejectsFile[]> => {
  const readings = [...new Set([datasets].flat().flatMap(readingsOf))]
  const uses = readings.map(({ use, log }) => ({ ...use, hasRejected: log instanceof RejectsFile && log.isWritten }))
  refuse(
    verb,
    await findClash(
      uses,
      targets.map(target => [target, 'the output']),
    ),
  )
  return readings.map(({ log }) => log).filter(log => log instanceof RejectsFile)
}
