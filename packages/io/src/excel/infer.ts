import { simple, type Schema } from '@twinframe/core/schema/schema'
import { Shape } from '../generated/kernels'
import type { DecimalMark } from '../text/numbers'
import { isText, schemaOfShapes, shapesOf } from '../text/shapes'
import { isBlank, textOfCell, type Cell } from './cells'

const shapesOfTyped = (cell: Exclude<Cell, string | undefined>): number => {
  if (typeof cell === 'number') return Shape.Number | (Number.isSafeInteger(cell) ? 0 : Shape.Fraction)
  if (typeof cell === 'bigint') return shapesOf(String(cell))
  if (typeof cell === 'boolean') return Shape.Boolean
  // An error is a bad row in a column of any type.
  return { date: Shape.Date, timestamp: Shape.Timestamp, duration: Shape.Text, unreadable: 0 }[cell.kind]
}

/** What a column's cells have shown of its type. */
export class ColumnSurvey {
  /** Whether any cell shows something. */
  isUsed = false
  private cells = 0
  private typed = 0
  private texts = 0

  add(cell: Exclude<Cell, undefined>, nulls: readonly string[]): void {
    if (nulls.length > 0 && nulls.includes(textOfCell(cell))) return
    this.cells++
    this.isUsed ||= !isBlank(cell)
    if (typeof cell !== 'string') this.typed |= shapesOfTyped(cell)
    else if (!isText(this.texts)) this.texts |= shapesOf(cell)
  }

  /** Text stays text, whatever it spells, unless it stands among numbers, dates or booleans and spells one too. */
  schema(rows: number, decimal: DecimalMark | undefined): Schema {
    const hasBlanks = this.cells < rows
    if (this.typed === 0 && this.texts !== 0) return simple('string', hasBlanks)
    return schemaOfShapes(this.typed | this.texts | (hasBlanks ? Shape.Missing : 0), decimal, '.')
  }
}
