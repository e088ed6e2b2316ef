import { chunksOf, type Input, type Watch } from '../bytes/input'
import { bytesOf, ChunkReader, startsWith, viewOf } from '../bytes/sequence'
import { decoding, fileError } from '../file-error'
import { loadLibrary } from '../parquet/library'
import { Codec } from '../parquet/metadata'
import { decompress } from '../parquet/decompress'
import { FORMS_KEY } from './forms'
import { BatchDecoder, CONTINUATION, Message, schemaOfMessage, type Decompress } from './messages'
import { typedBatch, type TypedSource } from './table-file'

/** A file is a stream with this before it, padded to 8 bytes, and with a footer and this again after it. */
export const FILE_MAGIC = bytesOf('ARROW1')

const MAX_METADATA_BYTES = 2 ** 28

/** The messages of either the file or the stream format, from first to last. */
async function* messagesOf(input: Input, watch: Watch): AsyncGenerator<{ message: Message; body: Uint8Array }> {
  const reader = new ChunkReader(chunksOf(input, watch))
  const take = async (size: number): Promise<Uint8Array> => {
    const bytes = await reader.take(size)
    if (bytes.length < size) throw fileError(input.name, 'it is cut short, or is not Arrow')
    return bytes
  }
  const takeInteger = async (): Promise<number> => viewOf(await take(4)).getInt32(0, true)
  try {
    const head = await take(4)
    const isFile = startsWith(head, FILE_MAGIC.subarray(0, 4))
    let word = viewOf(head).getInt32(0, true)
    if (isFile) for (await take(4), word = 0; word === 0;) word = await takeInteger()
    // A stream without its end marker cannot be told from one that was cut between two batches, so it is refused.
    for (let size; (size = word === CONTINUATION ? await takeInteger() : word) !== 0; word = await takeInteger()) {
      if (size < 0 || size > MAX_METADATA_BYTES) throw fileError(input.name, 'it is damaged, or is not Arrow')
      const metadata = await take(size)
      const message = decoding(input.name, 'Arrow', () => new Message(metadata))
      yield { message, body: await take(message.bodySize) }
    }
    if (!isFile) return
    const footer = await reader.take(MAX_METADATA_BYTES)
    if (!startsWith(footer.subarray(-FILE_MAGIC.length), FILE_MAGIC)) throw fileError(input.name, 'it is cut short')
  } finally {
    await reader.close()
  }
}

const loadDecompress = async (): Promise<Decompress> => {
  const library = await loadLibrary()
  return (codec, bytes, size) => decompress(library, codec === 'lz4' ? Codec.Lz4 : Codec.Zstd, [{ bytes, size }])[0]!
}

export const openArrow = async (input: Input): Promise<TypedSource> => {
  const { name } = input
  const first = messagesOf(input, {})
  const { value: opening } = await first.next()
  await first.return(undefined)
  if (!opening) throw fileError(name, 'it is damaged, or is not Arrow')
  const { fields, metadata } = decoding(name, 'Arrow', () => schemaOfMessage(opening.message))
  return {
    name,
    format: 'Arrow',
    fields,
    forms: metadata?.get(FORMS_KEY),
    batches: async function* (_, watch) {
      const decoder = new BatchDecoder(fields.map(field => field.type))
      const messages = messagesOf(input, watch)
      await messages.next()
      for await (const { message, body } of messages) {
        const expand = decoding(name, 'Arrow', () => message.compressed) ? await loadDecompress() : undefined
        const batch = decoding(name, 'Arrow', () => decoder.decode(message, body, expand))
        if (batch) yield typedBatch(batch, fields)
      }
    },
  }
}
