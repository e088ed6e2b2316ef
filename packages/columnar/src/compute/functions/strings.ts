import type { Call } from '@twinframe/core/expression/expression'
import { STRING } from '@twinframe/core/functions/declaration'
import type { stringFunctions } from '@twinframe/core/functions/strings'
import { Side, Storage } from '../../generated/kernels'
import type { VectorBatch } from '../../runtime/vector-batch'
import { between, INT32 } from '../../storage/bounds'
import { maskVector, type Vector } from '../../storage/vector'
import { layoutOf } from '../lists/elements'
import { constant, integerConstant } from '../vectors/constants'
import { plain } from '../vectors/convert'
import { exact } from '../vectors/exact'
import { binary, type Family, hosted, unary } from './implementation'
import { pointSet, pointsIn, WHITE_SPACE } from './point-sets'
import { concatenated, lengthOf, viewsOf, wellFormedViews, writtenText } from './text'
import { orOnHost } from './undecided'

const SIDES: Readonly<Record<string, Side>> = { start: Side.Start, end: Side.End, both: Side.Either }

const changeCase = (isUpper: boolean) =>
  unary((batch, text, call) => {
    const { program, rows } = batch
    const table = program.remember(`case ${isUpper}`, () => program.heap.kernels.newCaseTable(program.region.address))
    const [views, undecided] = [wellFormedViews(batch, text), program.span(Storage.Byte)]
    const changed = writtenText(batch, arena =>
      batch.produce(Storage.Text, 'changeCase', rows, views, Number(isUpper), table, arena, undecided),
    )
    return isUpper ? changed : orOnHost(batch, call, text, changed, undecided)
  })

function slice(batch: VectorBatch, text: Vector, start: Vector, end: Vector): Vector {
  const [from, to] = [exact(batch, start).spanIn(Storage.Int64), exact(batch, end).spanIn(Storage.Int64)]
  const values = batch.produce(Storage.Text, 'sliceTexts', batch.rows, viewsOf(batch, text), from, to)
  return { storage: Storage.Text, values, text: plain(batch, text).text }
}

function pad(batch: VectorBatch, text: Vector, { options }: Call): Vector {
  const { program } = batch
  const [width, fill] = [options.width as number, options.fill as string]
  if (fill === '') return plain(batch, text)
  const filler = constant(program, STRING, fill.repeat(Math.ceil(width / Array.from(fill).length)))
  const missing = exact(batch, integerConstant(program, width)).minus(exact(batch, lengthOf(batch, text, 'points')))
  const padding = slice(batch, filler, integerConstant(program, 0), missing.unless(missing.is('lt', 0), 0).vector)
  const parts = [padding.values, viewsOf(batch, text)]
  return concatenated(batch, options.side === 'start' ? parts : parts.reverse())
}

const hasPart = (side: Side) =>
  binary((batch, text, part) =>
    maskVector(batch.produce(Storage.Byte, 'hasParts', side, batch.rows, viewsOf(batch, text), viewsOf(batch, part))),
  )

/** For a function that leaves ASCII as it is. Only other text goes to the host. */
const beyondAscii = unary((batch, text, call) => {
  const [bytes, points] = [lengthOf(batch, text, 'bytes'), lengthOf(batch, text, 'points')]
  return orOnHost(batch, call, text, plain(batch, text), exact(batch, bytes).is('neq', exact(batch, points)))
})

function splitPart(batch: VectorBatch, text: Vector, separator: Vector, position: Vector): Vector {
  const [texts, separators] = [wellFormedViews(batch, text), viewsOf(batch, separator)]
  const [positions, validity] = [exact(batch, position).spanIn(Storage.Int64), batch.program.span(Storage.Byte)]
  const values = batch.produce(Storage.Text, 'pickParts', batch.rows, texts, separators, positions, validity)
  return { storage: Storage.Text, values, validity, text: plain(batch, text).text }
}

export const stringImplementations: Family<typeof stringFunctions> = {
  length: unary((batch, text) => lengthOf(batch, text, 'points')),
  upper: changeCase(true),
  lower: changeCase(false),
  reverse: unary((batch, text) =>
    writtenText(batch, arena => batch.produce(Storage.Text, 'reverseTexts', batch.rows, viewsOf(batch, text), arena)),
  ),
  trim: unary((batch, text, { options }) => {
    const side = SIDES[options.side as string]!
    const unwanted = pointSet(batch, pointsIn((options.characters as string | undefined) ?? WHITE_SPACE))
    const values = batch.produce(Storage.Text, 'trimTexts', side, batch.rows, viewsOf(batch, text), unwanted)
    return { storage: Storage.Text, values, text: plain(batch, text).text }
  }),
  pad: unary(pad),
  repeat: unary((batch, text, { options }) =>
    writtenText(batch, arena =>
      batch.produce(Storage.Text, 'repeatTexts', batch.rows, viewsOf(batch, text), options.count as number, arena),
    ),
  ),
  slice: (batch, _, operands) => [slice(batch, ...(operands.flat() as [Vector, Vector, Vector]))],
  indexOf: binary((batch, text, part) => ({
    storage: Storage.Int32,
    bounds: between(-1, INT32.max),
    values: batch.produce(Storage.Int32, 'findParts', batch.rows, viewsOf(batch, text), viewsOf(batch, part)),
  })),
  contains: hasPart(Side.Either),
  startsWith: hasPart(Side.Start),
  endsWith: hasPart(Side.End),
  replace: (batch, _, operands) => {
    const [text, part, replacement] = operands.flat().map(operand => viewsOf(batch, operand))
    return [
      writtenText(batch, arena =>
        batch.produce(Storage.Text, 'replaceParts', batch.rows, text!, part!, replacement!, arena),
      ),
    ]
  },
  split: binary((batch, text, separator) =>
    writtenText(batch, arena =>
      batch.produce(
        Storage.Text,
        'splitTexts',
        batch.rows,
        viewsOf(batch, text),
        viewsOf(batch, separator),
        layoutOf(batch, STRING),
        arena,
      ),
    ),
  ),
  concat: (batch, _, operands) => {
    const parts = operands.flat().map(part => viewsOf(batch, part))
    return [concatenated(batch, parts)]
  },
  splitPart: (batch, _, operands) => [splitPart(batch, ...(operands.flat() as [Vector, Vector, Vector]))],
  normalize: beyondAscii,
  stripAccents: beyondAscii,
  titleCase: unary((batch, text, call) => {
    const [views, undecided] = [wellFormedViews(batch, text), batch.program.span(Storage.Byte)]
    const changed = writtenText(batch, arena =>
      batch.produce(Storage.Text, 'capitaliseWords', batch.rows, views, arena, undecided),
    )
    return orOnHost(batch, call, text, changed, undecided)
  }),
  ...hosted('levenshtein', 'jaroWinkler'),
}
