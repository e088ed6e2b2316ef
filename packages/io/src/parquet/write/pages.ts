import type { Workspace } from '../../bytes/workspace'
import type { Codec } from '../../codecs/codec'
import { Encoding, PAGE, PAGE_HEADER } from '../metadata'
import { encodeThrift, int32, struct, Struct, type Members } from '../thrift'

const PAGE_KINDS = { data: 0, dictionary: 2 } as const

/** No codec makes its input larger by this much, even with the page's header. */
const roomFor = (bytes: number): number => 1.25 * bytes + 1024

/** Writes a page's contents at `out`. It may allocate what it needs meanwhile. */
export type PageContents = (out: number) => { readonly entries: number; readonly end: number }

/** The pages of a column chunk, laid end to end at the top of a workspace. */
export class Pages {
  storedSize = 0
  /** As it would be without compression. */
  size = 0
  private readonly start: number

  constructor(
    private readonly workspace: Workspace,
    private readonly codec: Codec | undefined,
    private readonly level: number | undefined,
    /** Whether this is the calling thread, whose event loop a slow codec must not hold. */
    private readonly mustYield: boolean,
  ) {
    this.start = workspace.allocate(0)
  }

  get bytes(): Uint8Array {
    return this.workspace.bytesAt(this.start, this.storedSize)
  }

  addDictionary(mostBytes: number, contents: PageContents): Promise<void> {
    return this.add('dictionary', { [PAGE_HEADER.encoding]: int32(Encoding.Plain) }, mostBytes, contents)
  }

  addData(encoding: Encoding, mostBytes: number, contents: PageContents): Promise<void> {
    const members = {
      [PAGE_HEADER.encoding]: int32(encoding),
      [PAGE_HEADER.definitionEncoding]: int32(Encoding.Runs),
      [PAGE_HEADER.repetitionEncoding]: int32(Encoding.Runs),
    }
    return this.add('data', members, mostBytes, contents)
  }

  private compressed(bytes: Uint8Array): Uint8Array | Promise<Uint8Array> {
    const { codec, level } = this
    if (this.mustYield && codec?.compressAsync) return codec.compressAsync(bytes, level)
    return codec?.compress(this.workspace, bytes, level) ?? bytes
  }

  private async add(
    kind: keyof typeof PAGE_KINDS,
    members: Members,
    mostBytes: number,
    contents: PageContents,
  ): Promise<void> {
    const { workspace, start } = this
    workspace.freeFrom(start)
    workspace.allocate(this.storedSize + roomFor(mostBytes))
    const out = workspace.allocate(mostBytes)
    const { entries, end } = contents(out)
    const size = end - out
    const stored = await this.compressed(workspace.bytesAt(out, size))
    const header = encodeThrift(
      new Struct({
        [PAGE.kind]: int32(PAGE_KINDS[kind]),
        [PAGE.size]: int32(size),
        [PAGE.storedSize]: int32(stored.length),
        [PAGE[kind]]: struct(new Struct({ ...members, [PAGE_HEADER.values]: int32(entries) })),
      }),
    )
    const page = workspace.bytesAt(start + this.storedSize, header.length + stored.length)
    page.set(header)
    page.set(stored, header.length)
    this.storedSize += page.length
    this.size += header.length + size
  }
}
