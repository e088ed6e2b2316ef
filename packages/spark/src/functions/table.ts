// This folder says how each of core's scalar functions and aggregates is written in Spark's SQL, so that it gives exactly
// what its reference meaning gives. A function that Spark cannot match gives no SQL, and is computed in JavaScript.
import type { FunctionName } from '@twinframe/core/functions/scalars'
import { sql } from '../sql/node'
import { castTranslations } from './casts'
import { collectionTranslations } from './collections'
import { comparisonTranslations } from './comparisons'
import { numberTranslations } from './numbers'
import { stringTranslations } from './strings'
import { timeTranslations } from './times'
import { failIf, inJavaScript, strictly, type Translation } from './translation'

/** How each declared function reaches Spark. */
export const functionTable: Readonly<Record<FunctionName, Translation>> = {
  ...comparisonTranslations,
  ...castTranslations,
  ...numberTranslations,
  ...stringTranslations,
  ...timeTranslations,
  ...collectionTranslations,
  breach: context => strictly(context, failIf(context, sql`true`, sql`false`)),
  // Spark writes doubles as Java does, and reads what is not JSON.
  toJson: inJavaScript,
  fromJson: inJavaScript,
  jsonPath: inJavaScript,
  // Java rounds a half to even as it writes a number, and passes over misplaced groups as it reads one.
  formatNumber: inJavaScript,
  plainNumber: inJavaScript,
  // Its product can have 76 digits.
  proportion: inJavaScript,
}
