import { HEAD_BYTES, refuseArchive } from '../bytes/archives'
import type { Input } from '../bytes/input'
import { concatBytes, startsWith, textOf, viewOf } from '../bytes/sequence'
import { decoding, fileError } from '../bytes/file-error'
import { endOf, FILE, KEY_VALUE, MAGIC, ROW_GROUP } from './metadata'
import { ThriftReader, type Struct } from './thrift'

const TAIL_BYTES = 8
const MAX_FOOTER_BYTES = 2 ** 28
/** The most that a writer is taken to put before its footer without the footer saying so. */
const UNLISTED_BYTES = 2 ** 16
const SEAM = concatBytes([MAGIC, MAGIC])

/**
 * Of several files joined end to end, only the last one's footer is found, and it points into the first one's data.
 * The footer then lies further on than its data accounts for, by just the size of the files before its own.
 */
const isJoined = async (input: Input, footer: Struct, footerStart: number): Promise<boolean> => {
  const groups = footer.someStructs(FILE.rowGroups)
  const chunks = groups.length > 0 ? groups.at(groups.length - 1).someStructs(ROW_GROUP.chunks) : undefined
  const end = chunks?.length ? endOf(chunks.at(chunks.length - 1)) : MAGIC.length
  const excess = footerStart - end
  if (!(excess > TAIL_BYTES)) return false
  const start = Math.max(0, excess - UNLISTED_BYTES)
  const bytes = await input.read(start, excess + MAGIC.length - start)
  for (let at = bytes.indexOf(SEAM[0]!); at >= 0; at = bytes.indexOf(SEAM[0]!, at + 1))
    if (bytes[at + 1] === SEAM[1] && startsWith(bytes.subarray(at), SEAM)) return true
  return false
}

export const readFooter = async (input: Input): Promise<Struct> => {
  const { name } = input
  const tail = await input.read(Math.max(0, input.size - TAIL_BYTES), TAIL_BYTES)
  if (textOf(tail.subarray(4)) === 'PARE') throw fileError(name, 'it is encrypted')
  if (!startsWith(tail.subarray(4), MAGIC)) {
    refuseArchive(name, await input.read(0, HEAD_BYTES))
    throw fileError(name, 'it is cut short, or is not Parquet')
  }
  const size = viewOf(tail).getUint32(0, true)
  const start = input.size - TAIL_BYTES - size
  if (start < MAGIC.length || size > MAX_FOOTER_BYTES) throw fileError(name, 'it is damaged: its footer has no start')
  const bytes = await input.read(start, size)
  const footer = decoding(name, 'Parquet', () => new ThriftReader(bytes).struct())
  if (await isJoined(input, footer, start))
    throw fileError(name, 'it is several Parquet files joined end to end: read them as a list of files')
  return footer
}

/** What a footer's metadata has under a key; for a key without a value, the empty string. */
export const valueIn = (footer: Struct, key: string): string | undefined => {
  const entry = footer.structs(FILE.keyValues).find(entry => entry.text(KEY_VALUE.key) === key)
  return entry && (entry.text(KEY_VALUE.value) ?? '')
}
