// Reads the files in a zip archive, each as a stream. The archive's last bytes are a directory of them:
//
//   header, data | header, data | … | directory | zip64 end, zip64 locator (if large) | end, comment
//
// An entry's data is what gzip has between its own header and trailer. So it is framed as gzip, and the platform
// inflates it and checks its checksum.
import { PipelineError } from '@twinframe/core/errors'
import { describeValue } from '@twinframe/core/schema/user-value'
import { damageError, ensure, fileError } from './file-error'
import { gunzip, GZIP_MAGIC } from './gzip'
import { blocksOf, readFully, type Input, type Watch } from './input'
import { textOf, viewOf } from './sequence'

export interface ZipEntry {
  readonly name: string
  readonly size: number
  readonly packedSize: number
  readonly method: number
  readonly isEncrypted: boolean
  readonly checksum: number
  readonly headerStart: number
}

const SIGNATURES = { header: 0x04034b50, entry: 0x02014b50, end: 0x06054b50, locator: 0x07064b50 }
/** The sizes of the records' fixed parts. */
const BYTES = { header: 30, entry: 46, end: 22, locator: 20, end64: 56 }
const MAX_COMMENT_BYTES = 0xffff
const MAX_DIRECTORY_BYTES = 2 ** 24
/** A field with this value has its real one in the entry's zip64 extension. */
const OVERFLOWED = 0xffffffff
const ZIP64_EXTENSION = 1
const STORED = 0
export const DEFLATED = 8
const METHOD_NAMES: Readonly<Record<number, string>> = { 9: 'Deflate64', 12: 'bzip2', 14: 'LZMA', 93: 'zstd', 95: 'xz' }

const uint64At = (view: DataView, at: number): number => Number(view.getBigUint64(at, true))

const directoryOf = async (input: Input): Promise<Uint8Array> => {
  const tailBytes = Math.min(input.size, BYTES.locator + BYTES.end + MAX_COMMENT_BYTES)
  const tail = viewOf(await readFully(input, input.size - tailBytes, tailBytes))
  let end = tailBytes - BYTES.end
  while (end >= 0 && tail.getUint32(end, true) !== SIGNATURES.end) end--
  ensure(end >= 0, 'its directory is missing, as when a file is cut short')
  let [size, start] = [tail.getUint32(end + 12, true), tail.getUint32(end + 16, true)]
  const locator = end - BYTES.locator
  if (locator >= 0 && tail.getUint32(locator, true) === SIGNATURES.locator) {
    const end64 = viewOf(await readFully(input, uint64At(tail, locator + 8), BYTES.end64))
    ;[size, start] = [uint64At(end64, 40), uint64At(end64, 48)]
  }
  ensure(size <= MAX_DIRECTORY_BYTES && start + size <= input.size, 'its directory is too large')
  return readFully(input, start, size)
}

/** Gives each of an entry's sizes and its offset in full, if it is asked in the order of the extension's fields. */
const widening = (extensions: DataView): ((field: number) => number) => {
  let at = 0
  while (at + 4 <= extensions.byteLength && extensions.getUint16(at, true) !== ZIP64_EXTENSION)
    at += 4 + extensions.getUint16(at + 2, true)
  return field => (field === OVERFLOWED ? uint64At(extensions, (at += 8) - 4) : field)
}

const entriesIn = (directory: Uint8Array): ZipEntry[] => {
  const entries: ZipEntry[] = []
  for (let rest = directory; rest.length > 0;) {
    const record = viewOf(rest)
    ensure(record.getUint32(0, true) === SIGNATURES.entry, 'its directory is not valid')
    const nameEnd = BYTES.entry + record.getUint16(28, true)
    const extensionsEnd = nameEnd + record.getUint16(30, true)
    const widened = widening(viewOf(rest.subarray(nameEnd, extensionsEnd)))
    entries.push({
      name: textOf(rest.slice(BYTES.entry, nameEnd)).replaceAll('\\', '/'),
      size: widened(record.getUint32(24, true)),
      packedSize: widened(record.getUint32(20, true)),
      headerStart: widened(record.getUint32(42, true)),
      isEncrypted: (record.getUint16(8, true) & 1) !== 0,
      method: record.getUint16(10, true),
      checksum: record.getUint32(16, true),
    })
    rest = rest.subarray(extensionsEnd + record.getUint16(32, true))
  }
  return entries
}

/** An archive's files, without its folders. */
export const entriesOf = async (input: Input): Promise<ZipEntry[]> => {
  try {
    return entriesIn(await directoryOf(input)).filter(({ name }) => !name.endsWith('/'))
  } catch (cause) {
    if ((cause as Error).name === 'AbortError') throw cause
    throw damageError(input.name, 'a zip archive or a workbook', cause)
  }
}

const sliceOf = (input: Input, start: number, size: number): Input => ({
  name: input.name,
  size,
  read: (at, length, allocator) => input.read(start + at, Math.min(length, size - at), allocator),
  remote: input.remote && { until: signal => sliceOf(input.remote!.until(signal), start, size) },
})

const MAX_STORED_BLOCK_BYTES = 0xffff

/** Bytes as deflate's blocks without compression, each behind its length and that length's complement. */
async function* asStoredBlocks(chunks: AsyncIterable<Uint8Array>): AsyncGenerator<Uint8Array> {
  for await (const chunk of chunks)
    for (let start = 0; start < chunk.length; start += MAX_STORED_BLOCK_BYTES) {
      const block = chunk.subarray(start, start + MAX_STORED_BLOCK_BYTES)
      yield Uint8Array.of(0, block.length, block.length >> 8, ~block.length, ~block.length >> 8)
      yield block
    }
  yield Uint8Array.of(1, 0, 0, 0xff, 0xff)
}

async function* asGzip(input: Input, entry: ZipEntry, watch: Watch): AsyncGenerator<Uint8Array> {
  const header = viewOf(await readFully(input, entry.headerStart, BYTES.header))
  ensure(header.getUint32(0, true) === SIGNATURES.header, 'a file is not where the directory says')
  const start = entry.headerStart + BYTES.header + header.getUint16(26, true) + header.getUint16(28, true)
  ensure(start + entry.packedSize <= input.size, 'a file is cut short')
  const data = blocksOf(sliceOf(input, start, entry.packedSize), watch)
  yield Uint8Array.of(...GZIP_MAGIC, DEFLATED, 0, 0, 0, 0, 0, 0, 0)
  yield* entry.method === STORED ? asStoredBlocks(data) : data
  yield new Uint8Array(Uint32Array.of(entry.checksum, entry.size).buffer)
}

/** An entry's contents, in chunks of about `chunk` bytes. It gives no more bytes than the directory says it has. */
export async function* contentsOf(
  input: Input,
  entry: ZipEntry,
  { signal, onProgress }: Watch,
  chunk: number,
): AsyncGenerator<Uint8Array> {
  const { method, isEncrypted } = entry
  if (isEncrypted) throw fileError(input.name, 'it is an encrypted zip archive: unpack it with its password first')
  if (method !== STORED && method !== DEFLATED) {
    const name = METHOD_NAMES[method] ?? `the method ${method}`
    throw fileError(input.name, `it is a zip archive compressed with ${name}, which cannot be read: unpack it first`)
  }
  let size = 0
  try {
    for await (const part of gunzip(asGzip(input, entry, { signal }), { chunk, step: chunk }, () => undefined)) {
      signal?.throwIfAborted()
      ensure((size += part.length) <= entry.size, 'a file is larger than the directory says, as in a zip bomb')
      onProgress?.(size / (entry.size || 1))
      yield part
    }
  } catch (cause) {
    signal?.throwIfAborted()
    throw cause instanceof PipelineError ? cause : damageError(input.name, 'a zip archive or a workbook', cause)
  }
}

/** What macOS and Windows put in an archive unasked. */
const CLUTTER = /^__MACOSX\/|(?:^|\/)(?:\.DS_Store|\._[^/]*|Thumbs\.db|desktop\.ini)$/
const MAX_NAMES_SHOWN = 5

/** The one file of an archive that stands for that file. */
export const onlyEntryOf = async (input: Input): Promise<ZipEntry> => {
  const entries = (await entriesOf(input)).filter(({ name }) => !CLUTTER.test(name))
  if (entries.length === 1) return entries[0]!
  if (entries.some(({ name }) => name.startsWith('xl/')))
    throw fileError(input.name, 'it is an Excel workbook: use readExcel')
  const names = entries.slice(0, MAX_NAMES_SHOWN).map(({ name }) => describeValue(name))
  const listed = names.length === 0 ? '' : ` (${names.join(', ')}${entries.length > names.length ? ', …' : ''})`
  throw fileError(
    input.name,
    `it is a zip archive of ${entries.length} files${listed}, and only an archive of one can be read: unpack it first`,
  )
}
