// Reads files over HTTP and from S3, and writes them to S3. Nothing here is loaded until an address needs it.
//
//   http ─────────────────────────┬─ ranged-input ─┐
//   s3-input, with bucket-store ──┤                ├─ transport ─ fetch
//   s3-output ────────────────────┴─ s3-client ────┘
import { isS3, type Access } from '../address'
import type { Input } from '../input'
import type { Selection } from '../paths'
import { EdgeCache } from './edge-cache'
import { httpFile } from './http'
import { openRemote, type Session } from './ranged-input'
import { s3Inputs } from './s3-input'
import { Transport } from './transport'

export { responseInput } from './http'
export { objectsTaken } from './s3-input'
export { s3Output } from './s3-output'

/** All the addresses of one call of a reader come with the same `Access`, and so share its limits. */
const sessions = new WeakMap<Access, Session>()

export const remoteInputs = async (path: string | URL, selection: Selection, access: Access): Promise<Input[]> => {
  const session = sessions.get(access) ?? { access, transport: new Transport(access.http), cache: new EdgeCache() }
  sessions.set(access, session)
  return isS3(path) ? s3Inputs(path, selection, session) : [await openRemote(httpFile(path, access.http), session)]
}
