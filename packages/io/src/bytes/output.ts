import { PipelineError } from '@twinframe/core/errors'
import { describeValue } from '@twinframe/core/schema/user-value'
import { isHttp, isS3, shownPath, type Access } from './address'
import { fileOutput, nothing, type Output } from './file-output'
import { isPath, localPath } from './node'
import type { Staged } from './staged'

/** The part of Node's `Writable` that writers use. */
export interface NodeWritable {
  write(chunk: Uint8Array, done: (error?: Error | null) => void): unknown
}

/** Where a writer puts its bytes. A path is replaced atomically; a stream is left open. */
export type FileTarget = string | URL | WritableStream<Uint8Array> | NodeWritable

// A stream may keep what it is given, so it gets a copy.

const webOutput = (stream: WritableStream<Uint8Array>): Output => {
  const writer = stream.getWriter()
  const release = async (): Promise<void> => writer.releaseLock()
  return { effect: 'stream', write: bytes => writer.write(new Uint8Array(bytes)), commit: release, discard: release }
}

const nodeOutput = (stream: NodeWritable): Output => ({
  effect: 'stream',
  write: bytes =>
    new Promise((resolve, reject) => stream.write(new Uint8Array(bytes), error => (error ? reject(error) : resolve()))),
  commit: nothing,
  discard: nothing,
})

/** `scratch` is a folder on the same disk, in which a local file is written until it is committed. */
type OutputAccess = Access & { readonly scratch?: string }

export const openOutput = async (target: FileTarget, access: OutputAccess = {}): Promise<Output> => {
  if (isPath(target) && isS3(target)) return (await import('./remote')).s3Output(target, access)
  if (isPath(target) && isHttp(target))
    throw new PipelineError(
      `Cannot write ${shownPath(target)}: a web address can only be read. Write to s3://, a path or a stream`,
    )
  if (isPath(target)) return fileOutput(await localPath(target), access.scratch)
  if ('getWriter' in Object(target)) return webOutput(target as WritableStream<Uint8Array>)
  if ('write' in Object(target)) return nodeOutput(target as NodeWritable)
  throw new PipelineError(`Cannot write to ${describeValue(target)}: give a path or a stream`)
}

/** Does some work on an output, and discards the output if that fails. */
export const discardingOnFailure = (output: Output, work: Promise<void>): Promise<void> =>
  work.catch(async (error: unknown) => {
    await output.discard()
    throw error
  })

/**
 * Stages chunks that each last until the next is asked for. They are made ahead, so their maker is given a signal, which
 * aborts with the caller's, and also if the output fails.
 */
export const stageChunks = async (
  target: FileTarget,
  access: OutputAccess,
  chunksUntil: (stop: AbortSignal) => AsyncIterable<Uint8Array>,
): Promise<Staged> => {
  const { signal } = access
  const output = await openOutput(target, access)
  const stopper = new AbortController()
  const relay = (): void => stopper.abort(signal!.reason)
  const fail = (error: unknown): never => {
    stopper.abort(error)
    throw error
  }
  signal?.addEventListener('abort', relay)
  try {
    signal?.throwIfAborted()
    for await (const chunk of chunksUntil(stopper.signal)) {
      await output.write(chunk).catch(fail)
      signal?.throwIfAborted()
    }
    await output.seal?.()
    return { commit: () => discardingOnFailure(output, output.commit()), abort: () => output.discard() }
  } catch (error) {
    await output.discard()
    throw error
  } finally {
    signal?.removeEventListener('abort', relay)
  }
}
