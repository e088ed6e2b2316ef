// A workbook is a package: a zip archive of XML parts, which find each other by relationships.
import { PipelineError } from '@twinframe/core/errors'
import { damageError, fileError } from '../bytes/file-error'
import { compressionOf, readFully, type Input, type Watch } from '../bytes/input'
import { startsWith, viewOf } from '../bytes/sequence'
import { contentsOf, entriesOf, type ZipEntry } from '../bytes/zip'
import { parseXml, xmlTextOf, type XmlHandler } from './xml'

export interface Relationship {
  readonly id: string
  /** The last word of its type, such as `worksheet`. What comes before differs between Excel's two dialects. */
  readonly type: string
  readonly part: string
}

/** Sheets shrink to a tenth or so. Deflate can reach a thousandth, but only for what no program would save. */
const BOMB = { ratio: 200, bytes: 2 ** 25 }

/** Parsing this much takes a few milliseconds. */
const PIECE_BYTES = 2 ** 16

/** The container of the old binary workbooks, and of any encrypted one. */
const COMPOUND_FILE = { magic: [0xd0, 0xcf, 0x11, 0xe0], headerBytes: 512, sectorShiftAt: 30, directoryAt: 48 }

const RESAVE = 'which cannot be read: save it as .xlsx'

/** Says what a file that is no zip archive is instead. */
const describeOther = async (input: Input): Promise<string> => {
  const { magic, headerBytes, sectorShiftAt, directoryAt } = COMPOUND_FILE
  const head = await readFully(input, 0, headerBytes)
  if (head.length === 0) return 'it is empty'
  if (await compressionOf(input)) return 'it is compressed as a whole, which a workbook may not be: unpack it first'
  if (!startsWith(head, magic))
    return 'it is not an .xlsx workbook, whatever its name says: if it is text, use readCsv, or else save it as .xlsx'
  const old = `it is an .xls workbook of Excel 97–2003, ${RESAVE}`
  if (head.length < headerBytes) return old
  const sectorBytes = viewOf(head).getUint16(sectorShiftAt, true) === 12 ? 4096 : 512
  const directory = await readFully(input, (viewOf(head).getUint32(directoryAt, true) + 1) * sectorBytes, sectorBytes)
  return /Encrypt|DataSpaces/.test(new TextDecoder('utf-16le').decode(directory))
    ? 'it is an encrypted workbook, which cannot be read: save a copy without the password'
    : old
}

export class Package {
  private constructor(
    private readonly input: Input,
    /** By their names in lower case. */
    private readonly parts: ReadonlyMap<string, ZipEntry>,
  ) {}

  static async open(input: Input): Promise<Package> {
    const { name } = input
    if ((await compressionOf(input)) !== 'zip') throw fileError(name, await describeOther(input))
    const parts = new Map((await entriesOf(input)).map(entry => [entry.name.toLowerCase().replace(/^\//, ''), entry]))
    if (parts.has('xl/workbook.bin')) throw fileError(name, `it is a binary .xlsb workbook, ${RESAVE}`)
    if (parts.has('content.xml')) throw fileError(name, `it is an OpenDocument file such as .ods, ${RESAVE}`)
    for (const { name: part, size, packedSize } of parts.values())
      if (size > BOMB.bytes && size > BOMB.ratio * Math.min(packedSize, input.size))
        throw fileError(
          name,
          `it looks like a zip bomb: ${part} would unpack from ${packedSize} bytes to ${size}. ` +
            'If you trust the file, save its sheet as CSV',
        )
    return new Package(input, parts)
  }

  get name(): string {
    return this.input.name
  }

  /** What went wrong in reading a part, as damage to the workbook. */
  private blame(thrown: unknown, signal: AbortSignal | undefined): unknown {
    if (signal?.aborted) return signal.reason
    return thrown instanceof PipelineError ? thrown : damageError(this.name, 'a workbook', thrown)
  }

  async *textOf(part: string, watch: Watch): AsyncGenerator<string> {
    const entry = this.parts.get(part.toLowerCase())
    if (!entry) throw fileError(this.name, `it is damaged, or is not a workbook (it has no ${part})`)
    try {
      yield* xmlTextOf(contentsOf(this.input, entry, watch, PIECE_BYTES))
    } catch (thrown) {
      throw this.blame(thrown, watch.signal)
    }
  }

  /** Shows a part to a handler, and yields after each piece. */
  async *parse(part: string, handler: XmlHandler, watch: Watch): AsyncGenerator<void> {
    try {
      yield* parseXml(this.textOf(part, watch), handler)
    } catch (thrown) {
      throw this.blame(thrown, watch.signal)
    }
  }

  async parseAll(part: string, handler: XmlHandler, signal: AbortSignal | undefined): Promise<void> {
    for await (const piece of this.parse(part, handler, { signal })) void piece
  }

  /** The parts that a part refers to. The package's own are those of `''`. */
  async relationshipsOf(part: string, signal: AbortSignal | undefined): Promise<Relationship[]> {
    const found: Relationship[] = []
    const open: XmlHandler['open'] = (name, { Id: id = '', Type: type = '', Target: target = '' }) => {
      if (name !== 'Relationship') return
      const { pathname } = new URL(target.replaceAll('\\', '/'), `part:/${part}`)
      found.push({ id, type: type.split('/').at(-1)!, part: decodeURIComponent(pathname.slice(1)) })
    }
    await this.parseAll(part.replace(/[^/]*$/, '_rels/$&.rels'), { open }, signal)
    return found
  }
}
