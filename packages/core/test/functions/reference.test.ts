import { readFileSync } from 'node:fs'
import { REFERENCE_PATH, functionReference } from '../../../../scripts/function-reference'

test('docs/functions.md is what `npm run docs:functions` writes, and describes everything', () => {
  const reference = functionReference()
  expect(readFileSync(REFERENCE_PATH, 'utf8')).toBe(reference)
  expect(reference.split('\n').filter(line => line.endsWith('|  |'))).toEqual([])
})
