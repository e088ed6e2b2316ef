import { PipelineError } from '@twinframe/core/errors'
import { describeValue } from '@twinframe/core/schema/user-value'
import { isHttp, isS3, type Access } from './address'
import { fileInput } from './file'
import { blobInput, bytesInput, type Input } from './input'
import { isPath } from './node'
import { filesAt, type Selection } from './paths'
import { asBytes } from './sequence'
import { spool } from './spool'
import { iterateStream } from './web-streams'

/** One file, or several by a glob or a folder's path. A string is always a path, which may be an `https://` or `s3://` address. Any of them may be compressed with gzip or zstd, or be the one file in a zip. */
type SingleFile =
  string | URL | Uint8Array | ArrayBuffer | Blob | ReadableStream<Uint8Array> | AsyncIterable<Uint8Array | string>

/** Files that a reader takes. Programs tell these cases apart, so the union never grows. Readers also take a `Response`. */
export type FileSource = SingleFile | readonly SingleFile[]

export type SingleSource = SingleFile | Response

/** Where a reader takes its bytes from. The rows of several files come one file after another. */
export type ReaderSource = SingleSource | readonly SingleSource[]

export const partsOf = (source: ReaderSource): readonly SingleSource[] =>
  Array.isArray(source) ? source : [source as SingleSource]

// Values may come from another realm, so they are told apart by what they have.
const has = <T>(value: unknown, member: keyof T): value is T => member in Object(value)

const inputsOfPart = async (part: unknown, selection: Selection, access: Access): Promise<Input | Input[]> => {
  const { signal } = access
  if (isPath(part) && (isHttp(part) || isS3(part)))
    return (await import('./remote')).remoteInputs(part, selection, access)
  if (isPath(part)) return Promise.all((await filesAt(part, selection)).map(name => fileInput(name, signal)))
  const bytes = asBytes(part)
  if (bytes) return bytesInput('bytes', bytes)
  if (has<Response>(part, 'bodyUsed') && has<Response>(part, 'ok'))
    return (await import('./remote')).responseInput(part, signal)
  if (has<File>(part, 'arrayBuffer') && has<File>(part, 'slice')) return blobInput(part.name ?? 'Blob', part)
  if (has<ReadableStream<Uint8Array>>(part, 'getReader')) return spool('stream', iterateStream(part), signal)
  if (has<{ readableEnded: boolean }>(part, 'readableEnded') && part.readableEnded)
    throw new PipelineError('Cannot read a stream that has already been read to its end: open it again')
  if (has<AsyncIterable<Uint8Array>>(part, Symbol.asyncIterator)) return spool('stream', part, signal)
  throw new PipelineError(`Cannot read ${describeValue(part)}: give a path, a glob, bytes, a Blob or a stream`)
}

export const inputsOf = async (source: ReaderSource, selection: Selection, access: Access): Promise<Input[]> => {
  const parts = partsOf(source)
  if (parts.length === 0) throw new PipelineError('Cannot read an empty list of files')
  return (await Promise.all(parts.map(part => inputsOfPart(part, selection, access)))).flat()
}
