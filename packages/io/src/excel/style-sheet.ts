import { escapeText, SPREADSHEET_NAMESPACE, XML_DECLARATION } from './xml'

export const HEADER_STYLE = 1
/** With Excel's format for text, a cell stays text even when it is edited. */
export const TEXT_STYLE = 2

const TEXT_FORMAT = 49
/** Lower numbers are those of Excel's own formats. */
const FIRST_CUSTOM_FORMAT = 164

const style = (format: number, font = 0): string =>
  `<xf numFmtId="${format}" fontId="${font}" fillId="0" borderId="0" xfId="0" applyNumberFormat="1" applyFont="1"/>`

const FIXED_STYLES = [style(0), style(TEXT_FORMAT, 1), style(TEXT_FORMAT)]
const FONTS = ['', '<b/>'].map(weight => `<font>${weight}<sz val="11"/><name val="Calibri"/></font>`)
const FILLS = ['none', 'gray125'].map(pattern => `<fill><patternFill patternType="${pattern}"/></fill>`)

const list = (name: string, items: readonly string[]): string =>
  items.length === 0 ? '' : `<${name} count="${items.length}">${items.join('')}</${name}>`

/** The styles of a workbook that is being written: a few fixed ones, and one for each number format. */
export class StyleSheet {
  private readonly codes: string[] = []

  /** The index of the style with a number format. */
  styleOf(code: string): number {
    if (code === 'General') return 0
    if (!this.codes.includes(code)) this.codes.push(code)
    return FIXED_STYLES.length + this.codes.indexOf(code)
  }

  get xml(): string {
    const formats = this.codes.map(
      (code, index) => `<numFmt numFmtId="${FIRST_CUSTOM_FORMAT + index}" formatCode="${escapeText(code)}"/>`,
    )
    return [
      `${XML_DECLARATION}<styleSheet xmlns="${SPREADSHEET_NAMESPACE}">`,
      list('numFmts', formats),
      list('fonts', FONTS),
      list('fills', FILLS),
      list('borders', ['<border><left/><right/><top/><bottom/><diagonal/></border>']),
      list('cellStyleXfs', ['<xf numFmtId="0" fontId="0" fillId="0" borderId="0"/>']),
      list('cellXfs', [...FIXED_STYLES, ...formats.map((_, index) => style(FIRST_CUSTOM_FORMAT + index))]),
      list('cellStyles', ['<cellStyle name="Normal" xfId="0" builtinId="0"/>']),
      '</styleSheet>',
    ].join('')
  }
}
