import { PipelineError } from '@twinframe/core/errors'
import { describeValue } from '@twinframe/core/schema/user-value'
import { blobInput, bytesInput, type Input } from './input'
import { isPath } from './node'
import { pathInputs } from './paths'
import { spool } from './spool'
import { iterateStream } from './web-streams'

/** One file, or several by a glob or a folder's path. A string is always a path. Any of them may be gzipped. */
export type SingleSource =
  string | URL | Uint8Array | ArrayBuffer | Blob | ReadableStream<Uint8Array> | AsyncIterable<Uint8Array | string>

/** Where a reader takes its bytes from. The rows of several files come one file after another. */
export type FileSource = SingleSource | readonly SingleSource[]

export const partsOf = (source: FileSource): readonly SingleSource[] =>
  Array.isArray(source) ? source : [source as SingleSource]

// Values may come from another realm, so they are told apart by what they have.
const has = <T>(value: unknown, member: keyof T): value is T => member in Object(value)

const inputsOfPart = async (
  part: unknown,
  belongs: (name: string) => boolean,
  signal: AbortSignal | undefined,
): Promise<Input | Input[]> => {
  if (isPath(part)) return pathInputs(part, belongs, signal)
  if (ArrayBuffer.isView(part))
    return bytesInput('bytes', new Uint8Array(part.buffer, part.byteOffset, part.byteLength))
  if (has<ArrayBuffer>(part, 'byteLength')) return bytesInput('bytes', new Uint8Array(part))
  if (has<File>(part, 'arrayBuffer') && has<File>(part, 'slice')) return blobInput(part.name ?? 'Blob', part)
  if (has<ReadableStream<Uint8Array>>(part, 'getReader')) return spool('stream', iterateStream(part), signal)
  if (has<AsyncIterable<Uint8Array>>(part, Symbol.asyncIterator)) return spool('stream', part, signal)
  throw new PipelineError(`Cannot read ${describeValue(part)}: give a path, a glob, bytes, a Blob or a stream`)
}

export const inputsOf = async (
  source: FileSource,
  belongs: (name: string) => boolean,
  signal: AbortSignal | undefined,
): Promise<Input[]> => {
  const parts = partsOf(source)
  if (parts.length === 0) throw new PipelineError('Cannot read an empty list of files')
  return (await Promise.all(parts.map(part => inputsOfPart(part, belongs, signal)))).flat()
}
