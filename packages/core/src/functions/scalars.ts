import { arithmeticFunctions } from './arithmetic'
import { arrayFunctions } from './arrays'
import { binaryFunctions } from './binary'
import { bitFunctions } from './bits'
import { castFunctions } from './casts'
import { comparisonFunctions } from './comparison'
import { digestFunctions } from './digests'
import { fineTimeFunctions } from './fine-times'
import { guardFunctions } from './guards'
import { higherOrderFunctions } from './higher-order'
import { jsonFunctions } from './json'
import { mapFunctions } from './maps'
import { mathematicalFunctions } from './mathematics'
import { numberTextFunctions } from './number-text'
import { patternFunctions } from './patterns'
import { roundingFunctions } from './rounding'
import { searchFunctions } from './searches'
import { shareFunctions } from './shares'
import { stringFunctions } from './strings'
import { timeTextFunctions } from './time-text'
import { timeFunctions } from './times'

/** Every scalar function that an engine implements. Column methods that are not here are compositions of these. */
export const scalarFunctions = {
  ...comparisonFunctions,
  ...searchFunctions,
  ...castFunctions,
  ...arithmeticFunctions,
  ...roundingFunctions,
  ...shareFunctions,
  ...numberTextFunctions,
  ...mathematicalFunctions,
  ...bitFunctions,
  ...stringFunctions,
  ...patternFunctions,
  ...binaryFunctions,
  ...digestFunctions,
  ...timeFunctions,
  ...timeTextFunctions,
  ...fineTimeFunctions,
  ...arrayFunctions,
  ...higherOrderFunctions,
  ...mapFunctions,
  ...jsonFunctions,
  ...guardFunctions,
}

export type FunctionName = keyof typeof scalarFunctions
