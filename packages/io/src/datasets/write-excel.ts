// A workbook takes several datasets, so it is staged here and not with the formats that take one.
import type { Dataset } from '@twinframe/core/dataset/dataset'
import { isDataset, partsOf } from '@twinframe/core/dataset/internal'
import type { RELATION } from '@twinframe/core/dataset/relation'
import type { Batch } from '@twinframe/core/engine/batch'
import type { RunOptions } from '@twinframe/core/engine/computation-engine'
import { SchemaError } from '@twinframe/core/errors'
import { isNumber, type Schema } from '@twinframe/core/schema/schema'
import { describeName, describeValue } from '@twinframe/core/schema/user-value'
import type { URIS } from 'fp-ts/HKT'
import { shownPath, type RemoteOptions } from '../bytes/address'
import { isPath } from '../bytes/node'
import { stageChunks, type FileTarget } from '../bytes/output'
import type { Staged } from '../bytes/staged'
import type { ExcelWriterOptions } from '../excel/options'
import { SHEET } from '../excel/references'
import { fileFieldsOf } from '../table/layout'
import { stagedWithRejects } from '../table/rejects-file'
import { replacingRejects } from '../table/unread-rejects'
import { isTime } from '../text/parse-time'
import * as rule from './options'
import { checkedRejectsFiles } from './readings'

const VERB = 'writeExcel'

type WorkbookOptions = ExcelWriterOptions & RunOptions & RemoteOptions

/** A dataset of any rows, on any engine. */
interface AnyDataset {
  readonly [RELATION]: unknown
}

type NamedSheet = readonly [name: string, dataset: Dataset<URIS, unknown>]

const RULES: rule.Rules<WorkbookOptions> = {
  numberFormats: [
    "an object of number formats, such as { share: '0.0%' }",
    value =>
      typeof value === 'object' && !!value && Object.values(value).every(code => code && typeof code === 'string'),
  ],
  ...rule.REMOTE_RULES,
  signal: rule.SIGNAL,
  onProgress: rule.CALLBACK,
}

const MAX_NAME_LENGTH = 31

const sheetMistake = ([name, dataset]: NamedSheet, earlier: readonly NamedSheet[]): string | undefined => {
  if (!isDataset(dataset)) return `must be a dataset, but it is ${describeValue(dataset)}`
  if (name.length === 0 || name.length > MAX_NAME_LENGTH) return `needs a name of 1 to ${MAX_NAME_LENGTH} characters`
  if (/[\\/?*:[\]\p{Cc}]|^'|'$/u.test(name))
    return "needs a name without \\ / ? * : [ ] or control characters, and without ' at either end"
  if (name.toLowerCase() === 'history') return 'has a name that Excel keeps for itself'
  if (earlier.some(([other]) => other.toLowerCase() === name.toLowerCase()))
    return "differs from another's only in case"
  const { length } = fileFieldsOf(partsOf(dataset).schema)
  return length === 0 || length > SHEET.columns ? `has ${length} columns, and needs 1 to ${SHEET.columns}` : undefined
}

const refuse = (messages: readonly string[]): void => {
  const issues = messages.map(message => ({ message }))
  if (issues.length > 0) throw new SchemaError(VERB, issues)
}

const checkWorkbook = (
  sheets: readonly NamedSheet[],
  target: FileTarget,
  { numberFormats = {} }: WorkbookOptions,
): void => {
  if (isPath(target) && /\.(xls[bm]?|ods|gz)$/i.test(shownPath(target)))
    refuse([`only plain .xlsx workbooks are written, and the name ${shownPath(target)} stands for something else`])
  if (sheets.length === 0) refuse(['a workbook needs a dataset, or an object with one for each sheet'])
  refuse(
    sheets.flatMap((sheet, index) => {
      const mistake = sheetMistake(sheet, sheets.slice(0, index))
      return mistake ? `the sheet ${describeValue(sheet[0])} ${mistake}` : []
    }),
  )
  const takesFormat = (schema: Schema): boolean => isNumber(schema) || isTime(schema)
  const fields = sheets.flatMap(([, dataset]) => fileFieldsOf(partsOf(dataset).schema))
  refuse(
    Object.keys(numberFormats)
      .filter(column => !fields.some(({ name, schema }) => name === column && takesFormat(schema)))
      .map(column => `the option numberFormats names ${describeName(column)}, which is no column of numbers or dates`),
  )
}

/** Stages a workbook of one dataset, or of an object with one for each sheet. Their queries run one after another. */
export const stageExcel = async (
  rows: object,
  target: FileTarget,
  options: WorkbookOptions,
  scratch?: string,
): Promise<Staged> => {
  rule.checkOptions(VERB, options, RULES)
  const sheets: readonly NamedSheet[] = isDataset(rows) ? [['Sheet1', rows]] : Object.entries(rows ?? {})
  checkWorkbook(sheets, target, options)
  const { signal, onProgress, http, s3 } = options
  signal?.throwIfAborted()
  const datasets = sheets.map(([, dataset]) => dataset)
  const rejectsFiles = await checkedRejectsFiles(VERB, datasets, target)
  const { excelChunks } = await import('../excel/writer')

  async function* chunks(stop: AbortSignal): AsyncGenerator<Uint8Array> {
    const sources = sheets.map(([name, dataset]) => {
      const { engine, schema, data } = partsOf(dataset)
      const batches = (): AsyncIterable<Batch> => engine.batches(data, { signal: stop, onProgress, borrows: true })
      return { name, schema, batches }
    })
    yield* excelChunks(sources, options)
    // This comes before the target is replaced, since the target may be the input.
    for (const file of rejectsFiles) await file.complete(signal)
  }
  return stagedWithRejects(rejectsFiles, async () => {
    const file = await stageChunks(target, { signal, http, s3, scratch }, chunks)
    return { ...file, commit: () => replacingRejects(target, undefined, file.commit) }
  })
}

/**
 * Writes an Excel workbook, of one sheet or of several.
 *
 * @example await writeExcel({ Orders: orders, Totals: totals }, 'report.xlsx')
 */
export const writeExcel = async <Sheets extends Record<keyof Sheets, AnyDataset>>(
  rows: AnyDataset | Sheets,
  target: FileTarget,
  options: WorkbookOptions = {},
): Promise<void> => (await stageExcel(rows, target, options)).commit()
