import { simple, type Schema, type SimpleKind } from '@twinframe/core/schema/schema'
import { Shape } from '../generated/kernels'
import { momentShapes, type DateOrder } from './dates'
import { numberShapes, type DecimalMark } from './numbers'

/** How a column's numbers and dates are written. What is left out is not known, or is not the same throughout. */
export interface Conventions {
  readonly decimal?: DecimalMark
  readonly dateOrder?: DateOrder
}

export const NULL_WORDS = new Set([
  '',
  '-',
  '\\n',
  '#n/a',
  '<na>',
  'n/a',
  'n.a.',
  'na',
  'nat',
  'nil',
  'none',
  'null',
  '(null)',
])

/** Whether a trimmed text stands for null, in a column that is not of text. */
export const isNullWord = (text: string): boolean => NULL_WORDS.has(text.toLowerCase())

const WORD_SHAPES = new Map([
  ['true', Shape.Boolean],
  ['false', Shape.Boolean],
  ['yes', Shape.Yes],
  ['no', Shape.No],
])

export const shapesOf = (spelling: string): number => {
  const text = spelling.trim()
  if (isNullWord(text)) return Shape.NullWord
  return WORD_SHAPES.get(text.toLowerCase()) ?? (numberShapes(text) || momentShapes(text) || Shape.Text)
}

/** The shapes that cannot be read, or not safely, without knowing the column's conventions. */
export const CONVENTIONAL_SHAPES =
  Shape.NeedsPoint |
  Shape.NeedsComma |
  Shape.EitherWithPoint |
  Shape.EitherWithComma |
  Shape.DayFirst |
  Shape.MonthFirst |
  Shape.EitherOrder |
  Shape.Dotted

const hasAll = (shapes: number, wanted: number): boolean => (shapes & wanted) === wanted

/** The choice that the shapes prove, if they prove one and not the other. */
const proven = <T>(shapes: number, [a, first]: [Shape, T], [b, second]: [Shape, T]): T | undefined =>
  hasAll(shapes, a | b) ? undefined : shapes & a ? first : shapes & b ? second : undefined

const provenMark = (shapes: number): DecimalMark | undefined =>
  proven<DecimalMark>(shapes, [Shape.NeedsPoint, '.'], [Shape.NeedsComma, ','])

const provenOrder = (shapes: number): DateOrder | undefined =>
  proven<DateOrder>(shapes, [Shape.DayFirst, 'dmy'], [Shape.MonthFirst, 'mdy'])

const decimalMarkOf = (own: number, file: number, usual: DecimalMark): DecimalMark | undefined => {
  if (own & (Shape.NeedsPoint | Shape.NeedsComma)) return provenMark(own) ?? usual
  const elsewhere = provenMark(file)
  if (usual === ',') return elsewhere
  // Where points are usual, 1.234 is what it seems, unless another column casts doubt on that.
  if (own & Shape.EitherWithPoint && elsewhere === ',') return undefined
  return own & Shape.EitherWithComma ? elsewhere : '.'
}

const dateOrderOf = (own: number, file: number): DateOrder | undefined => {
  if (own & (Shape.DayFirst | Shape.MonthFirst)) return provenOrder(own)
  return own & Shape.Dotted && !(own & Shape.EitherOrder) ? 'dmy' : provenOrder(file)
}

/**
 * A column's conventions: from its own values, or else from those of the file's other columns of numbers and dates.
 * `usual` is the decimal mark that goes with the file's delimiter.
 */
export const conventionsOf = (own: number, file: number, usual: DecimalMark): Conventions => ({
  decimal: decimalMarkOf(own, file, usual),
  dateOrder: dateOrderOf(own, file),
})

const NULL_SHAPES = Shape.Missing | Shape.NullWord
const BOOLEAN_SHAPES = Shape.Boolean | Shape.Yes | Shape.No
const NUMBER_SHAPES = Shape.Number | Shape.NotFinite
const MOMENT_SHAPES = Shape.Date | Shape.Timestamp

/** Whether no further value could make the column anything but text. */
export const isText = (shapes: number): boolean =>
  (shapes & (Shape.Text | Shape.Code)) !== 0 ||
  [BOOLEAN_SHAPES, NUMBER_SHAPES, MOMENT_SHAPES].filter(family => shapes & family).length > 1 ||
  hasAll(shapes, Shape.NeedsPoint | Shape.NeedsComma) ||
  hasAll(shapes, Shape.DayFirst | Shape.MonthFirst)

const numberKind = (shapes: number, decimal: DecimalMark | undefined, usual: DecimalMark): SimpleKind => {
  const marked = (decimal === ',' ? 0 : Shape.EitherWithPoint) | (decimal === '.' ? 0 : Shape.EitherWithComma)
  if (shapes & (Shape.Fraction | Shape.NotFinite | marked)) return shapes & Shape.Long ? 'string' : 'double'
  if (shapes & Shape.Grouped && usual === '.') return 'string'
  return shapes & Shape.Long ? 'long' : 'int'
}

const kindOf = (shapes: number, { decimal }: Conventions, usual: DecimalMark): SimpleKind => {
  if ((shapes & ~Shape.Missing) === 0) return 'null'
  if (isText(shapes)) return 'string'
  if (shapes & Shape.Number) return numberKind(shapes, decimal, usual)
  if (shapes & MOMENT_SHAPES) return shapes & Shape.Timestamp ? 'timestamp' : 'date'
  // NO by itself may be Norway.
  return shapes & Shape.Boolean || hasAll(shapes, Shape.Yes | Shape.No) ? 'boolean' : 'string'
}

/** The narrowest type that holds every value of a column exactly; null, if it has none. */
export const schemaOfShapes = (shapes: number, conventions: Conventions, usual: DecimalMark): Schema => {
  const kind = kindOf(shapes, conventions, usual)
  return simple(kind, (shapes & (kind === 'string' ? Shape.Missing : NULL_SHAPES)) !== 0)
}
