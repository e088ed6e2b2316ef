// Arrow's IPC formats are a sequence of messages: a schema, and then dictionaries and record batches. This file reads
// their metadata, and finds each column's buffers in their bodies.
import { decimal128, tableFromIPC, Type, UnionMode, Version, type Schema as ArrowSchema } from '@uwdata/flechette'
import { MAX_DECIMAL_PRECISION } from '@twinframe/core/schema/schema'
import { concatBytes, viewOf } from '../bytes/sequence'
import { ensure } from '../bytes/file-error'
import { LIMITS, TOO_DEEP } from '../bytes/limits'
import {
  childrenOf,
  mapLeaves,
  UNKNOWN_TYPE,
  valueTypeOf,
  withValueType,
  type ArrowArray,
  type ArrowBatch,
  type ArrowType,
} from './array'
import { FlatTable } from './flatbuffer'

// A message of Arrow's IPC format:   | 0xFFFFFFFF | metadata size: i32 | metadata: FlatBuffer | body |
// The slots below are those of Message.fbs and Schema.fbs.
const MESSAGE = { version: 0, kind: 1, header: 2, bodySize: 3 }
const SCHEMA = { endianness: 0, fields: 1, metadata: 2 }
const FIELD = { typeId: 2, type: 3, children: 5, metadata: 6 }
const INT = { bitWidth: 0, isSigned: 1 }
const UNION = { typeIds: 1 }
const DICTIONARY_BATCH = { id: 0, batch: 1, isDelta: 2 }
const RECORD_BATCH = { length: 0, nodes: 1, buffers: 2, compression: 3, viewBuffers: 4 }
const COMPRESSION = { codec: 0 }
const CODECS = ['lz4', 'zstd'] as const

export type Compression = (typeof CODECS)[number]

export enum MessageKind {
  Schema = 1,
  Dictionary = 2,
  Records = 3,
}

export const CONTINUATION = -1
export const PREFIX_BYTES = 8

export class Message {
  readonly kind: MessageKind
  readonly version: number
  readonly bodySize: number
  readonly header: FlatTable

  constructor(readonly metadata: Uint8Array) {
    const root = FlatTable.root(viewOf(metadata))
    const header = root.table(MESSAGE.header)
    ensure(header, 'a message is empty')
    ;[this.kind, this.bodySize, this.header] = [root.byte(MESSAGE.kind), root.long(MESSAGE.bodySize), header]
    this.version = root.byte(MESSAGE.version)
  }

  /** The id of the dictionary that a dictionary batch begins, unless it adds to one. */
  get newDictionary(): number | undefined {
    return this.header.byte(DICTIONARY_BATCH.isDelta) ? undefined : this.header.long(DICTIONARY_BATCH.id)
  }

  get compression(): Compression | undefined {
    const batch = this.kind === MessageKind.Dictionary ? this.header.table(DICTIONARY_BATCH.batch) : this.header
    const codec = batch?.table(RECORD_BATCH.compression)?.byte(COMPRESSION.codec)
    ensure(codec === undefined || codec in CODECS, 'its compression is not known')
    return codec === undefined ? undefined : CODECS[codec]
  }
}

/** The messages of a stream that this process made, each with its body and with all of its bytes. */
export const splitMessages = (stream: Uint8Array): { message: Message; body: Uint8Array; bytes: Uint8Array }[] => {
  const messages = []
  for (let start = 0, size; (size = viewOf(stream).getInt32(start + 4, true)) > 0;) {
    const bodyStart = start + PREFIX_BYTES + size
    const message = new Message(stream.subarray(start + PREFIX_BYTES, bodyStart))
    const end = bodyStart + message.bodySize
    messages.push({ message, body: stream.subarray(bodyStart, end), bytes: stream.subarray(start, end) })
    start = end
  }
  return messages
}

/**
 * flechette believes every length that it reads, so they are checked first. It also refuses a whole schema for one of
 * Polars's 128-bit integers, so it is shown those as narrower ones, and their types are put right afterwards.
 */
export const schemaOfMessage = ({ kind, header, metadata }: Message): ArrowSchema => {
  ensure(kind === MessageKind.Schema, 'it does not begin with a schema')
  ensure(header.byte(SCHEMA.endianness) === 0, 'it is big-endian')
  const shown = concatBytes([new Uint8Array(Int32Array.of(CONTINUATION, metadata.length).buffer), metadata])
  const leafTypes: (ArrowType | undefined)[] = []
  let room = metadata.length
  const hideHugeInteger = (type: FlatTable | undefined): ArrowType | undefined => {
    if (type?.byte(INT.bitWidth) !== 128) return undefined
    shown[PREFIX_BYTES + type.field(INT.bitWidth)!] = 64
    return type.byte(INT.isSigned) ? decimal128(MAX_DECIMAL_PRECISION, 0) : UNKNOWN_TYPE
  }
  const check = (field: FlatTable, depth: number): void => {
    ensure(depth <= LIMITS.nesting, TOO_DEEP)
    ensure((room -= 1 + field.tables(FIELD.metadata).length) > 0, 'its schema repeats itself')
    const [typeId, children] = [field.byte(FIELD.typeId), field.tables(FIELD.children)]
    if (typeId === Type.Union) field.table(FIELD.type)?.vector(UNION.typeIds, 4)
    if (children.length === 0)
      leafTypes.push(typeId === Type.Int ? hideHugeInteger(field.table(FIELD.type)) : undefined)
    for (const child of children) check(child, depth + 1)
  }
  header.tables(SCHEMA.metadata)
  for (const field of header.tables(SCHEMA.fields)) check(field, 0)
  const { schema } = tableFromIPC(shown)
  let next = 0
  const fields = schema.fields.map(field =>
    mapLeaves(field, leaf => withValueType(leaf, leafTypes[next++] ?? valueTypeOf(leaf))),
  )
  return { ...schema, fields }
}

export type Decompress = (bytes: Uint8Array, size: number) => Uint8Array

type BufferName = 'validity' | 'offsets' | 'values' | 'other'

const bufferNames = (type: ArrowType, version: number): BufferName[] => {
  switch (type.typeId) {
    case Type.Null:
    case Type.RunEndEncoded:
      return []
    case Type.Struct:
    case Type.FixedSizeList:
      return ['validity']
    case Type.List:
    case Type.LargeList:
    case Type.Map:
      return ['validity', 'offsets']
    case Type.Utf8:
    case Type.LargeUtf8:
    case Type.Binary:
    case Type.LargeBinary:
    case Type.ListView:
    case Type.LargeListView:
      return ['validity', 'offsets', 'values']
    case Type.Union:
      // A union had a validity bitmap until the fifth version.
      return Array<BufferName>(1 + Number(type.mode === UnionMode.Dense) + Number(version < Version.V5)).fill('other')
    default:
      return ['validity', 'values']
  }
}

const NUMBERS = new Set<number>([Type.Int, Type.Float, Type.Decimal, Type.Date, Type.Timestamp])
const STORED_AS_IT_IS = -1

/** Turns a stream's messages into batches. A column's buffers are neither checked nor decompressed until it is used. */
export class BatchDecoder {
  private readonly dictionaries = new Map<number, NonNullable<ArrowArray['dictionary']>>()
  private readonly dictionaryTypes = new Map<number, ArrowType>()

  /** `onStrayData` is told of a batch with values but no rows, which has probably lost its lengths. */
  constructor(
    private readonly types: readonly ArrowType[],
    private readonly onStrayData?: () => void,
  ) {
    const note = (type: ArrowType): void => {
      if (type.typeId !== Type.Dictionary) return childrenOf(type).forEach(child => note(child.type))
      this.dictionaryTypes.set(type.id, type.dictionary)
      note(type.dictionary)
    }
    types.forEach(note)
  }

  /** A record batch; or for a dictionary, nothing. A message that has a `compression` needs `decompress`. */
  decode({ kind, header, version }: Message, body: Uint8Array, decompress?: Decompress): ArrowBatch | undefined {
    if (kind === MessageKind.Records) return this.batchOf(header, this.types, version, body, decompress)
    const id = header.long(DICTIONARY_BATCH.id)
    const [type, batch] = [this.dictionaryTypes.get(id), header.table(DICTIONARY_BATCH.batch)]
    ensure(kind === MessageKind.Dictionary && type && batch, 'a message is not expected')
    const before = header.byte(DICTIONARY_BATCH.isDelta) ? (this.dictionaries.get(id)?.data ?? []) : []
    this.dictionaries.set(id, { data: [...before, this.batchOf(batch, [type], version, body, decompress).column(0)] })
    return undefined
  }

  private batchOf(
    batch: FlatTable,
    types: readonly ArrowType[],
    version: number,
    body: Uint8Array,
    decompress?: Decompress,
  ): ArrowBatch {
    const length = batch.long(RECORD_BATCH.length)
    const nodes = batch.longs(RECORD_BATCH.nodes, 2).reverse()
    const regions = batch.longs(RECORD_BATCH.buffers, 2)
    const viewBuffers = batch.longs(RECORD_BATCH.viewBuffers, 1).flat()
    let taken = 0

    const bufferAt = ([start = 0, size = 0]: number[]): Uint8Array => {
      ensure(start + size <= body.length, 'a buffer lies outside its message')
      const bytes = body.subarray(start, start + size)
      if (!decompress || size === 0) return bytes
      const fullSize = Number(viewOf(bytes).getBigInt64(0, true))
      return fullSize === STORED_AS_IT_IS ? bytes.subarray(8) : decompress(bytes.subarray(8), fullSize)
    }

    const place = (type: ArrowType): (() => ArrowArray) => {
      const [length, nullCount] = nodes.pop() ?? []
      const names = bufferNames(type, version)
      const isView = type.typeId === Type.Utf8View || type.typeId === Type.BinaryView
      const own = regions.slice(taken, (taken += names.length + (isView ? (viewBuffers.shift() ?? 0) : 0)))
      ensure(length !== undefined && nullCount !== undefined && taken <= regions.length, 'a column is missing')
      const children = childrenOf(type).map(child => place(child.type))
      const dictionary = type.typeId === Type.Dictionary ? this.dictionaries.get(type.id) : undefined
      return () => {
        const buffers = own.map(bufferAt)
        const named = Object.fromEntries(names.map((name, index) => [name, buffers[index]]))
        return {
          length,
          nullCount,
          ...named,
          data: buffers.slice(names.length),
          children: children.map(child => child()),
          dictionary,
        }
      }
    }

    const columns = types.map(type => {
      const [column, next] = [nodes.at(-1), place(type)]
      ensure(column![0] === length, 'the columns differ in length')
      return next
    })
    ensure(nodes.length === 0 && (types.length > 0 || length === 0), 'a batch does not have the columns of the schema')
    if (length === 0 && body.length > 0) {
      ensure(
        regions.some(([, size]) => size !== 0),
        'a batch has data but no rows',
      )
      // Writers may keep the strings and lists behind an empty slice, but they cut off its numbers.
      const hasNumbers = (type: ArrowType, position: number): boolean =>
        NUMBERS.has(type.typeId) && columns[position]!().values!.byteLength > 0
      if (types.some(hasNumbers)) this.onStrayData?.()
    }
    return { length, column: position => columns[position]!() }
  }
}
