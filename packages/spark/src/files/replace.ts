import { describeOrigin, ResourceError } from '@twinframe/core/errors'
import type { RemoteWrite } from '@twinframe/io/remote-files'
import type { RelationMessage } from '../connect/protocol'
import type { Session } from '../connect/session'
import { reading } from '../relations'

const PART_FILE = /\/part-\d+-[^/]*$/

/**
 * Spark writes a directory, and replaces one by deleting all that it holds before the first row is read. So that must
 * be only its own earlier output, and none of what the rows come from.
 */
export const checkReplaceable = async (
  session: Session,
  rows: RelationMessage,
  request: RemoteWrite,
): Promise<void> => {
  const { path, origin } = request
  const everything = reading({
    format: 'binaryFile',
    paths: [path.replace(/[\\*?[\]{}]/g, '\\$&')],
    options: { recursiveFileLookup: 'true' },
  })
  const held = await session.filesOf(everything, request).catch((error: unknown) => {
    if (error instanceof ResourceError && error.message.includes('PATH_NOT_FOUND')) return []
    throw error
  })
  if (held.length === 0) return
  const refusal = (loss: string, advice: string): ResourceError =>
    new ResourceError(
      `${describeOrigin(origin)}: Spark replaces ${path} with a directory of its own files, and would delete ${loss}. ${advice}`,
    )

  const foreign = held.find(file => !PART_FILE.test(file))
  if (foreign) throw refusal(foreign, 'Choose another path, or remove what is there.')
  const inputs = new Set(await session.filesOf(rows, request))
  const needed = held.find(file => inputs.has(file))
  if (needed) throw refusal(`${needed} before reading it`, 'Choose another path.')
}
