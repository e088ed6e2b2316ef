// The names that a random pipeline's code may use: the public ones, and a few of its own.
import { Decimal } from 'decimal.js'
import * as t from 'io-ts'
import * as twinframe from 'twinframe'
import { typed } from '@twinframe/core/columns/column'
import { higherOrder, reduce } from '@twinframe/core/columns/lambdas'
import { aggregateOf } from '@twinframe/core/columns/methods/aggregates'
import { schemaOf } from '@twinframe/core/schema/from-codec'
import { toCode } from '../../src/rows/code'

const { custom, udf } = twinframe

/** Calls a declared function by name, since methods are named otherwise and several may share one function. */
export const call = typed('call', (build, name, operands, { target, lambda, ...options } = {}) => {
  if (name === 'reduce') return reduce(build, operands[0], operands[1], lambda)
  if (lambda) return higherOrder(build, name, operands, lambda)
  return build.combine(operands, build.calling(name, { options, target: target && schemaOf(target) }))
})

export const aggregate = typed('aggregate', (build, name, operands, { where, ...options } = {}) =>
  aggregateOf(build, name, operands, where && { where }, { options }),
)

/** All that a plain function can see of its arguments. */
export const spell = (...values) => toCode(values, 'fields')

/** A number from 0 to 3 that depends on all of that. */
export const digest = (...values) => {
  const text = spell(...values)
  let hash = 0
  for (let index = 0; index < text.length; index++) hash = (hash * 31 + text.charCodeAt(index)) % 65_521
  return hash % 4
}

/** A condition that is true for the values listed and fails for others, which no engine may therefore show it. */
export const only = spellings =>
  udf(t.boolean, value => {
    if (spellings.includes(spell(value))) return true
    throw new Error(`${spell(value)} is no value that the array engine gives this function`)
  })

export const Label = custom(
  t.string,
  text => ({ text }),
  label => label.text,
  'Label',
)

const vocabulary = { ...twinframe, t, Decimal, call, aggregate, spell, digest, only, Label }

/** The value of some code, in which the vocabulary's names are in scope. */
export const evaluate = (code: string) => {
  const used = [...new Set(code.match(/\w+/g))].filter(name => Object.hasOwn(vocabulary, name))
  return new Function(...used, `return ${code}`)(...used.map(name => vocabulary[name]))
}
