import { SchemaError } from '@twinframe/core/errors'
import { describeValue } from '@twinframe/core/schema/user-value'
import { fileError } from '../bytes/file-error'
import type { Input } from '../bytes/input'
import type { Warn } from '../table/file'
import { matchNames } from '../table/names'
import type { DateSystem } from './cells'
import { Styles, type NumberFormat } from './number-formats'
import { Package } from './package'
import { SharedStrings } from './strings'
import { unescapeText, type XmlHandler } from './xml'

/** One sheet, with what its cells need from the rest of the workbook. */
export interface Sheet {
  readonly file: Package
  readonly name: string
  readonly part: string
  readonly dateSystem: DateSystem
  readonly formats: readonly (NumberFormat | undefined)[]
  /** Whether the workbook's writer asks for its formulas to be calculated as it is opened. */
  readonly awaitsCalculation: boolean
  strings(signal: AbortSignal | undefined): Promise<SharedStrings>
}

interface Tab {
  readonly name: string
  readonly isHidden: boolean
  /** A tab that is a chart has none. */
  readonly part: string | undefined
}

const isTrue = (attribute: string | undefined): boolean => attribute === '1' || attribute === 'true'

const namesOf = (tabs: readonly Tab[]): string => tabs.map(({ name }) => describeValue(name)).join(', ')

const chooseTab = (file: string, tabs: readonly Tab[], wanted: string | number | undefined, warn: Warn): Tab => {
  if (wanted === undefined) {
    const [first = tabs.find(({ part }) => part), ...others] = tabs.filter(({ part, isHidden }) => part && !isHidden)
    if (!first) throw fileError(file, 'it is not a workbook, or has no sheet of cells')
    if (others.length > 0)
      warn(`Of ${file}, the sheet ${namesOf([first])} is read, and not ${namesOf(others)}. The option sheet chooses.`)
    return first
  }
  const names = tabs.map(({ name }) => name)
  const tab = tabs[typeof wanted === 'number' ? wanted - 1 : (matchNames([wanted], names)[0]![0] ?? -1)]
  if (tab?.part) return tab
  const problem = tab ? `the sheet ${namesOf([tab])} has no cells` : `there is no sheet ${describeValue(wanted)}`
  throw new SchemaError('readExcel', [{ message: `in ${file}, ${problem}; there are ${namesOf(tabs)}` }])
}

/** Keeps the strings only while a pass needs them or memory allows, since a dataset may be of many workbooks. */
const stringsIn = (file: Package, part: string | undefined): Sheet['strings'] => {
  let kept: WeakRef<SharedStrings> | undefined
  return async signal => {
    const known = kept?.deref()
    if (known) return known
    const strings = new SharedStrings()
    if (part) await file.parseAll(part, strings, signal)
    kept = new WeakRef(strings)
    return strings
  }
}

export const openSheet = async (
  input: Input,
  wanted: string | number | undefined,
  warn: Warn,
  signal: AbortSignal | undefined,
): Promise<Sheet> => {
  const file = await Package.open(input)
  const main = (await file.relationshipsOf('', signal)).find(({ type }) => type === 'officeDocument')
  if (!main) throw fileError(file.name, 'it is not a workbook')
  const related = await file.relationshipsOf(main.part, signal)
  const partOfType = (wanted: string): string | undefined => related.find(({ type }) => type === wanted)?.part
  const sheetParts = new Map(related.filter(({ type }) => type === 'worksheet').map(({ id, part }) => [id, part]))

  const tabs: Tab[] = []
  let dateSystem: DateSystem = 1900
  let awaitsCalculation = false
  const open: XmlHandler['open'] = (element, attributes) => {
    if (element === 'workbookPr' && isTrue(attributes.date1904)) dateSystem = 1904
    if (element === 'calcPr') awaitsCalculation = isTrue(attributes.fullCalcOnLoad)
    if (element !== 'sheet') return
    const { name = '', state = 'visible' } = attributes
    const [, id = ''] = Object.entries(attributes).find(([key]) => key.endsWith(':id')) ?? []
    tabs.push({ name: unescapeText(name), isHidden: state !== 'visible', part: sheetParts.get(id) })
  }
  await file.parseAll(main.part, { open }, signal)
  const { name, part } = chooseTab(file.name, tabs, wanted, warn)

  const [styles, stylesPart] = [new Styles(), partOfType('styles')]
  if (stylesPart) await file.parseAll(stylesPart, styles, signal)
  const strings = stringsIn(file, partOfType('sharedStrings'))
  return { file, name, part: part!, dateSystem, awaitsCalculation, formats: styles.formats, strings }
}
