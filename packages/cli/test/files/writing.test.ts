import { failsWith, ORDERS, pipelineOf, prints, project } from '../project'

const { twinframe, shell, read } = project({
  'all.csv': 'old\n',
  'own.csv': 'a;b\n1;2\n',
  'phones.csv': `@phone,change\n${'+49 30 123456,-1\n'.repeat(1500)}"=1,2",-1\nnone,-1\n`,
  'bad.csv': `${ORDERS}4,Cy,lots,2025-01-01\n`,
  'throws.ts': pipelineOf("orders.map(int, () => { throw new Error('no') })"),
  'rejects.csv': 'old',
})

test('appends to the file that standard output is redirected to', () => {
  expect(shell('twinframe show orders.csv -f csv -o /dev/stdout >> all.csv')).toEqual(prints(''))
  expect(read('all.csv')).toBe(`old\n${ORDERS}`)
})

test('writes to /dev/stdout when a parent process listens there', async () => {
  expect(await twinframe('show orders.csv -f csv -o /dev/stdout')).toEqual(prints(ORDERS))
})

test('can replace its input', async () => {
  expect(await twinframe('show own.csv -o own.csv')).toEqual(prints(''))
  expect(read('own.csv')).toBe('a,b\n1,2\n')
})

test('warns once of the formulas that it escaped, with their count and the flag', async () => {
  expect(await twinframe('show phones.csv -o safe.csv')).toEqual({
    ...prints(''),
    stderr: expect.stringMatching(/^warning: 1,502 fields .* --no-escape-formulas\.\n$/),
  })
  expect(await twinframe('show phones.csv -o plain.csv --no-escape-formulas')).toEqual(prints(''))
})

test.each(['array', 'columnar'])('leaves the old rejects file when a run on the %s engine fails', async engine => {
  expect(await twinframe(`run throws.ts -i bad.csv --rejects rejects.csv -e ${engine}`)).toMatchObject({
    code: 4,
    stderr: expect.stringMatching(/^error: map/),
  })
  expect(read('rejects.csv')).toBe('old')
})

test('writes a lake, and reads it back', async () => {
  const { twinframe } = project()
  const write = 'show orders.csv -o out/lake -f parquet --partition-by customer,day --mode replacePartitions'
  expect(await twinframe(write)).toEqual(prints(''))
  expect(await twinframe('show out/lake --file-column file -n 1 -f csv')).toEqual(
    prints('id,amount,customer,day,file\n1,10.5,Ada,2024-12-31,out/lake/customer=Ada/day=2024-12-31/part-0.parquet\n'),
  )
  expect(await twinframe('show orders.csv --partition-by day')).toEqual(
    failsWith(2, '--partition-by and --mode need a folder for --output'),
  )
})
