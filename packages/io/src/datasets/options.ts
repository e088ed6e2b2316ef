import { SchemaError } from '@twinframe/core/errors'
import { isMargin, MARGIN_FORMS } from '@twinframe/core/jobs/margin'
import { describeValue, isRecord } from '@twinframe/core/schema/user-value'
import type { HttpOptions, RemoteOptions, S3Options } from '../bytes/address'
import { isPath } from '../bytes/node'
import { encodingNamed } from '../text/labels'

/** What an option must be, in words and as a test. A group of options has rules for its members, and may hold secrets. */
export type Rule = readonly [
  expected: string,
  holds: (value: unknown) => boolean,
  members?: Readonly<Record<string, Rule>>,
]

export type Rules<Options> = Readonly<Record<keyof Options, Rule>>

export const oneOf = (...choices: readonly string[]): Rule => [
  choices.map(choice => JSON.stringify(choice)).join(' or '),
  value => choices.includes(value as string),
]

export const FLAG: Rule = ['true or false', value => typeof value === 'boolean']
export const CALLBACK: Rule = ['a function', value => typeof value === 'function']
export const SIGNAL: Rule = ['an AbortSignal', value => 'aborted' in Object(value)]
/** Another library's schema passes, since reading it as a codec gives better advice. */
export const CODEC: Rule = ['an io-ts codec', value => 'is' in Object(value) || '~standard' in Object(value)]
export const COUNT: Rule = ['a whole number from 0', value => Number.isSafeInteger(value) && (value as number) >= 0]
export const TEXTS: Rule = [
  'an array of strings',
  value => Array.isArray(value) && value.every(item => typeof item === 'string'),
]
export const NAME: Rule = ["a column's name", value => typeof value === 'string' && value !== '']
export const NAMES: Rule = ["a column's name, or an array of them", value => NAME[1](value) || TEXTS[1](value)]
export const KEYS: Rule = [
  "a key, such as 'data' or 'result.items', or an array of keys",
  value => (typeof value === 'string' || TEXTS[1](value)) && (value as string | string[]).length > 0,
]
export const MARGIN: Rule = [MARGIN_FORMS, isMargin]
export const REJECTS: Rule = ['a path or a function', value => isPath(value) || typeof value === 'function']

const isMark = (value: unknown): boolean =>
  typeof value === 'string' && value.length === 1 && value < '\x80' && !'\r\n'.includes(value)

export const DELIMITER: Rule = [
  'one ASCII character, other than " and a line end',
  value => isMark(value) && value !== '"',
]
export const QUOTE: Rule = ["one ASCII character, or ''", value => isMark(value) || value === '']

export const ENCODING: Rule = [
  "the name of an encoding, such as 'windows-1252'",
  value => typeof value === 'string' && encodingNamed(value) !== undefined,
]

const TEXT: Rule = ['a string', value => typeof value === 'string']

const isHeader = ([name, value]: [string, unknown]): boolean =>
  /^[\w!#$%&'*+.^`|~-]+$/.test(name) && typeof value === 'string' && /^[\t -~\x80-\xff]*$/.test(value.trim())

const HTTP_RULES: Rules<HttpOptions> = {
  headers: [
    'an object of valid header names and values',
    value => isRecord(value) && Object.entries(value).every(isHeader),
  ],
  retries: COUNT,
  timeoutMs: ['a number of milliseconds above 0', value => typeof value === 'number' && value > 0],
}

const S3_RULES: Rules<S3Options> = {
  endpoint: TEXT,
  region: TEXT,
  accessKeyId: TEXT,
  secretAccessKey: TEXT,
  sessionToken: TEXT,
  anonymous: FLAG,
  pathStyle: FLAG,
}

export const REMOTE_RULES: Rules<RemoteOptions> = {
  http: ['an object', isRecord, HTTP_RULES],
  s3: ['an object', isRecord, S3_RULES],
}

const mistakesIn = (options: object, rules: Readonly<Record<string, Rule>>, group = ''): string[] =>
  Object.entries(options).flatMap(([name, value]) => {
    if (value === undefined) return []
    if (!Object.hasOwn(rules, name))
      return `there is no option ${group}${name}; there are ${Object.keys(rules).join(', ')}`
    const [expected, holds, members] = rules[name]!
    if (holds(value)) return members ? mistakesIn(value, members, `${name}.`) : []
    return `the option ${group}${name} must be ${expected}${group || members ? '' : `, but it is ${describeValue(value)}`}`
  })

/** Refuses a misspelt option, which would otherwise be a silent misread. */
export const checkOptions = (verb: string, options: object, rules: Readonly<Record<string, Rule>>): void => {
  const issues = mistakesIn(options, rules).map(message => ({ message }))
  if (issues.length > 0) throw new SchemaError(verb, issues)
}

/** An engine that reaches paths itself would not use these, and so might read or write somewhere else than was meant. */
export const refuseRemoteOptions = (verb: string, { http, s3 }: RemoteOptions): void => {
  if (!http && !s3) return
  const message = `this engine reaches paths itself, with its own settings: leave out the option ${s3 ? 's3' : 'http'}`
  throw new SchemaError(verb, [{ message }])
}

/** The options that have a value. */
export const given = <Options extends object>(options: Options): Options =>
  Object.fromEntries(Object.entries(options).filter(([, value]) => value !== undefined)) as Options
