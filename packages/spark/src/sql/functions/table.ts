import type { FunctionName } from '@twinframe/core/functions/scalars'
import { castTranslations } from './casts'
import { collectionTranslations } from './collections'
import { comparisonTranslations } from './comparisons'
import { numberTranslations } from './numbers'
import { stringTranslations } from './strings'
import { timeTranslations } from './times'
import { inJavaScript, type Translation } from './translation'

/** How each declared function reaches Spark. */
export const functionTable: Readonly<Record<FunctionName, Translation>> = {
  ...comparisonTranslations,
  ...castTranslations,
  ...numberTranslations,
  ...stringTranslations,
  ...timeTranslations,
  ...collectionTranslations,
  // Spark writes doubles as Java does, and reads what is not JSON.
  toJson: inJavaScript,
  fromJson: inJavaScript,
}
