import { describeValue } from '@twinframe/core/schema/user-value'
import type { Rule } from '@twinframe/io/datasets/options'
import { READ_RULES, READERS } from '@twinframe/io/datasets/readers'
import { CommandError } from '../request/exit-code'
import { READER_FLAGS, type ReaderFlags } from '../request/reader-flags'

const FORMAT_RULE: Rule = [Object.keys(READERS).join(', '), value => Object.hasOwn(READERS, value as string)]

/** Every flag's value is checked by the rule of a reader that takes it, whatever the format of this file. */
const RULES: Readonly<Record<string, Rule>> = {
  ...READ_RULES,
  ...READERS.csv.rules,
  ...READERS.json.rules,
  ...READERS.xlsx.rules,
  format: FORMAT_RULE,
}

/** The readers' options that some flags stand for. */
export const optionsFrom = (flags: ReaderFlags): [string, unknown][] =>
  READER_FLAGS.flatMap(({ name, spelling, option, convert = texts => texts.at(-1) }) => {
    const texts = flags[name] ?? []
    if (texts.length === 0) return []
    const [value, [expected, holds]] = [convert(texts), RULES[option]!]
    if (holds(value)) return [[option, value]]
    const choices = expected === 'true or false' ? 'yes or no' : expected
    throw new CommandError('usage', `${spelling} takes ${choices}, but got ${describeValue(value)}`)
  })
