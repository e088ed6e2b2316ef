import { Builder } from '../columns/builder'
import { createDialect, methods } from '../columns/column'
import { handOut } from '../columns/dropped/watch'
import { definitions } from '../columns/functions'
import { termNamed, type ColumnName } from '../columns/named'
import type { Named } from '../columns/types'
import type { Loose, LooseWindow, MethodName, UntypedCases, UntypedColumn } from '../columns/untyped'
import { captureSite } from '../expression/site'
import type { Codec } from '../schema/codecs'

/** A dynamic column's methods cast implicitly too, but take a string as a constant, as every column's do. */
const IN_METHODS = createDialect(true)

const IN_FUNCTIONS = { ...IN_METHODS, stringsAreNames: true }

export const dynamicBuilder = (name: string): Builder => new Builder(name, captureSite(), IN_FUNCTIONS)

type DynamicFunction = (...operands: Loose[]) => UntypedColumn

type Functions = Omit<Record<MethodName | keyof typeof definitions, DynamicFunction>, keyof Special> & Special

interface Special extends Record<
  'asc' | 'desc',
  (column: Loose, ...options: Parameters<UntypedColumn['asc']>) => ReturnType<UntypedColumn['asc']>
> {
  col<Name extends string>(name: ColumnName<Name>): UntypedColumn & Named<Name>
  lit(value: unknown, codec?: Codec): UntypedColumn
  over(column: Loose, ...window: LooseWindow): UntypedColumn
  when(condition: Loose, value: Loose): UntypedCases
  as<Name extends string>(column: Loose, name: Name): UntypedColumn & Named<Name>
}

const table: Record<string, (build: Builder, ...operands: never[]) => unknown> = {
  ...methods,
  ...definitions,
  col: (build, name) => build.dialect.column(termNamed(build, name)),
}

/** Every column method and function, as a function in which a string is a column's name and safe casts are implicit. */
export const functions = Object.fromEntries(
  Object.entries(table).map(([name, define]) => [
    name,
    (...operands: never[]) => {
      const build = dynamicBuilder(name)
      return handOut(build, define(build, ...operands))
    },
  ]),
) as unknown as Functions
