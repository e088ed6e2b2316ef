import { isNode } from '@twinframe/core/host'
import { PipelineError } from '@twinframe/core/errors'
import { describeValue } from '@twinframe/core/schema/user-value'
import { blobInput, bytesInput, chunksOf, compressionOf, type Input } from './input'
import { nodeModule, onDisk, temporaryName } from './node'
import { asBytes, bytesOf, concatBytes } from './sequence'

const MAX_BYTES_IN_MEMORY = 32 * 2 ** 20

const closeWhenUnused = new FinalizationRegistry<() => void>(close => close())

interface Spill {
  append(bytes: Uint8Array): Promise<void>
  finish(): Input
}

/** A browser moves large Blobs to disk by itself. */
const blobSpill = (name: string): Spill => {
  const parts: Blob[] = []
  return {
    append: async bytes => void parts.push(new Blob([bytes as BlobPart])),
    finish: () => blobInput(name, new Blob(parts)),
  }
}

/** The file loses its name as soon as it is open, so that it is gone however the process ends. */
const fileSpill = async (name: string): Promise<Spill> => {
  const [fs, os, { join }] = await Promise.all([nodeModule('node:fs'), nodeModule('node:os'), nodeModule('node:path')])
  const path = join(os.tmpdir(), temporaryName())
  const file = { descriptor: await onDisk('write', path, async () => fs.openSync(path, 'wx+', 0o600)), size: 0 }
  closeWhenUnused.register(file, fs.closeSync.bind(null, file.descriptor))
  fs.unlinkSync(path)
  const read = async (start: number, length: number): Promise<Uint8Array> => {
    const bytes = new Uint8Array(Math.min(length, file.size - start))
    return bytes.subarray(0, fs.readSync(file.descriptor, bytes, 0, bytes.length, start))
  }
  return {
    append: bytes =>
      onDisk('write', path, async () => {
        fs.writeFileSync(file.descriptor, bytes)
        file.size += bytes.length
      }),
    finish: () => ({ name, size: file.size, read }),
  }
}

const isHighSurrogate = (unit: number): boolean => (unit & 0xfc00) === 0xd800

/** A stream's chunks as bytes of their own, since some streams fill one buffer again and again. */
async function* copiesOf(chunks: AsyncIterable<unknown>): AsyncGenerator<Uint8Array> {
  // A chunk of text may end between the two halves of a character.
  let half = ''
  for await (const chunk of chunks) {
    if (typeof chunk === 'string') {
      const text = half + chunk
      half = isHighSurrogate(text.charCodeAt(text.length - 1)) ? text.slice(-1) : ''
      yield bytesOf(half ? text.slice(0, -1) : text)
      continue
    }
    const bytes = asBytes(chunk)
    if (!bytes)
      throw new PipelineError(
        `Cannot read a stream that gives ${describeValue(chunk)}: its chunks must be bytes or text. ` +
          'For rows that are already objects, collect them and use from(engine, codec, rows)',
      )
    yield concatBytes([bytesOf(half), bytes])
    half = ''
  }
  yield bytesOf(half)
}

/** Keeps what a stream gives, since a dataset can be read many times: in memory, or on disk if it is large. */
export const spool = async (name: string, chunks: AsyncIterable<unknown>, signal?: AbortSignal): Promise<Input> => {
  let held: Uint8Array[] = []
  let size = 0
  let spill: Spill | undefined
  for await (const bytes of copiesOf(chunks)) {
    signal?.throwIfAborted()
    held.push(bytes)
    size += bytes.length
    if (size <= MAX_BYTES_IN_MEMORY) continue
    spill ??= isNode ? await fileSpill(name) : blobSpill(name)
    await spill.append(concatBytes(held))
    ;[held, size] = [[], 0]
  }
  if (!spill) return bytesInput(name, concatBytes(held))
  await spill.append(concatBytes(held))
  return spill.finish()
}

/** An input whose contents can be read at any place: itself, or else what it holds compressed. */
export const seekable = async (input: Input): Promise<Input> =>
  (await compressionOf(input)) ? spool(input.name, chunksOf(input)) : input
