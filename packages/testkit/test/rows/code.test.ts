import { toCode } from '../../src/rows/code'

test('writes control characters as escapes, in names and in values', () => {
  expect(toCode({ 'a\u202e': '\x1b\x9b\u2028 שלום' })).toBe("{ 'a\\u202e': '\\u001b\\u009b\\u2028 שלום' }")
})

test('quotes a name whose letter cannot be in an identifier', () =>
  expect(toCode({ '\u2e2f': 1 })).toBe("{ '\u2e2f': 1 }"))
