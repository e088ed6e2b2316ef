import { failsWith, ORDERS, pipelineOf, project } from '../project'

const copy = pipelineOf('orders')
const BAD = `${ORDERS}4,Cy,lots,2025-01-01\n`
const files = {
  'copy.ts': copy,
  'two.ts': copy.replace('{ orders: Order }', '{ orders: Order, more: Order }'),
  'in.csv': BAD,
  'parts/1.csv': BAD,
  'old.csv': 'old',
}
const { twinframe, shell, read, list } = project(files)
const before = list()
const refusal = (problem: string) => failsWith(2, `the rejects file ${problem}. Give the bad rows a path of their own.`)

afterEach(() => {
  expect(list()).toEqual(before)
  for (const [name, text] of Object.entries(files)) expect(read(name)).toBe(text)
})

const TWO = 'run two.ts -e array -i orders=orders.csv -i more=in.csv'

test.each([
  ['show in.csv --rejects ./in.csv', './in.csv is the input in.csv'],
  ['run copy.ts -i parts --rejects parts/bad.csv', 'parts/bad.csv would be read as part of the input parts'],
  ['run copy.ts -e array -i in.csv --rejects old.csv -o old.csv', 'old.csv is also the output'],
  [
    'run copy.ts -e array -i in.csv --rejects parts/bad.csv -o parts -f csv --mode append',
    'parts/bad.csv would lie inside the folder of the output',
  ],
  ['explain copy.ts -i in.csv --rejects copy.ts', "copy.ts is also the pipeline's own file"],
  [`${TWO} --rejects orders=in.csv`, 'in.csv is the input in.csv'],
  [`${TWO} --rejects orders=new.csv --rejects more=./new.csv`, 'new.csv is also the rejects file of more'],
])('refuses `%s`', async (line, problem) => {
  expect(await twinframe(line)).toEqual(refusal(problem))
})

test('refuses a rejects file that the shell has redirected', () => {
  expect(shell('twinframe show - --rejects in.csv < in.csv')).toEqual(refusal('in.csv is the input /dev/stdin'))
  expect(shell('twinframe show in.csv --rejects old.csv >> old.csv')).toEqual(
    refusal('old.csv is also standard output'),
  )
})

test("refuses the pipeline's file as the output", async () => {
  expect(await twinframe('run copy.ts -i orders.csv -f csv -o copy.ts')).toEqual(
    failsWith(2, "the output copy.ts is the pipeline's own file. Give --output another path."),
  )
})
