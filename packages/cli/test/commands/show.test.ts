import { prints, project } from '../project'

const { twinframe } = project()

test('shows the first rows, and says that there are more', async () => {
  expect(await twinframe('show orders.csv --rows 1')).toEqual(
    prints(expect.stringMatching(/│ +1 │ Ada +│ +10.5 │ 2024-12-31 │\n└.*\nOnly the first row is shown.\n$/)),
  )
})

test('converts standard input', async () => {
  expect(await twinframe('show - --input-format jsonl -f tsv', '{"a":1,"b":"x"}\n')).toEqual(prints('a\tb\n1\tx\n'))
})
