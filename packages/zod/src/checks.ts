// A schema's checks become a refinement, which calls zod's own code for each of them.
import { chain, isRight } from 'fp-ts/lib/Either.js'
import * as t from 'io-ts'
import { z } from 'zod'
import { withLimits, type Limits } from '@twinframe/core/schema/limits'
import { describeCause } from '@twinframe/core/schema/misfit'
import { withValidate } from '@twinframe/core/schema/own-decoding'
import { describeValue } from '@twinframe/core/schema/user-value'
import { checkDefinitionOf, type Check, type CheckDefinition } from './definitions'

type Payload = z.core.ParsePayload<unknown>

export const ASYNC = 'a pipeline cannot wait for an asynchronous check; make it before the rows enter'

/** Runs checks until one fails. The payload then has its issues, and the value as any of them changed it. */
const run = (checks: readonly Check[], value: unknown): Payload => {
  const payload: Payload = { value, issues: [] }
  for (const check of checks) {
    if (check._zod.def.when?.(payload) === false) continue
    const result = check._zod.check(payload)
    if (result) {
      result.catch(() => undefined)
      throw new TypeError(ASYNC)
    }
    if (payload.issues.length > 0) break
  }
  return payload
}

export const describeIssue = ({ path, message }: z.core.$ZodIssue): string =>
  path.length === 0 ? message : `${z.core.toDotPath(path)}: ${message}`

/** A check that throws refuses the value, since neither `decode` nor `is` may throw. */
const validator =
  (checks: readonly Check[]): t.Validate<unknown, unknown> =>
  (input, context) => {
    try {
      const { value, issues } = run(checks, input)
      if (!issues[0]) return t.success(value)
      return t.failure(input, context, describeIssue(z.core.util.finalizeIssue(issues[0], undefined, z.config())))
    } catch (thrown) {
      return t.failure(input, context, describeCause(thrown))
    }
  }

const describeCheck = (check: CheckDefinition): string => {
  const equal = check.inclusive ? '=' : ''
  const words: Readonly<Record<string, string | undefined>> = {
    less_than: `<${equal} ${describeValue(check.value)}`,
    greater_than: `>${equal} ${describeValue(check.value)}`,
    multiple_of: `multiple of ${describeValue(check.value)}`,
    min_length: `length >= ${check.minimum}`,
    max_length: `length <= ${check.maximum}`,
    length_equals: `length ${check.length}`,
    min_size: `size >= ${check.minimum}`,
    max_size: `size <= ${check.maximum}`,
    size_equals: `size ${check.size}`,
    overwrite: 'normalised',
  }
  return words[check.check] ?? (check.format === 'regex' ? String(check.pattern) : (check.format ?? 'refined'))
}

const NUMBER_RANGES: Readonly<Record<string, Limits | undefined>> = { uint32: { min: 0 }, uint64: { min: 0n } }

const TEXT_PARTS: readonly (string | undefined)[] = ['starts_with', 'includes', 'ends_with']

const narrowed = (limits: Limits, check: CheckDefinition): Limits => {
  const { value, format, pattern } = check
  switch (check.check) {
    case 'less_than':
      return limits.max !== undefined && limits.max < value! ? limits : { ...limits, max: value }
    case 'greater_than':
      return limits.min !== undefined && limits.min > value! ? limits : { ...limits, min: value }
    case 'multiple_of':
      return { ...limits, step: value as number | bigint }
    case 'number_format':
    case 'bigint_format':
      return { ...NUMBER_RANGES[format!], ...limits }
    case 'string_format': {
      const { prefix = limits.prefix, includes: infix = limits.infix, suffix = limits.suffix } = check
      if (TEXT_PARTS.includes(format)) return { ...limits, prefix, infix, suffix }
      return { format, ...limits, patterns: [...(limits.patterns ?? []), ...(pattern ? [pattern] : [])] }
    }
    default: {
      const exact = check.length ?? check.size
      const minLength = Math.max(limits.minLength ?? 0, check.minimum ?? exact ?? 0)
      return {
        ...limits,
        minLength,
        maxLength: Math.min(limits.maxLength ?? Infinity, check.maximum ?? exact ?? Infinity),
      }
    }
  }
}

/** `trim` and its like change a value, and so does a URL's check, which takes away the white space around it. */
const changesValue = ({ check, format }: CheckDefinition): boolean => check === 'overwrite' || format === 'url'

/** A codec of the values of `base` that pass some checks. */
export const checked = (base: t.Mixed, checks: readonly Check[]): t.Mixed => {
  if (checks.length === 0) return base
  const definitions = checks.map(checkDefinitionOf)
  const name = `${base.name} (${[...new Set(definitions.map(describeCheck))].join(', ')})`
  const validateChecks = validator(checks)
  const holds = (value: unknown): boolean => isRight(validateChecks(value, []))
  const validate: t.Validate<unknown, unknown> = (input, context) =>
    chain(value => validateChecks(value, context))(base.validate(input, context))
  const is = (value: unknown): value is unknown => base.is(value) && holds(value)
  const codec = withLimits(
    new t.RefinementType(name, is, validate, base.encode, base, holds),
    definitions.reduce(narrowed, {}),
  )
  return definitions.some(changesValue) ? withValidate(codec, validate) : codec
}
