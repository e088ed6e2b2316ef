// Thrift's compact protocol, in which Parquet keeps its metadata. Fields are kept whether or not they are understood,
// so that a structure can be changed in one place and written again.
import { bytesOf, concatBytes, textOf } from '../bytes/sequence'
import { ensure } from '../bytes/file-error'

enum Wire {
  Stop = 0,
  True = 1,
  False = 2,
  Byte = 3,
  Int16 = 4,
  Int32 = 5,
  Int64 = 6,
  Double = 7,
  Binary = 8,
  List = 9,
  Set = 10,
  Struct = 12,
}

/** An item of a list, which is read only if it is asked for. */
type Deferred = () => Struct

type Content = number | Uint8Array | Struct | Deferred | List | undefined

const structOf = (content: Content): Struct => (typeof content === 'function' ? content() : (content as Struct))

interface List {
  readonly type: Wire
  readonly items: readonly Content[]
}

export interface Member {
  readonly type: Wire
  readonly content: Content
}

/** Members by their field's number; undefined for one that is left out. */
export type Members = Readonly<Record<number, Member | undefined>>

export class Struct {
  constructor(readonly members: Members) {}

  number(id: number): number | undefined {
    const content = this.members[id]?.content
    return typeof content === 'number' ? content : undefined
  }

  /** A number that must be there, and must not be negative. */
  count(id: number): number {
    const count = this.number(id)
    ensure(count !== undefined && count >= 0 && Number.isSafeInteger(count), 'a count is missing or out of range')
    return count
  }

  isFalse(id: number): boolean {
    return this.members[id]?.type === Wire.False
  }

  isTrue(id: number): boolean {
    return this.members[id]?.type === Wire.True
  }

  bytes(id: number): Uint8Array | undefined {
    const member = this.members[id]
    return member?.type === Wire.Binary ? (member.content as Uint8Array) : undefined
  }

  text(id: number): string | undefined {
    const bytes = this.bytes(id)
    return bytes && textOf(bytes)
  }

  struct(id: number): Struct | undefined {
    const member = this.members[id]
    return member?.type === Wire.Struct ? (member.content as Struct) : undefined
  }

  numbers(id: number): readonly number[] {
    const list = this.members[id]?.type === Wire.List ? (this.members[id].content as List) : undefined
    return list?.items.filter(item => typeof item === 'number') ?? []
  }

  binaries(id: number): readonly Uint8Array[] {
    return this.itemsOf(id, Wire.Binary) as Uint8Array[]
  }

  structs(id: number): readonly Struct[] {
    return this.itemsOf(id).map(structOf)
  }

  /** For a list of which few items may be needed. */
  someStructs(id: number): { readonly length: number; readonly at: (index: number) => Struct } {
    const items = this.itemsOf(id)
    return { length: items.length, at: index => structOf(items[index]) }
  }

  with(members: Members): Struct {
    return new Struct({ ...this.members, ...members })
  }

  private itemsOf(id: number, type = Wire.Struct): readonly Content[] {
    const list = this.members[id]?.type === Wire.List ? (this.members[id].content as List) : undefined
    return list?.type === type ? list.items : []
  }
}

export const int32 = (content: number): Member => ({ type: Wire.Int32, content })
export const int64 = (content: number): Member => ({ type: Wire.Int64, content })
export const flag = (isSet: boolean): Member => ({ type: isSet ? Wire.True : Wire.False, content: undefined })
export const binary = (content: Uint8Array): Member => ({ type: Wire.Binary, content })
export const text = (content: string): Member => ({ type: Wire.Binary, content: bytesOf(content) })
export const struct = (content: Struct): Member => ({ type: Wire.Struct, content })
export const structs = (items: readonly Struct[]): Member => ({
  type: Wire.List,
  content: { type: Wire.Struct, items },
})
/** Of one or more members of one type. */
export const list = (members: readonly Member[]): Member => ({
  type: Wire.List,
  content: { type: members[0]!.type, items: members.map(member => member.content) },
})

const MAX_DEPTH = 32
const LONG_LIST = 15

export class ThriftReader {
  constructor(
    private readonly bytes: Uint8Array,
    public at = 0,
  ) {}

  struct(depth = 0): Struct {
    const members: Record<number, Member> = {}
    for (let id = 0, header = this.byte(); header !== Wire.Stop; header = this.byte()) {
      const type = header & 15
      id = header >> 4 ? id + (header >> 4) : this.signed()
      members[id] = { type, content: type === Wire.True || type === Wire.False ? undefined : this.content(type, depth) }
    }
    return new Struct(members)
  }

  private content(type: Wire, depth: number): Content {
    this.check(type, depth)
    if (type <= Wire.Byte) return this.byte()
    if (type <= Wire.Int64) return this.signed()
    if (type <= Wire.Binary) return this.take(type === Wire.Double ? 8 : this.unsigned())
    if (type === Wire.Struct) return this.struct(depth + 1)
    const header = this.byte()
    const items: Content[] = []
    // The outermost lists, such as that of the row groups, are always read whole.
    const isDeferred = (header & 15) === Wire.Struct && depth > 0
    for (let left = this.lengthAfter(header); left > 0; left--)
      items.push(isDeferred ? this.deferred(depth + 1) : this.content(header & 15, depth + 1))
    return { type: header & 15, items }
  }

  /** A footer lists a structure for each column of each row group, and a query reads few of them. */
  private deferred(depth: number): Deferred {
    const start = this.at
    this.skip(Wire.Struct, depth)
    return () => new ThriftReader(this.bytes, start).struct(depth + 1)
  }

  /** Passes over what `content` would read, and refuses what it would. */
  private skip(type: Wire, depth: number): void {
    this.check(type, depth)
    if (type <= Wire.Byte) this.byte()
    else if (type <= Wire.Int64) this.unsigned()
    else if (type <= Wire.Binary) this.advance(type === Wire.Double ? 8 : this.unsigned())
    else if (type === Wire.Struct)
      for (let header = this.byte(); header !== Wire.Stop; header = this.byte()) {
        if (header >> 4 === 0) this.unsigned()
        if ((header & 15) !== Wire.True && (header & 15) !== Wire.False) this.skip(header & 15, depth + 1)
      }
    else {
      const header = this.byte()
      for (let left = this.lengthAfter(header); left > 0; left--) this.skip(header & 15, depth + 1)
    }
  }

  private check(type: Wire, depth: number): void {
    ensure(depth < MAX_DEPTH, 'its metadata is nested too deeply')
    ensure(
      (type > Wire.Stop && type <= Wire.Set) || type === Wire.Struct,
      'its metadata has a field of an unknown type',
    )
  }

  private lengthAfter(listHeader: number): number {
    const length = listHeader >> 4 === LONG_LIST ? this.unsigned() : listHeader >> 4
    this.need(length)
    return length
  }

  private need(size: number): void {
    ensure(size <= this.bytes.length - this.at, 'its metadata ends too soon')
  }

  private byte(): number {
    this.need(1)
    return this.bytes[this.at++]!
  }

  private advance(size: number): number {
    this.need(size)
    return (this.at += size)
  }

  private take(size: number): Uint8Array {
    return this.bytes.subarray(this.at, this.advance(size))
  }

  private unsigned(): number {
    for (let value = 0, weight = 1; ; weight *= 128) {
      const byte = this.byte()
      value += (byte & 127) * weight
      if (byte < 128) return value
      ensure(weight < 2 ** 63, 'its metadata has a number that is too long')
    }
  }

  private signed(): number {
    const zigzag = this.unsigned()
    return zigzag % 2 === 0 ? zigzag / 2 : -(zigzag + 1) / 2
  }
}

export const encodeThrift = (root: Struct): Uint8Array => {
  const parts: Uint8Array[] = []
  let pending: number[] = []
  const flush = (): void => {
    parts.push(Uint8Array.from(pending))
    pending = []
  }
  const unsigned = (value: number): void => {
    for (; value >= 128; value = Math.floor(value / 128)) pending.push((value % 128) + 128)
    pending.push(value)
  }
  const signed = (value: number): void => unsigned(value < 0 ? -2 * value - 1 : 2 * value)

  const writeStruct = ({ members }: Struct): void => {
    let last = 0
    // An object lists its integer keys in ascending order.
    for (const [key, member] of Object.entries(members)) {
      if (!member) continue
      const step = Number(key) - last
      const isShort = step > 0 && step <= 15
      pending.push((isShort ? step << 4 : 0) | member.type)
      if (!isShort) signed(Number(key))
      if (member.content !== undefined) write(member.type, member.content)
      last = Number(key)
    }
    pending.push(Wire.Stop)
  }

  const write = (type: Wire, content: Content): void => {
    if (typeof content === 'number') return type <= Wire.Byte ? void pending.push(content) : signed(content)
    if (type === Wire.Struct) return writeStruct(structOf(content))
    if (type === Wire.List || type === Wire.Set) {
      const { type, items } = content as List
      pending.push((Math.min(items.length, LONG_LIST) << 4) | type)
      if (items.length >= LONG_LIST) unsigned(items.length)
      return items.forEach(item => write(type, item))
    }
    if (type === Wire.Binary) unsigned((content as Uint8Array).length)
    flush()
    parts.push(content as Uint8Array)
  }

  writeStruct(root)
  flush()
  return concatBytes(parts)
}
