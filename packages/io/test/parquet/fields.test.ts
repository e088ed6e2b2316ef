// twinframe tells the common scalars' types itself. Wherever it does, it must say what parquet-wasm would.
import { commonFieldOf, fieldsFromLibrary } from '../../src/parquet/fields'
import { loadLibrary } from '../../src/parquet/library'
import { ELEMENT, Repetition } from '../../src/parquet/metadata'
import { int32, struct, Struct, text, ThriftReader } from '../../src/parquet/thrift'

const members = (given = {}) => struct(new Struct(given))
/** A structure's members, from the bytes of Thrift's compact protocol. */
const parsed = (...bytes: number[]) => new ThriftReader(Uint8Array.of(...bytes, 0)).struct().members
const flag = (isSet: boolean) => parsed(isSet ? 0x11 : 0x12)[1]
const byte = (value: number) => parsed(0x13, value)[1]

const DIGITS = [0, 1, 9, 10, 18, 19].flatMap(precision => [-1, 0, 2, 10].map(scale => [precision, scale]))
const logical = (id: number, given = {}) => ({ [ELEMENT.logicalType]: members({ [id]: members(given) }) })
const ANNOTATIONS = [
  {},
  ...Array.from({ length: 23 }, (_, id) => ({ [ELEMENT.convertedType]: int32(id) })),
  ...[1, 2, 3, 4, 6, 11, 12, 13, 14, 15].map(id => logical(id)),
  ...DIGITS.flatMap(([precision, scale]) => {
    const digits = { [ELEMENT.precision]: int32(precision), [ELEMENT.scale]: int32(scale) }
    return [
      { ...digits, [ELEMENT.convertedType]: int32(5) },
      { ...digits, ...logical(5, { 1: int32(scale), 2: int32(precision) }) },
    ]
  }),
  ...[true, false].flatMap(isSet => [
    ...[1, 2, 3].flatMap(unit => [7, 8].map(id => logical(id, { 1: flag(isSet), 2: members({ [unit]: members() }) }))),
    ...[8, 16, 24, 32, 64].map(bits => logical(10, { 1: byte(bits), 2: flag(isSet) })),
  ]),
]

const columns = [0, 1, 2, 3, 4, 5, 6, 7].flatMap(physical =>
  [Repetition.Required, Repetition.Optional, 2].flatMap(repetition =>
    ANNOTATIONS.map(annotation => {
      const basics = { [ELEMENT.type]: int32(physical), [ELEMENT.repetition]: int32(repetition) }
      return { elements: [new Struct({ ...basics, [ELEMENT.name]: text('größe'), ...annotation })], leaves: [0] }
    }),
  ),
)

test('gives a common scalar the field that parquet-wasm does', async () => {
  const common = columns.filter(commonFieldOf)
  const plainly = ({ name, nullable, type }) => ({ name, nullable, type: { ...type } })
  const expected = fieldsFromLibrary(await loadLibrary(), new Struct({ [ELEMENT.name]: text('root') }), common)
  expect(common.map(commonFieldOf).map(plainly)).toEqual(expected.map(plainly))
  // 7 without annotation, 24 decimals, 8 timestamps, 16 integers, 2 strings and 2 dates; each required and optional.
  expect(common).toHaveLength(2 * 59)
})
