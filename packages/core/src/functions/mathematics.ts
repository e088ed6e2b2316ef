import { DOUBLE, fixed, scalar } from './declaration'

const unary = (summary: string, meaning: (value: number) => number) =>
  scalar({ summary, ...fixed([DOUBLE], DOUBLE), meaning: () => meaning })

const binary = (summary: string, meaning: (a: number, b: number) => number) =>
  scalar({ summary, ...fixed([DOUBLE, DOUBLE], DOUBLE), meaning: () => meaning })

/** As JavaScript's `Math`: outside its domain a function gives NaN or an infinity, never null or an error. */
export const mathematicalFunctions = {
  sqrt: unary('The square root; NaN below zero.', Math.sqrt),
  cbrt: unary('The cube root.', Math.cbrt),
  exp: unary('e to the power of the operand.', Math.exp),
  ln: unary('The natural logarithm; -Infinity at zero and NaN below it.', Math.log),
  log2: unary('The logarithm to base 2.', Math.log2),
  log10: unary('The logarithm to base 10.', Math.log10),
  pow: binary('The first operand to the power of the second.', Math.pow),
  sin: unary('The sine of an angle in radians.', Math.sin),
  cos: unary('The cosine of an angle in radians.', Math.cos),
  tan: unary('The tangent of an angle in radians.', Math.tan),
  asin: unary('The inverse sine, in radians.', Math.asin),
  acos: unary('The inverse cosine, in radians.', Math.acos),
  atan: unary('The inverse tangent, in radians.', Math.atan),
  atan2: binary('The angle in radians of the point whose y is the first operand and x the second.', Math.atan2),
  sinh: unary('The hyperbolic sine.', Math.sinh),
  cosh: unary('The hyperbolic cosine.', Math.cosh),
  tanh: unary('The hyperbolic tangent.', Math.tanh),
}
