import type { Call } from '@twinframe/core/expression/expression'
import { STRING } from '@twinframe/core/functions/declaration'
import type { stringFunctions } from '@twinframe/core/functions/strings'
import { spread } from '../expressions/branches'
import { Side, Storage } from '../generated/kernels'
import type { Scope } from '../program/scope'
import { between, INT32 } from '../vectors/bounds'
import { constant, integerConstant } from '../vectors/constants'
import { blend, plain } from '../vectors/convert'
import { exact } from '../vectors/exact'
import { both } from '../vectors/masks'
import { maskVector, type Vector } from '../vectors/vector'
import { onHost } from './host'
import { binary, type Family, hosted, unary } from './implementation'
import { concatenated, lengthOf, viewsOf, writtenText } from './text'

/** What JavaScript's `trim` drops. */
const WHITE_SPACE =
  ' \t\n\v\f\r\u00a0\u1680\u2000\u2001\u2002\u2003\u2004\u2005\u2006\u2007\u2008\u2009\u200a\u2028\u2029\u202f\u205f\u3000\ufeff'

const SIDES: Readonly<Record<string, Side>> = { start: Side.Start, end: Side.End, both: Side.Either }

/** ASCII is done in a kernel. Only the host has Unicode's tables, and it is given just the rows that need them. */
const changeCase = (firstLetter: string) =>
  unary((scope, text, call) => {
    const [views, notAscii] = [viewsOf(scope, text), scope.program.span(Storage.Byte)]
    const ascii = writtenText(scope, arena =>
      scope.produce(Storage.Text, 'changeCase', scope.rows, views, firstLetter.charCodeAt(0), arena, notAscii),
    )
    const needsHost = both(scope, notAscii, text.validity)
    const others = scope.where(needsHost)
    const changed = onHost(others, call, [[others.inherit({ storage: Storage.Text, values: views })]])[0]!
    return blend(scope, needsHost, spread(scope, others, changed), ascii)
  })

function slice(scope: Scope, text: Vector, start: Vector, end: Vector): Vector {
  const [from, to] = [exact(scope, start).spanIn(Storage.Int64), exact(scope, end).spanIn(Storage.Int64)]
  const values = scope.produce(Storage.Text, 'sliceTexts', scope.rows, viewsOf(scope, text), from, to)
  return { storage: Storage.Text, values, transient: text.transient }
}

function pad(scope: Scope, text: Vector, { options }: Call): Vector {
  const { program } = scope
  const [width, fill] = [options.width as number, options.fill as string]
  if (fill === '') return plain(scope, text)
  const filler = constant(program, STRING, fill.repeat(Math.ceil(width / Array.from(fill).length)))
  const missing = exact(scope, integerConstant(program, width)).minus(exact(scope, lengthOf(scope, text, 'points')))
  const padding = slice(scope, filler, integerConstant(program, 0), missing.unless(missing.is('lt', 0), 0).vector)
  const parts = [padding.values, viewsOf(scope, text)]
  return concatenated(scope, options.side === 'start' ? parts : parts.reverse())
}

const hasPart = (side: Side) =>
  binary((scope, text, part) =>
    maskVector(scope.produce(Storage.Byte, 'hasParts', side, scope.rows, viewsOf(scope, text), viewsOf(scope, part))),
  )

export const stringImplementations: Family<typeof stringFunctions> = {
  length: unary((scope, text) => lengthOf(scope, text, 'points')),
  upper: changeCase('a'),
  lower: changeCase('A'),
  reverse: unary((scope, text) =>
    writtenText(scope, arena => scope.produce(Storage.Text, 'reverseTexts', scope.rows, viewsOf(scope, text), arena)),
  ),
  trim: unary((scope, text, { options }) => {
    const [side, unwanted] = [
      SIDES[options.side as string]!,
      constant(scope.program, STRING, options.characters ?? WHITE_SPACE),
    ]
    const values = scope.produce(Storage.Text, 'trimTexts', side, scope.rows, viewsOf(scope, text), unwanted.values)
    return { storage: Storage.Text, values, transient: text.transient }
  }),
  pad: unary(pad),
  repeat: unary((scope, text, { options }) =>
    writtenText(scope, arena =>
      scope.produce(Storage.Text, 'repeatTexts', scope.rows, viewsOf(scope, text), options.count as number, arena),
    ),
  ),
  slice: (scope, _, operands) => [slice(scope, ...(operands.flat() as [Vector, Vector, Vector]))],
  indexOf: binary((scope, text, part) => ({
    storage: Storage.Int32,
    bounds: between(-1, INT32.max),
    values: scope.produce(Storage.Int32, 'findParts', scope.rows, viewsOf(scope, text), viewsOf(scope, part)),
  })),
  contains: hasPart(Side.Either),
  startsWith: hasPart(Side.Start),
  endsWith: hasPart(Side.End),
  replace: (scope, _, operands) => {
    const [text, part, replacement] = operands.flat().map(operand => viewsOf(scope, operand))
    return [
      writtenText(scope, arena =>
        scope.produce(Storage.Text, 'replaceParts', scope.rows, text!, part!, replacement!, arena),
      ),
    ]
  },
  split: binary((scope, text, separator) =>
    writtenText(scope, arena =>
      scope.produce(Storage.Text, 'splitTexts', scope.rows, viewsOf(scope, text), viewsOf(scope, separator), arena),
    ),
  ),
  concat: (scope, _, operands) => {
    const parts = operands.flat().map(part => viewsOf(scope, part))
    return [concatenated(scope, parts)]
  },
  ...hosted('levenshtein'),
}
