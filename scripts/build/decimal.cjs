// decimal.js gives `import` one class and `require` another. Node has one copy of twinframe for both, so that copy
// takes the class of whichever came first, and the program's own `instanceof Decimal` holds for the values it is given.
let chosen

Object.defineProperty(exports, 'Decimal', {
  // eslint-disable-next-line @typescript-eslint/no-require-imports -- this file is CommonJS
  get: () => (chosen ??= require('decimal.js').Decimal),
  enumerable: true,
})

exports.prefer = Decimal => void (chosen ??= Decimal)
