import { pipelineOf, prints, project } from '../project'

const { twinframe } = project({
  'export.csv': 'id,note,extra\n[n],[text],[text]\n1,a\\,b,x\nid,note,extra\n2,c\nThe end\n',
  'log.jsonl': '{"at":1738311300,"day":"25/01/31","key":"\\\\x0012"}\n',
  'page.json': '{"data":[{"a":1}]}',
  'same.ts': pipelineOf('orders'),
  'drop/a.csv': 'a\n1\n',
  'drop/notes.xlsx': '',
  'copy.ts': `
    import * as t from 'io-ts'
    import { binary, date, definePipeline, timestampMicros } from 'twinframe'
    export default definePipeline({
      inputs: { log: t.type({ at: timestampMicros, day: date, key: binary }) },
      run: ({ log }) => log,
    })`,
})

test('flags say what stands around a table’s rows', async () => {
  const flags = '--escape \\ --skip-after-header 1 --skip-footer 1 --repeated-headers skip --short-rows null'
  expect(await twinframe(`show export.csv -f csv ${flags}`)).toEqual(prints('id,note,extra\n1,"a,b",x\n2,c,\n'))
})

test('flags say how times and bytes are written, and an error names the one that is missing', async () => {
  const line = 'run copy.ts -i log.jsonl -f csv --date-order ymd --binary hex'
  expect(await twinframe(line)).toMatchObject({ code: 4, stderr: expect.stringContaining('option --epoch') })
  expect(await twinframe(`${line} --epoch seconds`)).toEqual(
    prints('at,day,key\n2025-01-31T08:15:00.000000Z,2025-01-31,\\x00\\x12\n'),
  )
})

test('a workbook is an output and an input, but is passed over beside other files', async () => {
  expect(await twinframe('run same.ts -i orders.csv -o out.xlsx')).toMatchObject({ code: 0 })
  expect(await twinframe('show out.xlsx -f csv --sheet Sheet1 --range C1:D2')).toEqual(
    prints('amount,day\n10.5,2024-12-31\n'),
  )
  expect(await twinframe('show drop -f csv')).toEqual(prints('a\n1\n'))
})

test('a flag names the key that JSON has its rows under', async () => {
  expect(await twinframe('show page.json -f csv --path data')).toEqual(prints('a\n1\n'))
})
