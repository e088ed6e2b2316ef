// This folder implements the scalar functions that core declares, with a file for each family. An implementation is
// given its operands as vectors, and adds kernel calls. Where no kernel would do, it leaves the call to the host, which
// means that JavaScript computes it row by row from the function's declared meaning.
import type { FunctionName } from '@twinframe/core/functions/scalars'
import { arithmeticImplementations } from './arithmetic'
import { arrayImplementations } from './arrays'
import { bitImplementations } from './bits'
import { castImplementations } from './casts'
import { comparisonImplementations } from './comparison'
import { digestImplementations } from './digests'
import { guardImplementations } from './guards'
import { higherOrderImplementations } from './higher-order'
import { hosted, type Implementation, unary } from './implementation'
import { mapImplementations } from './maps'
import { mathematicalImplementations } from './mathematics'
import { searchImplementations } from './membership'
import { patternImplementations } from './patterns'
import { roundingImplementations } from './rounding'
import { shareImplementations } from './shares'
import { stringImplementations } from './strings'
import { lengthOf } from './text'
import { timeTextImplementations } from './time-text'
import { fineTimeImplementations, timeImplementations } from './times'

/** How this engine makes each call. A function that core declares and this lacks does not compile. */
export const implementations: Readonly<Record<FunctionName, Implementation>> = {
  ...comparisonImplementations,
  ...searchImplementations,
  ...castImplementations,
  ...arithmeticImplementations,
  ...roundingImplementations,
  ...shareImplementations,
  ...mathematicalImplementations,
  ...bitImplementations,
  ...stringImplementations,
  ...patternImplementations,
  ...digestImplementations,
  ...timeImplementations,
  ...timeTextImplementations,
  ...fineTimeImplementations,
  ...arrayImplementations,
  ...higherOrderImplementations,
  ...mapImplementations,
  ...guardImplementations,
  byteLength: unary((batch, bytes) => lengthOf(batch, bytes, 'bytes')),
  // Encodings.
  ...hosted('toBase64', 'fromBase64', 'toHex', 'fromHex'),
  ...hosted('toJson', 'fromJson', 'jsonPath'),
  ...hosted('formatNumber', 'plainNumber'),
}
