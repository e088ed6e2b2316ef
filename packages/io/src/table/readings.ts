import { scaleOf } from '@twinframe/core/functions/exact'
import { isExact, isNumber, type Field, type Schema } from '@twinframe/core/schema/schema'
import { describeName } from '@twinframe/core/schema/user-value'
import { describeMark, findBinarySpelling, findDateOrder, findMark, type Evidence } from '../text/evidence'
import { isTime } from '../text/parse-time'
import type { Precedents } from '../text/precedents'
import type { Conventions, Reading } from '../text/reading'
import { warnOfCut, type Warn } from './file'

/** A column, or a part of one. Its values share their conventions. */
export interface Place {
  readonly column: string
  /** The way from the column to the part, such as `.lines[].price`. It is empty for the column itself. */
  readonly path: string
  readonly schema: Schema
}

export const placeOf = ({ name, schema }: Field): Place => ({ column: name, path: '', schema })

/** The places directly inside one: a record's fields, an array's elements, or a map's keys and values. */
export const placesIn = ({ column, path, schema }: Place): Place[] => {
  const inside = (step: string, part: Schema): Place => ({ column, path: path + step, schema: part })
  if (schema.kind === 'array') return [inside('[]', schema.element)]
  if (schema.kind === 'map') return [inside('[key]', schema.key), inside('[]', schema.value)]
  return schema.kind === 'struct'
    ? schema.fields.map(field => inside(`.${describeName(field.name)}`, field.schema))
    : []
}

export const describePlace = ({ column, path }: Place): string => describeName(column) + path

/** The option that decides between two readings of a type's values. */
export const conventionOf = (schema: Schema): keyof Conventions | undefined => {
  if (isTime(schema)) return 'dateOrder'
  return isNumber(schema) ? 'decimal' : schema.kind === 'binary' ? 'binary' : undefined
}

/** How the texts of one file are read: by the options, and else by its own evidence, with a warning for each doubt. */
export class Readings {
  readonly given: Conventions

  constructor(
    readonly file: string,
    { decimal, dateOrder, epoch, binary }: Conventions,
    readonly warn: Warn,
    readonly precedents: Precedents,
  ) {
    this.given = { decimal, dateOrder, epoch, binary }
  }

  /** A place's reading, by the options and by what was `found` for those that are not set. */
  at(place: Place, found: Conventions = {}): Reading {
    const { precedents } = this
    const name = describePlace(place)
    return {
      ...this.given,
      ...found,
      isWritten: true,
      onCut: () => warnOfCut(this.warn, place.column),
      onShortened: () =>
        this.warnOf(
          place,
          'large numbers are written with an exponent, as in 4.00012E+15, so that their last digits are gone and ' +
            'were read as zeros. If they are identifiers, export them again as text; if not, read them as t.number.',
        ),
      clashingUnit: unit => {
        const first = precedents.noteUnit(name, unit)
        if (first === undefined) return undefined
        if (precedents.mixesPercentages(name))
          this.warnOf(place, 'only some numbers have a percent sign, and only those were divided by 100.')
        return unit === '' || unit === first ? undefined : first
      },
    }
  }

  /** What the evidence says of the convention that a place's type depends on. */
  find(place: Place, evidence: Evidence): Conventions {
    const { schema } = place
    const option = conventionOf(schema)
    if (!option || this.given[option]) return {}
    const doubting = (reading: string) => (reason: string | undefined) => {
      if (reason) this.warnOf(place, `${reading}, but ${reason}. The option ${option} settles it.`)
    }
    if (option === 'decimal') {
      const { choice, basis, doubt: reason } = findMark(evidence, isExact(schema) && scaleOf(schema) === 0)
      const doubt = doubting(`numbers such as 1.250 and 1,250 are read with ${describeMark(choice ?? '.')}`)
      doubt(reason)
      if (choice && basis === 'proof') this.precedents.noteProof(this.file, choice)
      if (choice && basis === 'custom' && !reason) this.precedents.noteGuess(choice, doubt)
      return { decimal: choice }
    }
    if (option === 'binary') {
      const { choice, doubt } = findBinarySpelling(evidence)
      doubting(`bytes are read as '${choice}'`)(doubt)
      return { binary: choice }
    }
    const { choice, doubt } = findDateOrder(evidence)
    doubting(choice ? `dates are read as '${choice}'` : 'each date is read in the only order that it can have')(doubt)
    return { dateOrder: choice }
  }

  /** For a file that shows a decimal comma without needing a survey itself. */
  noteComma(): void {
    this.precedents.noteProof(this.file, ',')
  }

  private warnOf(place: Place, problem: string): void {
    this.warn(`${this.file}, column ${describePlace(place)}: ${problem}`)
  }
}
