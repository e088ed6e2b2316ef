// A file's strings often come coded, by a dictionary for each piece of it. No such dictionary is known when a program is
// built, so operators see plain text. Its codes travel beside it, and spare an index all but one row of each.
import type { Expression } from '@twinframe/core/expression/expression'
import { leafIds } from '../expressions/variables'
import { Storage } from '../generated/kernels'
import { type ColumnId, newId } from '../plan/column'
import type { Scope } from '../program/scope'
import type { Table } from '../tables/table'
import { filled } from '../vectors/convert'
import { type Dictionary, type Span, type Vector, widthOf } from '../vectors/vector'

export interface PieceCodes {
  readonly codes: Vector
  readonly dictionaryIn: (piece: Table) => Dictionary
}

export interface CodeColumn extends Pick<PieceCodes, 'dictionaryIn'> {
  readonly id: ColumnId
}

const CODE_OF_NULL = -1

/** Defines a scanned column of codes as the text that they stand for. */
export function defineCoded(scanned: Scope, id: ColumnId, codes: Vector): void {
  const { program } = scanned
  const [codesId, entries] = [newId(), program.region.spanAt(Storage.Text, 0)]
  const dictionaryIn = (piece: Table): Dictionary => piece.columns.get(id)!.pieceDictionary!
  program.beforeEachTable.push(piece =>
    program.heap.kernels.pointSpan(entries, Storage.Text, widthOf(Storage.Text), dictionaryIn(piece).entries),
  )
  scanned.define(codesId, codes)
  program.codeColumns.set(id, { id: codesId, dictionaryIn })
  scanned.defer(id, scope => {
    const kept = scope.get(codesId)
    const text = scope.produce(Storage.Text, 'gather', scope.rows, kept.values, entries)
    program.pieceCodes.set(text, { codes: kept, dictionaryIn })
    return { storage: Storage.Text, values: text, validity: kept.validity, transient: codes.transient }
  })
}

/** Finds each row's id. If the key came coded, `find` sees only the first row of each code in a piece, in their order. */
export function oncePerCode(scope: Scope, key: Vector, find: (scope: Scope, key: Vector) => Span): Span {
  const coded = scope.program.pieceCodes.get(key.values)
  if (!coded) return find(scope, key)
  const codes = { ...coded.codes, validity: key.validity }
  return recalling(scope, { ...coded, codes }, firsts => find(firsts, firsts.inherit(key)))
}

/** The codes of a key that is a coded column, if nothing has needed its text yet. */
export function unreadCodes(scope: Scope, key: Expression): PieceCodes | undefined {
  const id = key.kind === 'variable' ? leafIds(key)[0]! : undefined
  const column = id !== undefined && scope.isDeferred(id) ? scope.program.codeColumns.get(id) : undefined
  return column && { codes: scope.get(column.id), dictionaryIn: column.dictionaryIn }
}

/** Each row's id, which `find` gives for the first row of each code in a piece. */
export function recalling(scope: Scope, coded: PieceCodes, find: (firsts: Scope) => Span): Span {
  const { program, rows } = scope
  const { region } = program
  const [room, answers] = [region.list(Storage.Int32), region.spanAt(Storage.Int32, 0)]
  program.beforeEachTable.push(piece =>
    program.heap.kernels.forgetAnswers(room, coded.dictionaryIn(piece).size, answers),
  )
  const codes = filled(scope, coded.codes, CODE_OF_NULL)
  const [positions, asked, ids] = [program.span(Storage.Int32), region.rows(), program.span(Storage.Int32)]
  program.call('recallAnswers', rows, codes, answers, positions, asked, ids)
  const firsts = scope.select(asked, { positions, subsetOf: rows })
  program.call('learnAnswers', rows, codes, answers, positions, asked, find(firsts), ids)
  return ids
}
