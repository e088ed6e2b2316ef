import { isNode } from '@twinframe/core/host'
import { chunksOf, type ChunkWatch, type Input } from '../bytes/input'
import { bytesOf, ChunkReader, concatBytes, isAscii, isContinuationByte } from '../bytes/sequence'
import { startsWith, validTextOf } from '../bytes/sequence'
import { fileError } from '../bytes/file-error'
import { nodeModule } from '../bytes/node'
import { encodingNamed } from './labels'

export interface TextOptions {
  /** Such as `windows-1251` or `cp932`. By default UTF-8, UTF-16 and Windows-1252 are told apart. */
  readonly encoding?: string
}

/** A text file, with what is needed to decode it. */
export interface TextInput extends TextOptions {
  readonly input: Input
  readonly warn: (message: string) => void
  /** Changes the text once it is UTF-8, and before any reader sees it. */
  readonly rewrite?: (chunks: AsyncIterable<Uint8Array>) => AsyncIterable<Uint8Array>
}

const BYTE_ORDER_MARKS = [
  { encoding: 'utf-8', mark: [0xef, 0xbb, 0xbf] },
  { encoding: 'utf-16le', mark: [0xff, 0xfe] },
  { encoding: 'utf-16be', mark: [0xfe, 0xff] },
]

const OTHER_FILES = [
  {
    magic: [0xd0, 0xcf, 0x11, 0xe0],
    problem: 'it is an .xls or an encrypted Excel workbook: save it as CSV, or as a plain .xlsx for readExcel',
  },
  { magic: [0xff, 0xfe, 0x00, 0x00], problem: 'it is in UTF-32: save it as UTF-8' },
  { magic: bytesOf('PAR1\x15'), problem: 'it is a Parquet file: use readParquet' },
  { magic: bytesOf('ARROW1\0\0'), problem: 'it is an Arrow file: use readArrow' },
]

const HEAD_BYTES = 8
const LINE_FEED = 0x0a
const CTRL_Z = 0x1a
const NAME_THE_ENCODING = "set the option encoding to the file's code page, such as 'windows-1252' or 'shift_jis'"

/** Text that begins with two Latin characters has a zero in every other byte. */
const unmarkedUtf16 = ([a, b, c, d]: Uint8Array): string | undefined => {
  if (a && b === 0 && c && d === 0) return 'utf-16le'
  return a === 0 && b && c === 0 && d ? 'utf-16be' : undefined
}

const sequenceLength = (lead: number): number => Math.max(1, Math.clz32(~(lead << 24)))

/** Moves a UTF-8 character that a chunk's end cuts through into the next chunk. */
async function* wholeCharacters(chunks: AsyncIterable<Uint8Array>): AsyncGenerator<Uint8Array> {
  let carried: Uint8Array = new Uint8Array(0)
  for await (const next of chunks) {
    const chunk = carried.length > 0 ? concatBytes([carried, next]) : next
    let lead = chunk.length - 1
    while (lead > chunk.length - 4 && isContinuationByte(chunk[lead])) lead--
    const end = lead >= 0 && lead + sequenceLength(chunk[lead]!) > chunk.length ? lead : chunk.length
    carried = new Uint8Array(chunk.subarray(end))
    yield chunk.subarray(0, end)
  }
  yield carried
}

/** Node's own check is many times faster than decoding. */
const utf8Check = async (): Promise<(bytes: Uint8Array) => boolean> =>
  (isNode && (await nodeModule('node:buffer')).isUtf8) || (bytes => isAscii(bytes) || validTextOf(bytes) !== undefined)

const firstInvalidByte = (bytes: Uint8Array): number => {
  let at = 0
  while (bytes[at]! < 0x80 || validTextOf(bytes.subarray(at, at + sequenceLength(bytes[at]!))))
    at += sequenceLength(bytes[at]!)
  return at
}

/**
 * Finds the first byte at which text stops looking Western: four accented letters in a row mean another script, and
 * some pairs are UTF-8's common characters.
 */
const westernCheck = (): ((bytes: Uint8Array) => number) => {
  let run = 0
  let previous = 0
  return bytes =>
    bytes.findIndex(byte => {
      const utf8 = previous === 0xe2 ? byte === 0x80 : (previous & 0xfe) === 0xc2 && isContinuationByte(byte)
      run = byte < 0x80 ? 0 : run + 1
      previous = byte
      return run >= 4 || utf8
    })
}

const lineAt = async (input: Input, offset: number): Promise<number> => {
  let line = 1
  for await (const chunk of chunksOf(input)) {
    for (const byte of chunk.subarray(0, offset)) if (byte === LINE_FEED) line++
    if ((offset -= chunk.length) <= 0) break
  }
  return line
}

/** UTF-8, or Windows-1252 if that is allowed and the first character beyond ASCII, however late, is not UTF-8. */
async function* fromUtf8(
  chunks: AsyncIterable<Uint8Array>,
  { input, warn }: TextInput,
  mayBeWestern: boolean,
): AsyncGenerator<Uint8Array> {
  const isUtf8 = await utf8Check()
  let offset = 0
  let western: { readonly check: (bytes: Uint8Array) => number; readonly decoder: TextDecoder } | undefined
  const refuse = async (at: number, problem: string): Promise<never> => {
    throw fileError(input.name, problem, { line: await lineAt(input, offset + at) })
  }
  for await (const chunk of wholeCharacters(chunks)) {
    // Once the text is known to be UTF-8, it no longer matters whether a chunk is ASCII.
    if (!western && !(mayBeWestern && isAscii(chunk))) {
      const invalidAt = isUtf8(chunk) ? -1 : firstInvalidByte(chunk)
      if (invalidAt >= 0 && !(mayBeWestern && isAscii(chunk.subarray(0, invalidAt))))
        await refuse(invalidAt, `a byte is not valid UTF-8: mend it, or ${NAME_THE_ENCODING}`)
      if (invalidAt >= 0) western = { check: westernCheck(), decoder: new TextDecoder('windows-1252') }
      mayBeWestern = false
    }
    if (western) {
      const foreignAt = western.check(chunk)
      if (foreignAt >= 0) await refuse(foreignAt, `the text is neither UTF-8 nor Western: ${NAME_THE_ENCODING}`)
      warn(`${input.name} is not UTF-8, and was read as Windows-1252. The option encoding says otherwise.`)
    }
    offset += chunk.length
    // Without `stream`, some versions of Node decode this code page as Latin-1, which has no € and no curly quotes.
    yield western ? bytesOf(western.decoder.decode(chunk, { stream: true })) : chunk
  }
}

async function* transcoded(chunks: AsyncIterable<Uint8Array>, file: string, encoding: string) {
  const decoder = new TextDecoder(encoding, { fatal: true, ignoreBOM: true })
  const textIn = (chunk?: Uint8Array): string => {
    try {
      return decoder.decode(chunk, { stream: chunk !== undefined })
    } catch (cause) {
      throw fileError(file, `the text is cut short or is not ${encoding}: ${NAME_THE_ENCODING}`, { cause })
    }
  }
  const decode = (chunk?: Uint8Array): Uint8Array => {
    const text = textIn(chunk)
    // Node lacks the syllables that code page 949 adds to EUC-KR, and makes control characters of them.
    if (encoding === 'euc-kr' && /[\x80-\x9f]/.test(text))
      throw fileError(file, 'it has Korean syllables that this platform cannot decode: save it as UTF-8')
    return bytesOf(text)
  }
  for await (const chunk of chunks) yield decode(chunk)
  yield decode()
}

/** Drops the Ctrl-Z with which DOS programs end a file, or fill its last block. */
async function* withoutEndMark(chunks: AsyncIterable<Uint8Array>): AsyncGenerator<Uint8Array> {
  let held = 0
  for await (const chunk of chunks) {
    const end = chunk.findLastIndex(byte => byte !== CTRL_Z) + 1
    if (end > 0 && held > 0) yield new Uint8Array(held).fill(CTRL_Z)
    if (end > 0) yield chunk.subarray(0, end)
    held = chunk.length - end + (end > 0 ? 0 : held)
  }
}

/** A file's text as valid UTF-8 without a byte-order mark, in chunks that end between characters. */
export async function* textChunks(text: TextInput, watch: ChunkWatch = {}): AsyncGenerator<Uint8Array> {
  const reader = new ChunkReader(chunksOf(text.input, watch))
  try {
    const head = await reader.take(HEAD_BYTES)
    const other = OTHER_FILES.find(({ magic }) => startsWith(head, magic))
    if (other) throw fileError(text.input.name, other.problem)
    const marked = BYTE_ORDER_MARKS.find(({ mark }) => startsWith(head, mark))
    const named = text.encoding && encodingNamed(text.encoding)
    const encoding = marked?.encoding ?? named ?? unmarkedUtf16(head)
    const bytes = reader.rest(head.subarray(marked?.mark.length))
    const chunks = encoding?.startsWith('utf-16') ? bytes : withoutEndMark(bytes)
    const isUtf8 = encoding === undefined || encoding === 'utf-8'
    const decoded = isUtf8 ? fromUtf8(chunks, text, !encoding) : transcoded(chunks, text.input.name, encoding)
    for await (const chunk of text.rewrite?.(decoded) ?? decoded) if (chunk.length > 0) yield chunk
  } finally {
    await reader.close()
  }
}
