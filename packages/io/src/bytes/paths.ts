import { ResourceError } from '@twinframe/core/errors'
import type { Input, Range } from './input'
import { localPath, nodeModule, onDisk } from './node'
import type { Recycler } from './recycler'
import { spool } from './spool'

/** Waking another thread takes longer than reading this much. */
const SMALL_READ_BYTES = 2 ** 17

const naturalOrder = new Intl.Collator('en', { numeric: true }).compare

const fileInput = async (name: string, signal: AbortSignal | undefined): Promise<Input> => {
  const [fs, { resolve }] = await Promise.all([nodeModule('node:fs'), nodeModule('node:path')])
  const path = resolve(name)
  const opened = await onDisk('read', name, () => fs.promises.stat(path))
  if (!opened.isFile()) return onDisk('read', name, () => spool(name, fs.createReadStream(path), signal))

  const changed = (): ResourceError => new ResourceError(`${name} has changed since it was opened: read it again`)

  // Only a large read is asynchronous: a read-ahead in several steps would wait for the busy event loop between them.
  const fill = (file: number, bytes: Uint8Array, start: number): Promise<number> =>
    new Promise((resolve, reject) => {
      if (bytes.length <= SMALL_READ_BYTES) return resolve(fs.readSync(file, bytes, 0, bytes.length, start))
      fs.read(file, bytes, 0, bytes.length, start, (error, count) => (error ? reject(error) : resolve(count)))
    })

  // The file is opened anew each time, so that a dataset holds no descriptor and needs no closing.
  const readAll = (ranges: readonly Range[], recycler?: Recycler): Promise<Uint8Array[]> =>
    onDisk('read', name, async () => {
      const parts = ranges.map(({ start, size }) => {
        const wanted = Math.min(size, opened.size - start)
        return recycler?.take(wanted) ?? Buffer.allocUnsafeSlow(wanted)
      })
      const file = fs.openSync(path, 'r')
      try {
        // The descriptor must outlast every read, even if one fails.
        const reads = await Promise.allSettled(parts.map((bytes, index) => fill(file, bytes, ranges[index]!.start)))
        const { size, mtimeMs } = fs.fstatSync(file)
        if (size !== opened.size || mtimeMs !== opened.mtimeMs) throw changed()
        return reads.map((read, index) => {
          const { buffer, byteOffset, length } = parts[index]!
          if (read.status === 'rejected') throw read.reason
          if (read.value === 0 && length > 0) throw changed()
          return new Uint8Array(buffer, byteOffset, read.value)
        })
      } finally {
        fs.closeSync(file)
      }
    })
  const read: Input['read'] = async (start, size, recycler) => (await readAll([{ start, size }], recycler))[0]!
  return { name, size: opened.size, read, readAll }
}

const expand = async (path: string, belongs: (name: string) => boolean): Promise<string[]> => {
  const [fs, { isAbsolute, join, sep }] = await Promise.all([nodeModule('node:fs'), nodeModule('node:path')])
  const found = await fs.promises.stat(path).catch(() => undefined)
  if (found?.isDirectory()) {
    const names = await onDisk('read', path, () => fs.promises.readdir(path))
    // Spark and Hadoop leave files such as _SUCCESS and .part-0.crc beside the data.
    return names.filter(name => !/^[._]/.test(name) && belongs(name)).map(name => join(path, name))
  }
  if (found || !/[*?[{]/.test(path)) return [path]
  const { glob } = await nodeModule('tinyglobby')
  // Round brackets are common in folders' names, and rare as patterns.
  const pattern = path.replaceAll(sep, '/').replace(/[()]/g, '\\$&')
  return glob(pattern, { absolute: isAbsolute(path), expandDirectories: false })
}

/** The file at a path, the files that a glob matches, or those of a folder that `belongs` accepts; in order of name. */
export const pathInputs = async (
  given: string | URL,
  belongs: (name: string) => boolean,
  signal: AbortSignal | undefined,
): Promise<Input[]> => {
  const path = await localPath(given)
  const names = await expand(path, belongs)
  if (names.length === 0) throw new ResourceError(`Cannot read ${path}: no files match`)
  return Promise.all(names.sort(naturalOrder).map(name => fileInput(name, signal)))
}
