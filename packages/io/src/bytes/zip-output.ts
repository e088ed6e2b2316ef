import type { ZipInputFile } from 'fflate'
import { gzipAsStream } from './gzip'
import { concatBytes, viewOf } from './sequence'
import { DEFLATED } from './zip'

export interface ZipFile {
  readonly name: string
  /** The chunks are the archive's to keep. */
  readonly contents: AsyncIterable<Uint8Array>
}

const GZIP_BYTES = { header: 10, trailer: 8 }

const SETTINGS = {
  compression: DEFLATED,
  // The same files always make the same archive. The format's times are local ones, and begin in 1980.
  mtime: new Date(1980, 0, 2),
  // This is the flag which says that an entry's sizes follow its data, counted from the second bit. fflate by itself sets
  // it in the entry's header but not in the directory, and strict readers refuse an archive in which the two differ.
  flag: 0b100,
} as const

/**
 * A zip archive of some files, each of which is asked for once the one before it has ended. fflate lays the archive out.
 * The platform's gzip is several times as fast as its deflate, and its trailer has the checksum that an entry needs.
 */
export async function* zipChunks(files: Iterable<ZipFile>): AsyncGenerator<Uint8Array> {
  const { Zip } = await import('fflate')
  const ready: Uint8Array[] = []
  const archive = new Zip((error, chunk) => {
    if (error) throw error
    ready.push(chunk)
  })
  for (const { name, contents } of files) {
    const entry: ZipInputFile = { filename: name, size: 0, crc: 0, ...SETTINGS }
    archive.add(entry)
    async function* counted(): AsyncGenerator<Uint8Array> {
      for await (const chunk of contents) {
        entry.size += chunk.length
        yield chunk
      }
    }
    let held: Uint8Array = new Uint8Array(0)
    let start = GZIP_BYTES.header
    for await (const chunk of gzipAsStream(counted())) {
      held = concatBytes([held, chunk])
      const end = held.length - GZIP_BYTES.trailer
      if (end <= start) continue
      entry.ondata!(null, held.slice(start, end), false)
      ;[held, start] = [held.subarray(end), 0]
      yield* ready.splice(0)
    }
    entry.crc = viewOf(held).getInt32(0, true)
    entry.ondata!(null, new Uint8Array(0), true)
  }
  archive.end()
  yield* ready
}
