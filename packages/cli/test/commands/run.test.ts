import { failsWith, ORDERS, pipelineOf, prints, project } from '../project'

const totals = pipelineOf("orders.groupBy('customer').aggregate(o => ({ total: o.amount.sum() }))")
const TOTALS = 'customer,total\nAda,40.5\nBob,20\n'
const RUN = 'run totals.ts --input orders=orders.csv'

describe('the result', () => {
  const { twinframe, read } = project({ 'totals.ts': totals, 'formula.csv': ORDERS.replace('Bob', '=1+1') })

  test('is a table by default', async () => {
    const table = ['┌──────────┬───────┐', '│ customer │ total │', '├──────────┼───────┤']
    table.push('│ Ada      │  40.5 │', '│ Bob      │    20 │', '└──────────┴───────┘', '')
    expect(await twinframe(RUN)).toEqual(prints(table.join('\n')))
  })

  test('can be plain data, from either engine', async () => {
    expect(await twinframe(`${RUN} --format csv --engine array`)).toEqual(prints(TOTALS))
    expect(await twinframe(`${RUN} -f jsonl --rows 1`)).toEqual(prints('{"customer":"Ada","total":40.5}\n'))
  })

  test('can be written in the format that a name says', async () => {
    expect(await twinframe(`${RUN} --output out.parquet`)).toEqual(prints(''))
    expect(await twinframe('show out.parquet -f csv')).toEqual(prints(TOTALS))
  })

  test('holds no spreadsheet formula, unless that is asked for', async () => {
    await twinframe('run totals.ts -i formula.csv -o safe.csv')
    await twinframe('run totals.ts -i formula.csv -o plain.csv --no-escape-formulas --output-delimiter ;')
    expect(read('safe.csv')).toContain("'=1+1")
    expect(read('plain.csv')).toBe('customer;total\nAda;40.5\n=1+1;20\n')
  })
})

describe('several engines', () => {
  const { twinframe, list } = project({
    'totals.ts': totals,
    'impure.ts': `${pipelineOf('orders.map(int, () => calls++)')}let calls = 0`,
  })

  test('are timed and compared, apart from the data', async () => {
    expect(await twinframe(`${RUN} -e columnar -e array -f csv`)).toEqual({
      code: 0,
      stdout: TOTALS,
      stderr: expect.stringMatching(/^columnar +[\d.]+ m?s\narray +[\d.]+ m?s\nThe engines agree on all 2 rows.\n$/),
    })
  })

  test('write nothing if they disagree', async () => {
    const { code, stderr } = await twinframe('run impure.ts -i orders.csv -e array -e columnar -o out.csv')
    expect(stderr).toContain('engines disagree, first at map (impure.ts:6)')
    expect(code).toBe(1)
    expect(list()).not.toContain('out.csv')
  })
})

describe('an input', () => {
  const { twinframe, read } = project({
    'totals.ts': totals,
    'parts/1.csv': ORDERS,
    'parts/2.csv': ORDERS,
    'doubtful.csv': 'id,customer,amount,day\n1,Ada,5,03/04/2025\n',
    'days.ts': pipelineOf("orders.select('day')"),
    'bad.csv': `${ORDERS}4,Cy,lots,2025-01-01\n`,
  })
  const twice = prints('customer,total\nAda,81\nBob,40\n')

  test('can be a folder, a glob, or several files and standard input', async () => {
    expect(await twinframe('run totals.ts -f csv -i parts')).toEqual(twice)
    expect(await twinframe('run totals.ts -f csv -i orders=parts/*.csv')).toEqual(twice)
    expect(await twinframe('run totals.ts -f csv -i orders.csv -i orders=-', ORDERS)).toEqual(twice)
  })

  test('that is ambiguous names the flag that settles it', async () => {
    const line = 'run days.ts -i doubtful.csv -f csv'
    expect(await twinframe(line)).toMatchObject({ code: 4, stderr: expect.stringContaining('option --date-order') })
    expect(await twinframe(`${line} --date-order mdy --date-order orders=dmy`)).toEqual(prints('day\n2025-04-03\n'))
  })

  test('with a bad row stops the run, unless such rows are set aside', async () => {
    expect(await twinframe('run totals.ts -i bad.csv')).toMatchObject({
      code: 4,
      stderr: expect.stringMatching(/^error: bad.csv, line 5, column amount: .*lots.*\n$/),
    })
    expect(await twinframe('run totals.ts -i bad.csv -f csv --rejects rejects.csv')).toEqual({
      code: 0,
      stdout: TOTALS,
      stderr: 'warning: 1 bad row of bad.csv went to rejects.csv.\n',
    })
    expect(read('rejects.csv')).toContain('lots')
  })
})

describe('a mistake', () => {
  const { twinframe, read } = project({
    'totals.ts': totals,
    'throws.ts': pipelineOf("orders.map(int, () => { throw new Error('no') })"),
    'old.csv': 'old',
  })

  test.each([
    ['run totals.ts', 2, 'the pipeline needs --input orders=<file>'],
    ['run totals.ts -i order=orders.csv', 2, 'the pipeline has no input "order"; it has orders'],
    [`${RUN} -o out.docx`, 2, 'the name out.docx does not say a format: add --format'],
    [`${RUN} -e duck`, 2, 'there is no engine "duck": --engine takes array, columnar or sc://host:port'],
    [`${RUN} --header maybe`, 2, '--header takes yes or no, but got "maybe"'],
    ['run totals.ts -i absent.csv', 5, 'Cannot read absent.csv: there is no such file or folder'],
    [`${RUN} -o absent/out.csv`, 5, 'Cannot write absent/out.csv: there is no such file or folder'],
  ])('in `%s` is one line, with exit code %d', async (line, code, message) => {
    expect(await twinframe(line)).toEqual(failsWith(code, message))
  })

  test('in a plain function names its line, and leaves the old output', async () => {
    expect(await twinframe('run throws.ts -i orders.csv -o old.csv')).toMatchObject({
      code: 4,
      stderr: expect.stringMatching(/^error: map \(throws.ts:6\).*no \(input row 0: { id: 1, .*\)\n$/),
    })
    expect(read('old.csv')).toBe('old')
  })
})
