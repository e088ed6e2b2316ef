import { describeOrigin, type Origin, ResourceError } from '../errors'

/** V8 and Node's decoders each have their own words for it. */
const TOO_LONG = /^(Invalid string length|Cannot create a string longer than)/

/** What was thrown, unless it is the refusal to make a string of more than about 500 million characters. */
export const explainStringLimit = (thrown: unknown, origin: Origin): unknown =>
  TOO_LONG.test(String((thrown as Error | undefined)?.message))
    ? new ResourceError(`${describeOrigin(origin)}: a string would be longer than JavaScript allows.`, {
        cause: thrown,
      })
    : thrown
