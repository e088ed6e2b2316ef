import { PipelineError, ResourceError } from '@twinframe/core/errors'
import { builtin, isNode, isWorkerd, type Builtin, type BuiltinName } from '@twinframe/core/host'
import { printable } from '@twinframe/core/printable'
import { describeCause } from '@twinframe/core/schema/misfit'

/** One of Node's modules, for work with paths. */
export const nodeModule = async <Name extends BuiltinName>(name: Name): Promise<Builtin<Name>> => {
  if (isNode) return builtin(name)
  const place = isWorkerd ? 'a Cloudflare Worker' : 'a browser'
  throw new PipelineError(`There are no paths in ${place}: use a File, a Blob, bytes or a stream`)
}

const REASONS: Readonly<Record<string, string>> = {
  EACCES: 'permission is denied',
  EDQUOT: 'the disk quota is used up',
  EISDIR: 'it is a folder',
  ENOENT: 'there is no such file or folder',
  ENOSPC: 'the disk is full',
  ENOTDIR: 'part of the path is not a folder',
  EROFS: 'the file system is read-only',
}

/** Runs file system calls, and says in words why they failed. */
export const onDisk = async <T>(verb: 'read' | 'write', path: string, calls: () => Promise<T>): Promise<T> => {
  try {
    return await calls()
  } catch (cause) {
    if (cause instanceof PipelineError) throw cause
    const reason = REASONS[(cause as { code?: string }).code ?? ''] ?? describeCause(cause)
    throw new ResourceError(`Cannot ${verb} ${printable(path)}: ${reason}`, { cause })
  }
}

export const isPath = (value: unknown): value is string | URL =>
  typeof value === 'string' || Object.prototype.toString.call(value) === '[object URL]'

/** A path as an engine that reads files itself takes it: a `URL` object's escapes stand for the name's own characters. */
export const remotePath = (path: string | URL): string =>
  typeof path === 'string' ? path : decodeURIComponent(path.href)

/** A path as it is, or the path of a `file:` URL. */
export const localPath = async (path: string | URL): Promise<string> => {
  const text = String(path)
  if (text.startsWith('file://')) return (await nodeModule('node:url')).fileURLToPath(text)
  const scheme = /^([a-z][a-z\d+]+):\/\//i.exec(text)?.[1]
  if (scheme)
    throw new PipelineError(
      `This engine cannot reach ${scheme}:// addresses: use a local path, https://, s3:// or a stream`,
    )
  return text
}

/** A name for a temporary file that no other process will choose, and that no glob for data files will match. */
export const temporaryName = (): string => `.twinframe-${crypto.randomUUID()}.tmp`
