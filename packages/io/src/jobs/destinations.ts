// Where a job's outputs go. Each kind of target becomes a destination, which stages and commits in the same way.
import type { Dataset } from '@twinframe/core/dataset/dataset'
import { describeArgument } from '@twinframe/core/dataset/relation'
import type { ComputationEngine, RunOptions } from '@twinframe/core/engine/computation-engine'
import { isRecord } from '@twinframe/core/schema/user-value'
import type { URIS } from 'fp-ts/HKT'
import { isS3, shownPath, type RemoteOptions } from '../bytes/address'
import { nothing } from '../bytes/file-output'
import { isPath, localPath } from '../bytes/node'
import type { FileTarget } from '../bytes/output'
import { canonicalPath, findPlace } from '../bytes/place'
import type { Staged } from '../bytes/staged'
import { given } from '../datasets/options'
import { stageFile, type AnyWriterOptions, type PartitionOptions, type WriteHooks } from '../datasets/write'
import { stageExcel } from '../datasets/write-excel'
import { knownFormat } from '../table/formats'

/** A place for an output other than a file, such as the table that `postgresTable` names. */
export interface Sink {
  /** What messages and reports call it. It holds no secret, and no two sinks of a job may have the same. */
  readonly description: string
  /** True if to commit the same rows twice would add them twice. Such a sink is committed last. */
  readonly appends?: boolean
  /** Does all of the write that can fail, where no reader can see it. */
  stage<F extends URIS, A>(rows: Dataset<F, A>, options: RunOptions): Promise<Staged>
}

/** A path or a stream, with its writer's options. */
export interface FileOutput extends AnyWriterOptions, PartitionOptions, RemoteOptions {
  /** A file, the folder of a lake, an `s3://` address or a stream. */
  readonly path: FileTarget
  /** In a workbook, which several outputs may share, the sheet's name. By default it is the output's. */
  readonly sheet?: string
}

/** Where `publish` puts one of a job's outputs. */
export type OutputTarget = FileTarget | FileOutput | Sink

export interface Destination {
  /** The outputs that go there, which are several only in a workbook. */
  readonly names: readonly string[]
  readonly description: string
  /** Two destinations with the same are one place. For a local path, it is the absolute one with links followed. */
  readonly identity: string
  readonly kind: 'file' | 'folder' | 'remote' | 'stream' | 'sink'
  readonly appends: boolean
  /** For a workbook, the outputs that go there, each with its own options. */
  readonly sheets?: readonly FileOutput[]
  /** The path or the stream. */
  readonly target?: FileTarget
  stage(outputs: readonly Dataset<URIS, unknown>[], watch: RunOptions, hooks: WriteHooks): Promise<Staged>
}

const isStream = (target: unknown): boolean => 'getWriter' in Object(target) || 'write' in Object(target)

const locate = async (
  path: FileTarget,
  isLake: boolean,
  isRemote: boolean,
): Promise<Pick<Destination, 'kind' | 'identity'>> => {
  if (!isPath(path)) return { kind: 'stream', identity: '' }
  if (isRemote || isS3(path)) return { kind: 'remote', identity: shownPath(path).replace(/\/+$/, '') }
  const name = await localPath(shownPath(path))
  const { stats, descriptor } = (await findPlace(name)) ?? {}
  if (descriptor !== undefined || (stats && !stats.isFile() && !stats.isDirectory()))
    return { kind: 'stream', identity: '' }
  return { kind: isLake ? 'folder' : 'file', identity: await canonicalPath(name) }
}

type Stage = Destination['stage']

/** A stream cannot hold bytes back, so it is given none until the commit. */
const deferredIfStream = (kind: Destination['kind'], stage: Stage): Stage =>
  kind === 'stream'
    ? async (...write) => ({ commit: async () => (await stage(...write)).commit(), abort: nothing })
    : stage

const stageWorkbook =
  (sheets: readonly FileOutput[]): Stage =>
  (outputs, watch, { scratch }) => {
    const { path, sheet, format, ...options } = Object.assign({}, ...sheets.map(given)) as FileOutput
    const numberFormats = Object.assign({}, ...sheets.map(each => each.numberFormats)) as FileOutput['numberFormats']
    const named = Object.fromEntries(sheets.map((each, index) => [each.sheet, outputs[index]]))
    return stageExcel(named, path, { ...options, numberFormats, ...watch }, scratch)
  }

const fileDestination = async (
  name: string,
  output: FileOutput,
  engine: ComputationEngine<URIS>,
  { http, s3 }: RemoteOptions,
): Promise<Destination> => {
  const { path, ...own } = { ...given({ http, s3 }), ...output }
  const appends = own.mode === 'append'
  const format = knownFormat('publish', own.format, isPath(path) ? path : undefined)
  const isRemote = engine.files !== undefined && format !== 'arrow' && format !== 'xlsx'
  const place = await locate(path, own.partitionBy !== undefined || appends, isRemote)
  const sheets = format === 'xlsx' ? [{ ...own, path, sheet: own.sheet ?? name }] : undefined
  const stage: Stage = sheets
    ? stageWorkbook(sheets)
    : ([rows], watch, hooks) => stageFile(rows!, path, { ...own, format, ...watch }, hooks)
  const description = isPath(path) ? shownPath(path) : 'a stream'
  return {
    ...place,
    names: [name],
    description,
    appends,
    sheets,
    target: path,
    stage: deferredIfStream(place.kind, stage),
  }
}

/** Adds a destination to others. If one of them is the same workbook, and lacks its sheet, it joins that one. */
const joining = (others: readonly Destination[], added: Destination): Destination[] => {
  const [own] = added.sheets ?? []
  const isSame = ({ identity, kind, target }: Destination): boolean =>
    kind === 'stream' ? target === added.target : identity === added.identity
  const book = own && others.find(other => isSame(other) && other.sheets?.every(({ sheet }) => sheet !== own.sheet))
  if (!book) return [...others, added]
  const [names, sheets] = [
    [...book.names, ...added.names],
    [...book.sheets!, own],
  ]
  const stage = deferredIfStream(book.kind, stageWorkbook(sheets))
  return others.with(others.indexOf(book), { ...book, names, sheets, stage })
}

const sinkDestination = (name: string, sink: Sink): Destination => ({
  names: [name],
  description: sink.description,
  identity: sink.description,
  kind: 'sink',
  appends: sink.appends ?? false,
  stage: ([rows], watch) => sink.stage(rows!, watch),
})

const isSink = (target: unknown): target is Sink => typeof (target as Sink | undefined)?.stage === 'function'

const fileOutputOf = (target: unknown): FileOutput | undefined => {
  if (isPath(target) || isStream(target)) return { path: target as FileTarget }
  return isRecord(target) && (isPath(target.path) || isStream(target.path))
    ? (target as unknown as FileOutput)
    : undefined
}

const clashOf = (a: Destination, b: Destination): string | undefined => {
  if (a.kind === 'stream' || b.kind === 'stream') return undefined
  const [first, second] = [a.names[0], b.names[0]]
  if (a.identity === b.identity) return `the outputs ${first} and ${second} both go to ${a.description}`
  const isInside = a.kind !== 'sink' && ['/', '\\'].some(slash => b.identity.startsWith(a.identity + slash))
  return isInside ? `the output ${second} would lie inside ${first}, at ${a.description}` : undefined
}

/** The destinations of some outputs, or what is wrong with their targets. Every run has them in the same order. */
export const destinationsOf = async (
  names: readonly string[],
  targets: Readonly<Record<string, unknown>>,
  engine: ComputationEngine<URIS>,
  remote: RemoteOptions,
): Promise<{ destinations: Destination[]; mistakes: string[] }> => {
  const mistakes = Object.keys(targets)
    .filter(name => !names.includes(name))
    .map(name => `the job has no output "${name}"; it has ${names.join(', ') || 'none'}`)
  let destinations: Destination[] = []
  for (const name of names) {
    const target = Object.hasOwn(targets, name) ? targets[name] : undefined
    const file = fileOutputOf(target)
    if (isSink(target)) destinations.push(sinkDestination(name, target))
    else if (file) destinations = joining(destinations, await fileDestination(name, file, engine, remote))
    else if (target === undefined) mistakes.push(`the output ${name} has no target`)
    else {
      // An object's members may be credentials.
      const found = isRecord(target) && !('then' in target) ? 'an object with no path' : describeArgument(target)
      mistakes.push(`the target of ${name} must be a path, { path, …options }, a stream or a sink, but it is ${found}`)
    }
  }
  // Sinks may take locks as they stage, and two runs that took them in different orders would wait for each other.
  const sorted = destinations.toSorted((a, b) => Number(a.identity > b.identity) - Number(a.identity < b.identity))
  const clashes = sorted.flatMap((a, index) => sorted.slice(index + 1).flatMap(b => clashOf(a, b) ?? []))
  return {
    destinations: [
      ...sorted.filter(({ kind }) => kind === 'sink'),
      ...destinations.filter(({ kind }) => kind !== 'sink'),
    ],
    mistakes: [...mistakes, ...clashes.map(clash => `${clash}; give each a place of its own`)],
  }
}
