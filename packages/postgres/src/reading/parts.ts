import type { ColumnData } from '@twinframe/core/engine/batch'
import { valueReader } from '@twinframe/core/engine/column-data'
import type { DecimalType, Schema, SimpleType } from '@twinframe/core/schema/schema'
import { describeName, describeValue } from '@twinframe/core/schema/user-value'
import { Conversion } from '@twinframe/io/json/convert'
import { convertParsed, parseJson } from '@twinframe/io/json/exact'
import { conform } from '@twinframe/io/table/conform'
import type { Rounding } from '@twinframe/io/table/convert'
import { faultOf, warnOfCut, type Fault, type FileColumn, type Part, type Warn } from '@twinframe/io/table/file'
import { Readings } from '@twinframe/io/table/readings'
import { withNulls } from '@twinframe/io/table/rows'
import { parseScalar } from '@twinframe/io/text/parse'
import { Precedents } from '@twinframe/io/text/precedents'
import { jsonPrinter } from '@twinframe/io/text/print'
import { misfit } from '@twinframe/io/text/reading'
import type { RowBlock } from '../wire/row-blocks'
import { cellFinder, validityOf, type Cells, type Refusals } from './binary'
import type { Decoding, DecodingContext } from './decodings'

/** Turns the blocks of one scan into columns of the schema's types. */
export class PartMaker {
  private readonly conversions: Conversion[] = []
  private readonly cellsOf: (block: RowBlock) => Cells[]
  private readonly readers: readonly ((cells: Cells, faults: Fault[]) => ColumnData)[]

  constructor(
    private readonly name: string,
    private readonly columns: readonly FileColumn[],
    decodings: readonly Decoding[],
    private readonly warn: Warn,
  ) {
    this.cellsOf = cellFinder(columns.length)
    this.readers = columns.map((column, at) => this.readerFor(column, decodings[at]!))
  }

  partOf(block: RowBlock): Part {
    const faults: Fault[] = []
    const columns = this.cellsOf(block).map((cells, at) => this.readers[at]!(cells, faults))
    let rowText: ((row: number) => string) | undefined
    const locate = (row: number) => ({ text: (rowText ??= this.rowPrinter(columns, faults))(row) })
    return { length: block.starts.length, columns, faults, locate }
  }

  /** `isWhole` says that every row was read. */
  end(isWhole: boolean): void {
    for (const conversion of this.conversions) conversion.warnOfAbsences(isWhole)
  }

  private readerFor(column: FileColumn, { found, decoder }: Decoding): PartMaker['readers'][number] {
    const { name, schema } = column
    const decode = decoder(this.contextFor(name))
    const rounding: Rounding = {
      ofInteger: (_, { kind }) =>
        this.warn(`The column ${describeName(name)} has integers that were rounded to fit a ${kind}.`),
    }
    return (cells, faults) => {
      const refused = new Set<number>()
      const refuse: Refusals = {
        value: (row, value, advice) => refuse.misfit(row, misfit(schema, value, advice)),
        misfit: (row, thrown) =>
          void (refused.has(row) || (refused.add(row) && faults.push(faultOf(thrown, row, name)))),
      }
      const misfits: Fault[] = []
      const data = conform(
        withNulls(decode(cells, refuse), validityOf(cells)),
        cells.sizes.length,
        found,
        column,
        misfits,
        rounding,
      )
      // What stands in for a refused value need not fit.
      for (const fault of misfits) if (!refused.has(fault.row)) faults.push(fault)
      return data
    }
  }

  private contextFor(column: string): DecodingContext {
    return {
      onCut: () => warnOfCut(this.warn, column),
      jsonParser: (schema, binary) => {
        const readings = new Readings(this.name, { decimal: '.', binary }, this.warn, new Precedents())
        const conversion = new Conversion(readings, place => {
          const reading = readings.at(place)
          return text => parseScalar(text, place.schema as Schema<SimpleType | DecimalType>, reading)
        })
        this.conversions.push(conversion)
        const convert = conversion.converter({ column, path: '', schema })
        return text => convertParsed(parseJson(text, true), text, convert)
      },
    }
  }

  /** A row's position says little in a table, so a bad row is given as JSON, by which it can be found again. */
  private rowPrinter(data: readonly ColumnData[], faults: readonly Fault[]): (row: number) => string {
    const members = this.columns.map(({ name, schema }, at) => {
      const [read, print] = [valueReader(data[at]!, schema), jsonPrinter(schema)]
      const bad = new Map(faults.filter(({ column }) => column === name).map(({ row, value }) => [row, value]))
      const shown = (value: unknown): string =>
        JSON.stringify(value === null || typeof value === 'string' ? value : describeValue(value))
      return (row: number) => `${JSON.stringify(name)}:${bad.has(row) ? shown(bad.get(row)) : print(read(row))}`
    })
    return row => `{${members.map(member => member(row))}}`
  }
}
