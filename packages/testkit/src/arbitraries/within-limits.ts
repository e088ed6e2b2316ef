// Values that are aimed at a refinement's known limits. They are only candidates: the refinement still judges each.
import fc, { type Arbitrary } from 'fast-check'
import type { Limits } from '@twinframe/core/schema/limits'
import { isDate } from '@twinframe/core/schema/user-value'

/** How many steps an open range is taken to have. */
const OPEN_RANGE = 1000

const MILLISECONDS_PER_HOUR = 3_600_000

/** The multiples of `step` from `min` to `max`, either of which may be left open. */
const multiples = (min: number | undefined, max: number | undefined, step: number): Arbitrary<number> | undefined => {
  const safe = (count: number): number => Math.max(Number.MIN_SAFE_INTEGER, Math.min(count, Number.MAX_SAFE_INTEGER))
  const last = max === undefined ? undefined : safe(Math.floor(max / step))
  const first = safe(min === undefined ? (last ?? OPEN_RANGE / 2) - OPEN_RANGE : Math.ceil(min / step))
  const end = last ?? safe(first + OPEN_RANGE)
  if (first > end) return undefined
  // Rounding takes away the error of a product such as 3 * 0.1.
  const multiple = (count: bigint): number =>
    Number((Number(count) * step).toPrecision(Number.isInteger(step) ? 21 : 15))
  return fc.bigInt({ min: BigInt(first), max: BigInt(end) }).map(multiple)
}

const numbers = ({ min, max, step }: Limits, kind: string): Arbitrary<unknown> | undefined => {
  if (min === undefined && max === undefined && step === undefined) return undefined
  const [low, high] = [min, max].map(end =>
    end === undefined || !Number.isFinite(Number(end)) ? undefined : Number(end),
  )
  const span = (high ?? Infinity) - (low ?? -Infinity)
  if (isDate(min ?? max))
    return multiples(low, high, span > MILLISECONDS_PER_HOUR * 24 ? MILLISECONDS_PER_HOUR : 1)?.map(
      time => new Date(time),
    )
  const finest = kind === 'int' ? 1 : Math.min(0.01, 10 ** Math.floor(Math.log10(span / 100)))
  return span === 0 ? fc.constant(low) : multiples(low, high, Number(step ?? finest))
}

const bigints = (limits: Limits): Arbitrary<bigint> | undefined => {
  const { min, max, step = 1n } = limits as { readonly min?: bigint; readonly max?: bigint; readonly step?: bigint }
  const range = BigInt(OPEN_RANGE) * step
  const low = min ?? (max ?? range / 2n) - range
  const high = max ?? low + range
  return low > high ? undefined : fc.bigInt({ min: low, max: high }).map(value => value - (value % step))
}

const word = fc.string({ unit: fc.constantFrom(...'abc'), minLength: 1, maxLength: 5 })

const instants = fc.date({ min: new Date('2024-01-01'), max: new Date('2026-12-31'), noInvalidDate: true })

/** The formats that have no pattern, or one that fast-check cannot follow. */
const FORMATS: Readonly<Record<string, Arbitrary<string> | undefined>> = {
  email: word.map(name => `${name}@example.com`),
  url: fc.tuple(fc.constantFrom('https', 'http'), word).map(([scheme, path]) => `${scheme}://example.com/${path}`),
  hostname: word.map(name => `${name}.example.com`),
  datetime: instants.map(instant => instant.toISOString()),
  duration: fc.constantFrom('P1D', 'PT30M', 'P1Y2M3DT4H'),
  emoji: fc.constantFrom('😀', '🎉', '👩‍👩‍👧'),
  base64: fc.base64String(),
  base64url: fc.base64String().map(text => text.replace(/[+/]/g, '-').replace(/=/g, '')),
  ipv6: fc.constantFrom('2001:db8::1', '2001:db8::2:3', '::1'),
  cidrv6: fc.constantFrom('2001:db8::/32', '2001:db8:1::/48'),
  jwt: word.map(name => `${btoa('{"alg":"HS256","typ":"JWT"}')}.${btoa(`{"sub":"${name}"}`).replace(/=/g, '')}.c2ln`),
  credit_card: fc.constantFrom('4111111111111111', '5555555555554444'),
  iban: fc.constantFrom('GB82WEST12345698765432', 'DE89370400440532013000'),
}

/** Without its flags and what it looks around for, which fast-check refuses, a pattern still gives likely candidates. */
const matching = ({ source, unicode }: RegExp): Arbitrary<string>[] => {
  try {
    return [fc.stringMatching(new RegExp(source.replace(/\(\?<?[=!][^()]*\)|\\b/g, ''), unicode ? 'u' : ''))]
  } catch {
    return []
  }
}

const texts = (limits: Limits): Arbitrary<string> => {
  const { format = '', patterns = [], prefix = '', infix = '', suffix = '' } = limits
  const fixed = prefix.length + infix.length + suffix.length
  const minLength = Math.max((limits.minLength ?? 0) - fixed, 0)
  const maxLength = Math.max(minLength, Math.min((limits.maxLength ?? Infinity) - fixed, minLength + 8))
  const fillings = ['abc', 'ABC', '012', 'aB1-'].map(letters =>
    fc.string({ unit: fc.constantFrom(...letters), minLength, maxLength }),
  )
  const plain = fc.oneof(...fillings).map(filling => prefix + infix + filling + suffix)
  const shaped = [FORMATS[format] ?? [], patterns.flatMap(matching)].flat()
  return fc.oneof(plain, ...shaped.map(arbitrary => ({ weight: 4, arbitrary })))
}

/** Values of a kind of scalar that are likely to lie within some limits, if the limits say enough. */
export const withinLimits = (kind: string, limits: Limits): Arbitrary<unknown> | undefined => {
  if (kind === 'string') return texts(limits)
  if (kind === 'long') return bigints(limits)
  return ['int', 'double', 'timestamp'].includes(kind) ? numbers(limits, kind) : undefined
}
