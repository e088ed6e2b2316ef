// No module of the library does anything as it loads but define its constants. A bundler cannot see that of a constant
// such as `const readCsv = readWith(csvReader)`, and would keep it and all that it mentions. This plugin says so of each.

const PLAIN = new Set(['ArrowFunctionExpression', 'FunctionExpression', 'ClassExpression', 'Identifier', 'Literal'])

export const pureConstants = () => ({
  name: 'pure-constants',
  renderChunk(code) {
    const values = this.parse(code)
      .body.flatMap(statement => statement.declarations ?? [])
      .filter(({ id, init }) => id.type === 'Identifier' && init && !PLAIN.has(init.type))
      .map(({ init }) => init)
    return values.reduceRight(
      (text, { start, end }) =>
        `${text.slice(0, start)}/* @__PURE__ */ (() => (${text.slice(start, end)}))()${text.slice(end)}`,
      code,
    )
  },
})
