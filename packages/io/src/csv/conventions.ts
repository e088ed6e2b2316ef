import type { Watch } from '../bytes/input'
import { Shape } from '../generated/kernels'
import { isInteger, isMoment, isNumber } from '../table/convert'
import type { Column } from '../table/file'
import type { DecimalMark } from '../text/numbers'
import { scaleOf } from '../text/parse'
import { CONVENTIONAL_SHAPES, conventionsOf, type Conventions } from '../text/shapes'
import type { CsvTable } from './blocks'
import type { Cells } from './cells'
import { survey, type Survey } from './survey'

/** Semicolons are what spreadsheets save with where the comma is the decimal mark. */
export const usualMark = ({ arrangement }: CsvTable): DecimalMark => (arrangement.dialect.delimiter === ';' ? ',' : '.')

/** A column's conventions by the options, and else by the shapes of the whole file. */
export const surveyedConventions = (table: CsvTable, own: number, file: number): Conventions => {
  const found = conventionsOf(own, file, usualMark(table))
  return { decimal: table.options.decimal ?? found.decimal, dateOrder: table.options.dateOrder ?? found.dateOrder }
}

/**
 * Finds out how each column writes its numbers and dates, no sooner than a value depends on it. A clean file shows that
 * at once; any other costs one more pass, so that the answer never depends on how far a read has come.
 */
export class ColumnConventions {
  private readonly settled = new Map<number, Conventions>()
  private readonly columns: readonly Column[]

  constructor(
    private readonly table: CsvTable,
    columns: readonly Column[],
    surveyed: Survey | undefined,
  ) {
    const { decimal, dateOrder } = table.options
    this.columns = columns.filter(({ schema }) => isNumber(schema) || isMoment(schema))
    for (const { position, schema } of columns)
      if (isNumber(schema) ? decimal : !isMoment(schema) || dateOrder)
        this.settled.set(position, { decimal, dateOrder })
    if (surveyed) this.adopt(surveyed)
  }

  known({ position }: Column): Conventions | undefined {
    return this.settled.get(position)
  }

  /** Settles a column's conventions if its current cells call for them. The cells must be loaded again afterwards. */
  async settle({ position, schema }: Column, cells: Cells, { signal }: Watch): Promise<void> {
    cells.load(position, schema.nullable)
    const shapes = cells.shapes(0, false)
    const decimal = usualMark(this.table)
    if (isNumber(schema) && shapes & (decimal === '.' ? Shape.NeedsPoint : Shape.NeedsComma))
      this.settled.set(position, { decimal })
    else if (shapes & CONVENTIONAL_SHAPES) {
      const positions = this.columns.map(column => column.position)
      this.adopt(await survey(this.table, positions, false, { signal }))
    }
  }

  private adopt({ shapes }: Survey): void {
    const file = this.columns.reduce((all, { position }) => all | shapes[position]!, 0)
    for (const { position, schema } of this.columns) {
      const found = surveyedConventions(this.table, shapes[position]!, file)
      // Only one reading of 1,234 is a whole number.
      const thousands = isInteger(schema) && scaleOf(schema) === 0 && usualMark(this.table) === '.' ? '.' : undefined
      this.settled.set(position, { ...found, decimal: found.decimal ?? thousands })
    }
  }
}
