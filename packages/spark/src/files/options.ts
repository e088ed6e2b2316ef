import { SchemaError, type Origin } from '@twinframe/core/errors'

type Given = Readonly<Record<string, unknown>>

/** Spark's options for one of twinframe's, or undefined for a value that Spark cannot honour. */
type Honoured = Readonly<Record<string, (value: never) => Record<string, string> | undefined>>

const as =
  (name: string) =>
  (value: unknown): Record<string, string> => ({ [name]: String(value) })

/** An option that needs nothing of Spark, at least with these values. */
const taken =
  (...values: unknown[]) =>
  (value: unknown) =>
    values.includes(value) ? {} : undefined

const compression = as('compression')

export const READ_OPTIONS: Readonly<Record<string, Honoured>> = {
  csv: {
    delimiter: as('sep'),
    quote: (quote: string) => ({ quote, escape: quote }),
    header: as('header'),
    encoding: as('encoding'),
    decimal: taken('.', ','),
    unescapeFormulas: taken(false),
  },
  json: { lines: taken(true, false) },
  parquet: {},
}

export const WRITE_OPTIONS: Readonly<Record<string, Honoured>> = {
  csv: {
    delimiter: as('sep'),
    header: as('header'),
    lineEnd: as('lineSep'),
    escapeFormulas: taken(true, false),
    bom: taken(false),
    compression,
  },
  json: { lines: taken(true), compression },
  parquet: { compression },
}

/** Spark's options for those that a user gave. Any that it cannot honour are refused by name. */
export const sparkOptions = (given: Given, honoured: Honoured, { verb }: Origin): Record<string, string> => {
  const translated = Object.entries(given).map(([name, value]) => ({ name, options: honoured[name]?.(value as never) }))
  const refused = translated.filter(({ options }) => !options)
  if (refused.length === 0) return Object.assign({}, ...translated.map(({ options }) => options))
  const setting = (name: string): string => (name in honoured ? `${name}: ${JSON.stringify(given[name])}` : name)
  throw new SchemaError(
    verb,
    refused.map(({ name }) => ({
      message: `the option ${setting(name)} does not hold on Spark, which reads and writes files itself`,
    })),
  )
}
