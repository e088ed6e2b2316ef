import * as t from 'io-ts'
import { concat, nullable } from '@twinframe/core/index'
import type { Case } from '../case'
import { is, table } from './table'

export const stringFunctions: readonly Case[] = [
  table('counts, cuts and searches strings by code point', nullable(t.string), ['a😀bß', '', null], text => ({
    length: is(text.length(), 4, 0, null),
    upper: is(text.upper(), 'A😀BSS', '', null),
    lower: is(text.concat('ÉZ').lower(), 'a😀bßéz', 'éz', null),
    reverse: is(text.reverse(), 'ßb😀a', '', null),
    slice: is(text.slice(1, 3), '😀b', '', null),
    fromEnd: is(text.slice(-3), '😀bß', '', null),
    backwards: is(text.slice(3, 1), '', '', null),
    indexOf: is(text.indexOf('b'), 2, -1, null),
    indexOfNothing: is(text.indexOf(''), 0, 0, null),
    contains: is(text.contains('😀'), true, false, null),
    startsWith: is(text.startsWith('a'), true, false, null),
    endsWith: is(text.endsWith(''), true, true, null),
    padStart: is(text.padStart(5, '😀-'), '😀a😀bß', '😀-😀-😀', null),
    padEnd: is(text.padEnd(2), 'a😀bß', '  ', null),
    repeat: is(text.repeat(2), 'a😀bßa😀bß', '', null),
    concat: is(concat('<', text, '>'), '<a😀bß>', '<>', null),
    levenshtein: is(text.levenshtein('abc'), 2, 3, null),
    codePoints: is(text.split(''), ['a', '😀', 'b', 'ß'], [], null),
  })),

  table('can trim, replace and split', t.string, ['\t a,b,, \n', 'xx.$1x'], text => ({
    trim: is(text.trim(), 'a,b,,', 'xx.$1x'),
    trimStart: is(text.trimStart(), 'a,b,, \n', 'xx.$1x'),
    trimEnd: is(text.trimEnd('x\n'), '\t a,b,, ', 'xx.$1'),
    characters: is(text.trim('.x'), '\t a,b,, \n', '$1'),
    replace: is(text.trim().replace('x', '$&'), 'a,b,,', '$&$&.$1$&'),
    replaceNothing: is(text.trim().replace('', '-'), 'a,b,,', 'xx.$1x'),
    split: is(text.trim().split(','), ['a', 'b', '', ''], ['xx.$1x']),
    splitAtDot: is(text.trim().split('.'), ['a,b,,'], ['xx', '$1x']),
  })),

  table('can match SQL patterns', t.string, ['50%', 'a😀\nb', 'abab', ''], text => ({
    run: is(text.like('a%b'), false, true, true, false),
    one: is(text.like('a__b'), false, true, true, false),
    escaped: is(text.like('%\\%'), true, false, false, false),
    anything: is(text.like('%'), true, true, true, true),
    notARegex: is(text.like('a.*'), false, false, false, false),
  })),

  table('can use regular expressions', t.string, ['ab12 C3', '😀', ''], text => ({
    matches: is(text.matches(/c\d/i), true, false, false),
    byCodePoint: is(text.matches('^.$'), false, true, false),
    extract: is(text.extract(/[a-z](\d+)/, 1), '12', null, null),
    unusedGroup: is(text.extract(/(x)?\d/, 1), null, null, null),
    extractAll: is(text.extractAll(/\d+/), ['12', '3'], [], []),
    replace: is(text.replace(/(\d+)/, '<$1>'), 'ab<12> C<3>', '😀', ''),
    split: is(text.split(/(\d)+ ?/), ['ab', 'C', ''], ['😀'], ['']),
  })),
]
