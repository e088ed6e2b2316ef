import { mkdtempSync, rmSync, writeFileSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { describeSchema, PipelineError } from 'twinframe'
import { inferSchema, readCsv, readJson } from 'twinframe/io'
import { arrayEngine } from 'twinframe/testkit'

export const utf8 = (content: string | Uint8Array) =>
  typeof content === 'string' ? new TextEncoder().encode(content) : content

export const quiet = { onWarning: () => undefined }

export const csvRows = async (content, options = {}) =>
  (await readCsv(arrayEngine, utf8(content), { ...quiet, ...options })).collect()

export const jsonRows = async (content, options = {}) =>
  (await readJson(arrayEngine, utf8(content), { ...quiet, ...options })).collect()

export const inferred = async (content, format = 'csv' as const, options = {}) =>
  describeSchema(await inferSchema(utf8(content), { format, ...quiet, ...options }))

/** A Blob that gives no more than `size` bytes at a time, which puts a chunk's end wherever a test wants one. */
export const trickle = (content: string | Uint8Array, size: number) => {
  const bytes = utf8(content)
  const slice = (start: number, end: number) => ({
    arrayBuffer: async () => Uint8Array.from(bytes.subarray(start, Math.min(end, start + size))).buffer,
  })
  return { size: bytes.length, slice, arrayBuffer: undefined } as unknown as Blob
}

/** The bytes that a writer puts in a stream. */
export const written = async (write: (target: WritableStream<Uint8Array>) => Promise<void>) => {
  const chunks: Uint8Array[] = []
  await write(new WritableStream({ write: chunk => void chunks.push(chunk) }))
  return new Uint8Array(Buffer.concat(chunks))
}

export const writtenText = async write => Buffer.from(await written(write)).toString()

/** The error that some work must end in. */
export const failure = (work: Promise<unknown>) =>
  work.then(
    result => {
      throw new Error(
        `Expected a failure, but got ${JSON.stringify(result, (_, value) => (typeof value === 'bigint' ? `${value}n` : value))}`,
      )
    },
    error => error,
  )

/** The result of some work, or `'an error'` if it ends in a `PipelineError`. Any other error is a bug. */
export const rowsOrError = (work: Promise<unknown>) =>
  work.catch(error => {
    if (error instanceof PipelineError) return 'an error'
    throw error
  })

/** A folder that lasts for one test file. */
export const scratchFolder = () => {
  const folder = mkdtempSync(join(tmpdir(), 'twinframe-test-'))
  afterAll(() => rmSync(folder, { recursive: true, force: true }))
  const path = (name: string) => join(folder, name)
  const file = (name: string, content: string | Uint8Array) => {
    writeFileSync(path(name), content)
    return path(name)
  }
  return { folder, path, file }
}

/** An engine that only keeps the source that it is given, for a test to read batches from. */
export const sourceOf = async open => {
  let source
  await open({ read: async given => void (source = given) })
  return source
}

export const batchesOf = async (source, request = {}) => {
  const batches = []
  for await (const batch of source.batches(request)) batches.push(batch)
  return batches
}
