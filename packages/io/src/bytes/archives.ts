// The compressions and archives that no reader opens, or not within another. Read as text, their bytes would pass
// for a header or for rows.
import { fileError } from './file-error'

export interface Archive {
  /** What a file of this kind is, as in "it is …". */
  readonly description: string
  /** What to do about it, if that is more than to unpack it. */
  readonly advice?: string
  readonly extensions: readonly string[]
  /** Matches a file's first bytes, in hexadecimal. Some formats have no signature. */
  readonly signature?: RegExp
}

const ARCHIVES: readonly Archive[] = [
  { description: 'bzip2 data', extensions: ['bz2', 'bzip2'], signature: /^425a683[1-9](314159265359|177245385090)/ },
  { description: 'xz data', extensions: ['xz'], signature: /^fd377a585a00/ },
  { description: 'zstd (Zstandard) data', extensions: ['zst', 'zstd'], signature: /^(28b52ffd|5.2a4d18)/ },
  { description: 'lz4 data', extensions: ['lz4'], signature: /^(04224d18|02214c18)/ },
  { description: 'lzma data', extensions: ['lzma'], signature: /^5d0000/ },
  { description: 'lzip data', extensions: ['lz'], signature: /^4c5a495001/ },
  { description: 'lzo data', extensions: ['lzo'], signature: /^894c5a4f00/ },
  { description: 'Snappy data', extensions: ['snappy', 'sz'], signature: /^ff060000734e61507059/ },
  { description: 'Unix compress data', extensions: ['z'], signature: /^1f9d/ },
  { description: 'zlib (deflate) data', extensions: ['deflate', 'zlib', 'zz'], signature: /^789c/ },
  { description: 'Brotli data', extensions: ['br'] },
  { description: 'gzip within gzip', extensions: [], signature: /^1f8b08/ },
  {
    description: 'a zip archive or a workbook',
    advice: 'unpack it first, or use readExcel',
    extensions: ['zip'],
    signature: /^504b(0304|0506|0708)/,
  },
  { description: 'a 7z archive', extensions: ['7z'], signature: /^377abcaf271c/ },
  { description: 'a RAR archive', extensions: ['rar'], signature: /^526172211a07/ },
  { description: 'a tar archive', extensions: ['tar', 'tgz'], signature: /^.{514}7573746172(00|202000)/ },
]

/** Enough for every signature. */
export const HEAD_BYTES = 512

/** The archive that a name's last extension stands for, not counting `.gz`. */
export const archiveNamed = (name: string): Archive | undefined => {
  const extension = /\.(\w+?)(?:\.gz)?$/.exec(name.toLowerCase())?.[1] ?? ''
  return ARCHIVES.find(({ extensions }) => extensions.includes(extension))
}

/** Parquet, an Arrow file, an Arrow stream, and the two marks of UTF-16. */
const READABLE = /^(50415231|4152524f5731|ffffffff|fffe|feff)/

const isControl = (byte: number): boolean => byte < 9 || (byte > 13 && byte < 26)

/** Throws if a file that begins with these bytes is an archive. Its name counts only if the bytes are not text. */
export const refuseArchive = (name: string, start: Uint8Array): void => {
  const head = start.subarray(0, HEAD_BYTES)
  const digits = Array.from(head, byte => byte.toString(16).padStart(2, '0')).join('')
  const byName = head.some(isControl) && !READABLE.test(digits) ? archiveNamed(name) : undefined
  const archive = ARCHIVES.find(({ signature }) => signature?.test(digits)) ?? byName
  if (!archive) return
  const { description, advice = 'unpack it first, or use gzip or zstd' } = archive
  throw fileError(name, `it is ${description}, which cannot be read: ${advice}`)
}
