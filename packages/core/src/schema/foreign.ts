import { describeValue } from './user-value'

/** Most libraries of schemas sign their objects by the Standard Schema convention. */
interface Signed {
  readonly '~standard'?: { readonly vendor?: unknown }
  readonly _zod?: unknown
}

/** If a value is no io-ts codec: what it is instead, and what to do about it. */
export const notACodec = (value: unknown): { readonly found: string; readonly problem: string } | undefined => {
  const candidate = Object(value) as Signed & { readonly is?: unknown }
  if (typeof candidate.is === 'function' && typeof value !== 'function') return undefined
  if (candidate._zod)
    return { found: 'a zod schema', problem: "not a codec; wrap it in fromZod(…), from 'twinframe/zod'" }
  const vendor = candidate['~standard']?.vendor
  if (typeof vendor === 'string') {
    const problem =
      "which twinframe cannot read; use an io-ts codec, or a schema of zod 4 with fromZod from 'twinframe/zod'"
    return { found: `a schema of ${vendor === 'zod' ? 'zod 3' : vendor}`, problem }
  }
  if (typeof candidate.is === 'function') return undefined
  const problem = 'which is not an io-ts codec such as t.string or t.type({ … }), nor the result of fromZod(…)'
  return { found: describeValue(value), problem }
}
