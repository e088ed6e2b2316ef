import { basename } from 'node:path'
import { arrayEngine } from 'twinframe/testkit'
import { scratchFolder } from '../fixtures'
import { checkCorpus } from './check'

const { file, folder } = scratchFolder()

test('compares each file with its expected rows, or else with DuckDB', async () => {
  file('alone.csv', 'a,b\n1,2025-01-31\n')
  file('right.csv', 'a\n01\n')
  file('right.json', '[{"a":"01"}]')
  file('wrong.csv', 'a\n1\n')
  file('wrong.json', '[{"a":"2"}]')
  const verdicts = await checkCorpus(folder, [arrayEngine])
  expect(verdicts.map(({ file, oracle, problem }) => [basename(file), basename(oracle), problem])).toEqual([
    ['alone.csv', 'DuckDB', undefined],
    ['right.csv', 'right.json', undefined],
    ['wrong.csv', 'wrong.json', expect.stringContaining('row 0 is {"a":"1"}, and not {"a":"2"}')],
  ])
})
