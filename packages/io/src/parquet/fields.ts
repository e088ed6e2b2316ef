// Reads a file's schema as two trees for each column: its Arrow field, which `arrow/` fits to the user's schema, and its
// shape, by which it is decoded. Writers have spelt lists and maps in several ways, and Parquet's rules for those are here.
import { bytesOfBase64 } from '@twinframe/core/base64'
import * as arrow from '@uwdata/flechette'
import { UNKNOWN_TYPE, type ArrowField, type ArrowType } from '../arrow/array'
import { Message, PREFIX_BYTES, schemaOfMessage } from '../arrow/messages'
import { UUID_EXTENSION } from '../arrow/types'
import type { Calendar } from './calendar'
import type { Place, Shape } from './decode/split'
import { int96Times } from './int96'
import { ELEMENT, isLeaf, Physical, Repetition, type TopColumn } from './metadata'
import type { Struct } from './thrift'
import { CONVERTED, LOGICAL, typeOfLeaf } from './types'

/** A column, or a part of one. One that makes no sense has an unknown type and no shape. */
export interface Part {
  readonly field: ArrowField
  readonly shape?: Shape
}

interface Node {
  readonly element: Struct
  readonly name: string
  readonly repetition?: Repetition
  readonly children: readonly Node[]
  /** For a leaf, its position among a row group's chunks. */
  readonly index?: number
}

/** Groups without a leaf hold nothing, and are left out. */
const treeOf = ({ elements, leaves }: TopColumn): Node => {
  let [next, nextLeaf] = [0, 0]
  const walk = (): Node => {
    const element = elements[next++]!
    const index = isLeaf(element) ? leaves[nextLeaf++] : undefined
    const all = Array.from({ length: element.number(ELEMENT.children) ?? 0 }, walk)
    const children = all.filter(child => child.index !== undefined || child.children.length > 0)
    const repetition = element.number(ELEMENT.repetition)
    return { element, name: element.text(ELEMENT.name) ?? '', repetition, children, index }
  }
  return walk()
}

const isAnnotated = ({ element }: Node, logical: number, ...converted: number[]): boolean =>
  element.struct(ELEMENT.logicalType)?.struct(logical) !== undefined ||
  converted.includes(element.number(ELEMENT.convertedType)!)

const isList = (node: Node): boolean => isAnnotated(node, LOGICAL.list, CONVERTED.list)
const isMap = (node: Node): boolean => isAnnotated(node, LOGICAL.map, CONVERTED.map, CONVERTED.mapEntries)

/** The place of a field that is required in a row. */
const ROW: Place = { nullable: false, depth: 0, slotLevel: 0, presentLevel: 0 }

const inList = ({ depth, presentLevel }: Place): Place => ({
  nullable: false,
  depth: depth + 1,
  slotLevel: presentLevel + 1,
  presentLevel: presentLevel + 1,
})

const partOf = (name: string, type: ArrowType, place: Place, shape?: Shape): Part => ({
  field: arrow.field(name, shape ? type : UNKNOWN_TYPE, place.nullable),
  shape,
})

const listOf = (name: string, place: Place, { field, shape }: Part, typeId: number = arrow.Type.List): Part =>
  partOf(
    name,
    { ...arrow.list(field), typeId } as ArrowType,
    place,
    shape && { ...place, kind: 'list', element: shape },
  )

/** What a leaf's Arrow type does not say. */
const notesOn = (element: Struct, type: ArrowType, calendar: Calendar, isTop: boolean): Partial<ArrowField> => {
  if (element.number(ELEMENT.type) === Physical.Int96) return { splitTimes: int96Times, rebase: calendar.int96 }
  if (type.typeId === arrow.Type.Date) return { rebase: calendar.dates }
  if (type.typeId === arrow.Type.Timestamp && type.timezone) return { rebase: calendar.timestamps }
  if (!element.struct(ELEMENT.logicalType)?.struct(LOGICAL.uuid)) return {}
  // Without a schema, a column of UUIDs is text, and those within lists and structs are bytes.
  return isTop ? { metadata: new Map([UUID_EXTENSION]) } : { isUuid: true }
}

export const columnOf = (column: TopColumn, calendar: Calendar): Part => {
  const root = treeOf(column)

  const leafOf = (node: Node, place: Place): Part => {
    const { element, name } = node
    const [type, physical, width] = [
      typeOfLeaf(element),
      element.number(ELEMENT.type)!,
      element.number(ELEMENT.width) ?? 0,
    ]
    const { field, shape } = partOf(name, type, place, {
      ...place,
      kind: 'leaf',
      index: node.index!,
      physical,
      width,
      form: 'levels',
    })
    return { field: { ...field, ...notesOn(element, type, calendar, node === root && place.depth === 0) }, shape }
  }

  const structOf = ({ name, children }: Node, place: Place): Part => {
    const parts = children.map(child => memberOf(child, place))
    const fields = parts.map(({ shape }) => shape)
    const shape: Shape | undefined = fields.some(Boolean) ? { ...place, kind: 'struct', fields } : undefined
    return partOf(name, arrow.struct(parts.map(({ field }) => field)), place, shape)
  }

  /** A list or a map has one repeated field, which in older files is the element itself. */
  const collectionOf = (node: Node, place: Place): Part => {
    const [{ name }, inner] = [node, inList(place)]
    const [repeated, ...others] = node.children
    if (repeated?.repetition !== Repetition.Repeated || others.length > 0) return partOf(name, UNKNOWN_TYPE, place)
    const [only, ...more] = repeated.children
    if (!isList(node) && more.length === 1) return listOf(name, place, structOf(repeated, inner), arrow.Type.Map)
    if (!only) return listOf(name, place, leafOf(repeated, inner))
    const isNamedAsElement =
      [`${name}_tuple`, 'array'].includes(repeated.name) && only.repetition !== Repetition.Repeated
    return listOf(name, place, more.length > 0 || isNamedAsElement ? structOf(repeated, inner) : memberOf(only, inner))
  }

  const valueOf = (node: Node, place: Place): Part =>
    (node.index !== undefined ? leafOf : isList(node) || isMap(node) ? collectionOf : structOf)(node, place)

  const memberOf = (node: Node, parent: Place): Part => {
    const { name, repetition } = node
    const place = { ...parent, nullable: false }
    if (repetition === Repetition.Required) return valueOf(node, place)
    if (repetition === Repetition.Repeated) return listOf(name, place, valueOf(node, inList(place)))
    if (repetition !== Repetition.Optional) return partOf(name, UNKNOWN_TYPE, place)
    return valueOf(node, { ...place, nullable: true, presentLevel: place.presentLevel + 1 })
  }

  return memberOf(root, ROW)
}

/** The fields that Arrow's own writers keep in a file's metadata, as a schema message in base 64. */
export const originalFieldsOf = (encoded: string | undefined): ArrowField[] => {
  if (!encoded) return []
  try {
    return schemaOfMessage(new Message(bytesOfBase64(encoded).subarray(PREFIX_BYTES))).fields
  } catch {
    return []
  }
}
