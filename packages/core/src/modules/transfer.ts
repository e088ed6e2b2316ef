import { bytesOfBase64 } from '../base64'
import { describeValue, isBytes, isDate, isDecimal, isMap, isRecord, isSet, isVector } from '../schema/user-value'
import { PipelineError } from '../errors'
import { Decimal } from 'decimal.js'

// JSON for what JSON cannot hold. V8's own format would do, but an older Node cannot read what a newer one wrote.
// Everything but a string, a boolean, null and an ordinary number becomes `[tag, ...parts]`.

export type Tagged = readonly [tag: string, ...parts: unknown[]]

/** Has the first say on each object and function: it gives a tag of its own and parts, or undefined to pass. */
export type Packer = (value: object, name: string) => Tagged | undefined
export type Unpackers = Readonly<Record<string, (...parts: never[]) => unknown>>

const tagged = (value: unknown): Tagged => {
  if (value === undefined) return ['undefined']
  if (typeof value === 'bigint') return ['bigint', String(value)]
  if (typeof value === 'number') return ['number', Object.is(value, -0) ? '-0' : String(value)]
  if (isBytes(value)) return ['bytes', btoa(Array.from(value, byte => String.fromCharCode(byte)).join(''))]
  if (isDate(value)) return ['date', value.getTime()]
  if (isDecimal(value)) return ['decimal', value.valueOf()]
  if (isVector(value)) return ['vector', [...value]]
  if (isMap(value)) return ['map', [...value]]
  if (isSet(value)) return ['set', [...value]]
  // An instance of a class would arrive without its methods.
  const prototype: unknown = isRecord(value) && Object.getPrototypeOf(value)
  if (prototype === null || (prototype && Object.getPrototypeOf(prototype) === null)) return ['record']
  throw new PipelineError(
    `${describeValue(value)} cannot be sent to Spark's executors or to worker threads. Give it a codec that encodes it as plain data.`,
  )
}

export const pack = (root: unknown, packer?: Packer): string => {
  const convert = (value: unknown, name: string): unknown => {
    if (value === null || typeof value === 'string' || typeof value === 'boolean') return value
    if (Number.isFinite(value) && !Object.is(value, -0)) return value
    if (Array.isArray(value)) return ['array', Array.from(value, element => convert(element, ''))]
    const [tag, ...parts] = (Object(value) === value && packer?.(value as object, name)) || tagged(value)
    if (tag !== 'record') return [tag, ...parts.map(part => convert(part, ''))]
    return [tag, Object.entries(value as object).map(([key, part]) => [key, convert(part, key)])]
  }
  return JSON.stringify(convert(root, ''))
}

const STANDARD: Unpackers = {
  undefined: () => undefined,
  bigint: BigInt,
  number: Number,
  bytes: bytesOfBase64,
  date: (time: number) => new Date(time),
  decimal: (text: string) => new Decimal(text),
  vector: (elements: number[]) => new Float64Array(elements),
  map: (entries: [unknown, unknown][]) => new Map(entries),
  set: (elements: unknown[]) => new Set(elements),
}

export const unpack = (text: string, unpackers: Unpackers = {}): unknown => {
  const convert = (json: unknown): unknown => {
    if (!Array.isArray(json)) return json
    const [tag, ...parts] = json as unknown as Tagged
    if (tag === 'array') return (parts[0] as unknown[]).map(convert)
    if (tag !== 'record') return (unpackers[tag] ?? STANDARD[tag])!(...(parts.map(convert) as never[]))
    return Object.fromEntries((parts[0] as [string, unknown][]).map(([key, part]) => [key, convert(part)]))
  }
  return convert(JSON.parse(text))
}
