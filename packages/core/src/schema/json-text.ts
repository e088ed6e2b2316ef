import { describeValue, isRecord } from './user-value'

const isJsonLeaf = (value: unknown): boolean =>
  value === null || typeof value === 'string' || typeof value === 'boolean' || Number.isFinite(value)

/**
 * JSON with each object's keys in order, so that equal values have equal text. It refuses what `JSON.stringify` would
 * silently change, such as NaN or a `Set`.
 */
export const canonicalJson = (value: unknown): string => {
  if (isJsonLeaf(value)) return JSON.stringify(value)
  if (Array.isArray(value)) return `[${Array.from(value, canonicalJson).join(',')}]`
  if (!isRecord(value)) throw new TypeError(`JSON cannot hold ${describeValue(value)}`)
  const names = Object.keys(value).filter(name => value[name] !== undefined)
  const members = names.sort().map(name => `${JSON.stringify(name)}:${canonicalJson(value[name])}`)
  return `{${members.join(',')}}`
}
