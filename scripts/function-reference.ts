import { writeFileSync } from 'node:fs'
import { join } from 'node:path'
import ts from 'typescript'
import { aggregateFunctions } from '../packages/core/src/functions/aggregates'
import { scalarFunctions } from '../packages/core/src/functions/scalars'

const root = join(__dirname, '..')

export const REFERENCE_PATH = join(root, 'docs/functions.md')

const INTRODUCTION = `# Functions

Generated from the declarations by \`npm run docs:functions\`.

- An operand is a column or a bare constant. Patterns, units, zones, widths and digits are constants only.
- A null operand gives null, unless the description says otherwise.
- Positions start at 0, and strings are counted in code points.
- Aggregates skip nulls, and take an optional filter: \`r.amount.sum({ where: r.paid })\`.
- \`twinframe/dynamic\` has each method as a function whose first argument is the column. The array method \`filter\`
  is \`arrayFilter\` there.`

const PATTERNS = `## Time units and patterns

Dates take the units \`year\`, \`quarter\`, \`month\`, \`week\` and \`day\`; timestamps also \`hour\`, \`minute\`, \`second\` and
\`millisecond\`. A zone is an IANA name, such as \`Europe/Madrid\`, or an offset, such as \`+05:30\`.

| Letters | Meaning |
| --- | --- |
| \`yyyy\`, \`yy\` | Year; two digits are read as 2000 to 2099 |
| \`M\`, \`MM\`, \`MMM\`, \`MMMM\` | Month: \`6\`, \`06\`, \`Jun\`, \`June\` |
| \`d\`, \`dd\`; \`D\`, \`DDD\` | Day of the month; of the year |
| \`E\`, \`EEE\`, \`EEEE\` | Day of the week: \`Mon\`, \`Mon\`, \`Monday\` |
| \`H\`, \`HH\`; \`h\`, \`hh\`, \`a\` | Hour from 0 to 23; from 1 to 12, and \`AM\` or \`PM\` |
| \`m\`, \`mm\`; \`s\`, \`ss\` | Minute; second |
| \`S\` (1, 2, 3, 6 or 9 of them) | Fraction of a second, kept to the millisecond |
| \`XX\`, \`XXX\`, \`Z\` | Offset: \`+0530\`, \`+05:30\`, \`+0530\`; the first two write \`Z\` for UTC |
| \`'text'\`, \`''\` | Literal text; a quote |

A pattern that cannot be meant is a \`SchemaError\` that gives the right one. That covers minutes in place of a month
(\`dd/mm/yyyy\`) and the reverse (\`HH:MM\`), parsing \`hh\` without \`a\`, and other libraries' patterns, such as \`%d/%m\`.

Days, weeks and months follow a zone's clocks. A result that they show twice is the earlier instant, and one that they skip
is later by the gap; adding 0 changes nothing. \`truncate\` gives the instant at which the unit began, so where the clocks
jump from 02:00 to 02:30, the hour begins at 02:30. So does \`timeBucket\`, whose buckets of months are counted from
2000-01-01, and its others from Monday 2000-01-03.`

const NUMBERS = `## Numbers as text

\`format\` rounds half away from zero, and writes NaN and the infinities as JavaScript does. A pattern always has a comma
for groups and a point for the fraction, and \`{ decimal, group }\` say what is written in their place.

| In a pattern | Meaning |
| --- | --- |
| \`0\`; \`#\` | A digit that is always written; one that is left out if it is a leading or a trailing zero |
| \`,\` | Where groups end: \`#,##0\` gives \`1,234,567\`, and \`#,##,##0\` gives \`12,34,567\` |
| \`%\` | Itself, and the number is multiplied by 100 |
| \`;\` | What follows gives the text around a negative number: \`0.00;(0.00)\` |
| Other text, \`'text'\` | Itself. Digits and the marks above need the quotes |

\`parseNumber\` passes over spaces at either end and one currency symbol. It takes a minus sign at either end or brackets as
negative, and \`%\` as hundredths. A misplaced group mark gives null, so \`1,5\` is never read as 15. The number is then cast as
by \`unsafeCast\`: a decimal rounds it, and a whole type gives null if it has a fraction.`

const COLUMN_TYPES = {
  AnyColumn: 'Every column',
  BooleanColumn: 'Booleans',
  NumberColumn: 'Ints, floats and doubles',
  LongColumn: 'Longs',
  DecimalColumn: 'Decimals',
  StringColumn: 'Strings',
  BinaryColumn: 'Binary',
  DateColumn: 'Dates',
  TimestampColumn: 'Timestamps',
  ArrayColumn: 'Arrays and vectors',
  MapColumn: 'Maps',
  StructColumn: 'Records and tuples, as one column',
}

const table = (heading: readonly string[], rows: readonly (readonly string[])[]): string =>
  [heading, heading.map(() => '---'), ...rows]
    .map(cells => `| ${cells.map(cell => cell.replaceAll('|', '\\|').replace(/\s+/g, ' ')).join(' | ')} |`)
    .join('\n')

const describeParameter = (parameter: ts.Symbol): string => {
  const { dotDotDotToken, questionToken, type } = parameter.valueDeclaration as ts.ParameterDeclaration
  if (type?.getText() === 'Zone') return 'zone?'
  return `${dotDotDotToken ? '...' : ''}${parameter.name}${questionToken ? '?' : ''}`
}

/** What users call, read from the public types and their documentation. */
const usersSections = (): string[] => {
  const entry = join(root, 'packages/core/src/columns/index.ts')
  const program = ts.createProgram([entry], {
    strict: true,
    types: [],
    target: ts.ScriptTarget.ES2022,
    moduleResolution: ts.ModuleResolutionKind.Bundler,
    module: ts.ModuleKind.ESNext,
  })
  const checker = program.getTypeChecker()
  const exported = checker
    .getExportsOfModule(checker.getSymbolAtLocation(program.getSourceFile(entry)!)!)
    .map(symbol => checker.getAliasedSymbol(symbol))

  const rowsOf = (symbol: ts.Symbol): string[][] => {
    const textOf = (documented: ts.Symbol | ts.Signature) =>
      ts.displayPartsToString(documented.getDocumentationComment(checker))
    return checker
      .getTypeOfSymbol(symbol)
      .getCallSignatures()
      .map(signature => {
        const parameters = signature.parameters.filter(
          parameter => checker.typeToString(checker.getTypeOfSymbol(parameter)) !== '[]',
        )
        return [
          `\`${symbol.name}(${parameters.map(describeParameter).join(', ')})\``,
          textOf(signature) || textOf(symbol),
        ]
      })
  }
  const methodsOf = (name: string): string[][] =>
    checker
      .getDeclaredTypeOfSymbol(exported.find(symbol => symbol.name === name)!)
      .getProperties()
      .flatMap(rowsOf)

  const common = new Set(methodsOf('AnyColumn').map(([call]) => call))
  const functions = exported.filter(({ flags }) => flags & ts.SymbolFlags.Variable).flatMap(rowsOf)
  return [
    `## Functions\n\n${table(['Function', 'Gives'], functions)}`,
    ...Object.entries(COLUMN_TYPES).map(([name, heading]) => {
      const own = methodsOf(name).filter(([call]) => name === 'AnyColumn' || !common.has(call))
      return `## ${heading}\n\n${table(['Method', 'Gives'], own)}`
    }),
  ]
}

const summaries = (declarations: Record<string, { readonly summary: string }>): string[][] =>
  Object.entries(declarations).map(([name, { summary }]) => [`\`${name}\``, summary])

export const functionReference = (): string =>
  [
    INTRODUCTION,
    ...usersSections(),
    PATTERNS,
    NUMBERS,
    '## What an engine implements\n\nEverything above is made of these, and they are the names that `explain` shows.',
    table(['Scalar function', 'Meaning'], summaries(scalarFunctions)),
    table(['Aggregate', 'Meaning'], summaries(aggregateFunctions)),
  ].join('\n\n') + '\n'

if (require.main === module) writeFileSync(REFERENCE_PATH, functionReference())
