import { describeOrigin, ResourceError } from '@twinframe/core/errors'
import type { RemoteWrite } from '@twinframe/io/remote-files'
import type { RelationMessage } from '../connect/protocol'
import type { Session } from '../connect/session'
import { reading } from '../relations'

const PART_FILE = /\/part-\d+-[^/]*$/

// Spark writes a directory, and replaces one by deleting all that it holds. So that must be only its own earlier
// output, and none of what the rows come from.

const refusal = ({ path, origin }: RemoteWrite, loss: string, advice: string): ResourceError =>
  new ResourceError(
    `${describeOrigin(origin)}: Spark replaces ${path} with a directory of its own files, and would delete ${loss}. ${advice}`,
  )

/** The files that a write would delete. */
export const replacedFiles = async (session: Session, request: RemoteWrite): Promise<readonly string[]> => {
  const everything = reading({
    format: 'binaryFile',
    paths: [request.path.replace(/[\\*?[\]{}]/g, '\\$&')],
    options: { recursiveFileLookup: 'true' },
  })
  const held = await session.filesOf(everything, request).catch((error: unknown) => {
    if (error instanceof ResourceError && error.message.includes('PATH_NOT_FOUND')) return []
    throw error
  })
  const foreign = held.find(file => !PART_FILE.test(file))
  if (foreign) throw refusal(request, foreign, 'Choose another path, or remove what is there.')
  return held
}

/** Rows that an executor loses are computed again, so their files are needed until the last is written. */
export const requireUnread = async (
  session: Session,
  replaced: readonly string[],
  rows: RelationMessage,
  request: RemoteWrite,
): Promise<void> => {
  const inputs = new Set(await session.filesOf(rows, request))
  const needed = replaced.find(file => inputs.has(file))
  if (needed) throw refusal(request, `${needed} while it may still need to read it`, 'Choose another path.')
}
