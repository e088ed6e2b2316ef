import { describeSchema } from '@twinframe/core/schema/describe'
import { fineTimeSchema, type Schema } from '@twinframe/core/schema/schema'
import { describeName } from '@twinframe/core/schema/user-value'
import { shownPath } from '@twinframe/io/bytes/address'
import { inferSchema } from '@twinframe/io/datasets/read'
import { basename } from 'node:path'
import type { Context } from '../request/context'
import { CommandError } from '../request/exit-code'
import { readingOf } from '../files/reading'
import { inferTable, inputTableAt } from '../files/tables'
import type { Flags } from '../request/request'

const FROM_IO_TS: Partial<Record<Schema['kind'], string>> = {
  null: 't.null',
  boolean: 't.boolean',
  double: 't.number',
  string: 't.string',
}

/** In an object literal, a plain `__proto__` would set the prototype. */
const keyOf = (name: string): string => (name === '__proto__' ? "['__proto__']" : describeName(name))

/** A module that exports the codec of an inferred schema. */
export function codecModule(name: string, rows: Schema): string {
  const imports = new Set<string>()
  const imported = (codec: string): string => (imports.add(codec), codec)

  const present = (schema: Schema, indent: string): string => {
    switch (schema.kind) {
      case 'long':
        return imported(schema.timeUnit ? describeSchema(fineTimeSchema(schema.timeUnit)) : 'long')
      case 'decimal':
        return `${imported('decimal')}(${schema.precision}, ${schema.scale})`
      case 'array':
        return schema.form === 'vector' ? imported('vector') : `t.array(${codecOf(schema.element, indent)})`
      case 'map': {
        const maker = schema.form === 'map' ? imported('mapOf') : 't.record'
        return `${maker}(${codecOf(schema.key, indent)}, ${codecOf(schema.value, indent)})`
      }
      case 'struct': {
        if (schema.form === 'tuple')
          return `t.tuple([${schema.fields.map(field => codecOf(field.schema, indent)).join(', ')}])`
        const inner = `${indent}  `
        const lines = schema.fields.map(field => `${inner}${keyOf(field.name)}: ${codecOf(field.schema, inner)},\n`)
        return `t.type({\n${lines.join('')}${indent}})`
      }
      default:
        return FROM_IO_TS[schema.kind] ?? imported(schema.kind)
    }
  }
  const codecOf = (schema: Schema, indent: string): string =>
    schema.nullable && schema.kind !== 'null'
      ? `${imported('nullable')}(${present(schema, indent)})`
      : present(schema, indent)

  const codec = codecOf(rows, '')
  const ownImports = imports.size > 0 ? `import { ${[...imports].sort().join(', ')} } from 'twinframe'\n` : ''
  return `import * as t from 'io-ts'\n${ownImports}\nexport const ${name} = ${codec}`
}

/** `order-lines.csv` gives `OrderLines`. */
function nameFor(path: string): string {
  const words =
    basename(shownPath(path))
      .split('.')[0]!
      .match(/[\p{L}\d]+/gu) ?? []
  const name = words.map(word => word.replace(/^./u, first => first.toUpperCase())).join('')
  return /^\p{L}/u.test(name) ? name : `Row${name}`
}

export async function schema(files: readonly string[], flags: Flags['schema'], context: Context): Promise<void> {
  const table = inputTableAt(files)
  const { name = nameFor(table ? [table.table].flat().join('.').split('.').at(-1)! : files[0]!) } = flags
  if (describeName(name) !== name) throw new CommandError('usage', `--name takes an identifier, but got "${name}"`)
  if (table) return context.print(codecModule(name, await inferTable(table, context)))
  const { source, options } = await readingOf(files, flags, context)
  context.print(codecModule(name, await inferSchema(source, options)))
}
