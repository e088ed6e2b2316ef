// The reading options that the page has a control for, under the names by which the readers' messages ask for them.
import type { Format, Options } from '../data/request'
import { choicesOf, type Choices } from './fields'

/** An option is chosen from a list, or typed and then parsed. Left alone, it is the reader's to find. */
export type Setting<Value = unknown> = {
  readonly label: string
  /** The formats whose reader takes it. Without a list, all do. */
  readonly formats?: readonly Format[]
} & ({ readonly choices: Choices<Value> } | { readonly placeholder: string; readonly parse: (text: string) => Value })

const CSV: Format[] = ['csv', 'tsv']
const JSONS: Format[] = ['json', 'jsonl']
const GRIDS: Format[] = [...CSV, 'xlsx']
const TEXT: Format[] = [...CSV, ...JSONS]
const UNTYPED: Format[] = [...TEXT, 'xlsx']

export const SETTINGS = {
  format: {
    label: 'Format',
    choices: choicesOf({
      csv: 'CSV',
      tsv: 'TSV',
      json: 'JSON',
      jsonl: 'JSON Lines',
      parquet: 'Parquet',
      arrow: 'Arrow',
      xlsx: 'Excel',
    }),
  },
  // Its choices are the workbook's own.
  sheet: { label: 'Sheet', formats: ['xlsx'], choices: [] },
  range: { label: 'Cells', formats: ['xlsx'], placeholder: 'Such as B3:F20', parse: String },
  path: { label: 'Rows are under the key', formats: JSONS, placeholder: 'Such as result.items', parse: String },
  lines: {
    label: 'Layout',
    formats: JSONS,
    choices: [
      [true, 'A row on each line'],
      [false, 'One array'],
    ],
  },
  dateOrder: {
    label: 'Order of dates',
    formats: UNTYPED,
    choices: choicesOf({ dmy: 'Day first: 31/12/2025', mdy: 'Month first: 12/31/2025', ymd: 'Year first: 25/12/31' }),
  },
  decimal: {
    label: 'Decimal mark',
    formats: UNTYPED,
    choices: choicesOf({ '.': 'Point: 1,234.5', ',': 'Comma: 1.234,5' }),
  },
  delimiter: {
    label: 'Delimiter',
    formats: CSV,
    choices: choicesOf({ ',': 'Comma', ';': 'Semicolon', '\t': 'Tab', '|': 'Bar', ' ': 'Space', ':': 'Colon' }),
  },
  encoding: {
    label: 'Encoding',
    formats: TEXT,
    choices: choicesOf({
      'utf-8': 'UTF-8',
      'utf-16le': 'UTF-16, little-endian',
      'utf-16be': 'UTF-16, big-endian',
      'windows-1252': 'Western European',
      'windows-1250': 'Central European',
      'windows-1257': 'Baltic',
      'windows-1251': 'Cyrillic',
      'windows-1253': 'Greek',
      'windows-1254': 'Turkish',
      'windows-1255': 'Hebrew',
      'windows-1256': 'Arabic',
      'windows-874': 'Thai',
      'windows-1258': 'Vietnamese',
      shift_jis: 'Japanese, Shift JIS',
      'euc-jp': 'Japanese, EUC',
      gb18030: 'Chinese, simplified',
      big5: 'Chinese, traditional',
      'euc-kr': 'Korean',
      macintosh: 'Mac Roman',
    }),
  },
  header: {
    label: 'First row',
    formats: GRIDS,
    choices: [
      [true, 'Is a header'],
      [false, 'Is data'],
    ],
  },
  skipLines: { label: 'Lines above the header', formats: GRIDS, placeholder: 'Automatic', parse: Number },
  skipAfterHeader: { label: 'Lines to skip below it', formats: GRIDS, placeholder: '0', parse: Number },
  skipFooter: { label: 'Lines to skip at the end', formats: GRIDS, placeholder: '0', parse: Number },
  shortRows: { label: 'Short rows', formats: CSV, choices: choicesOf({ null: 'Fill with nulls', error: 'Set aside' }) },
  blankRows: { label: 'Blank rows', formats: GRIDS, choices: choicesOf({ skip: 'Leave out', keep: 'Keep' }) },
  repeatedHeaders: { label: 'Repeated headers', formats: CSV, choices: choicesOf({ skip: 'Leave out', keep: 'Keep' }) },
  quote: { label: 'Quotes', formats: CSV, choices: choicesOf({ '"': 'Double', "'": 'Single', '': 'Are plain text' }) },
  escape: { label: 'Escape character', formats: CSV, choices: choicesOf({ '\\': 'Backslash', '': 'None' }) },
  nulls: {
    label: 'Also means null',
    formats: GRIDS,
    placeholder: 'Such as ?, #REF!',
    parse: text => text.split(/\s*,\s*/),
  },
  epoch: {
    label: 'Times count from 1970 in',
    formats: UNTYPED,
    choices: choicesOf({
      seconds: 'Seconds',
      milliseconds: 'Milliseconds',
      microseconds: 'Microseconds',
      nanoseconds: 'Nanoseconds',
    }),
  },
} satisfies { [Name in keyof Options]: Setting<Options[Name]> }

export type SettingName = keyof typeof SETTINGS
