import { PipelineError } from '@twinframe/core/errors'
import { isHttp, shownPath } from '@twinframe/io/bytes/address'

const ADVICE = { read: 'Fetch it, and give the reader the Response', write: 'Write to a path that the cluster sees' }

/** Hadoop cannot list or write a web address, and its error would show the whole URL, with any token in it. */
export const refuseWebAddresses = (verb: 'read' | 'write', paths: readonly string[]): void => {
  const address = paths.find(isHttp)
  if (address === undefined) return
  throw new PipelineError(`Cannot ${verb} ${shownPath(address)}: Spark does not ${verb} web addresses. ${ADVICE[verb]}`)
}
