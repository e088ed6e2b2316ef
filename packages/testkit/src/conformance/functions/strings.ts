import * as t from 'io-ts'
import { concat, concatWith, long, nullable } from '@twinframe/core/index'
import { test, type Case } from '../case'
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

  // The third has 56 bytes, which leave no room in their block for the length.
  table('gives digests', nullable(t.string), ['abc', '', '😀'.repeat(14), 'a'.repeat(64), null], text => ({
    md5: is(
      text.md5(),
      '900150983cd24fb0d6963f7d28e17f72',
      'd41d8cd98f00b204e9800998ecf8427e',
      '352f4863dca8cae0e6c9c3f514de0fbc',
      '014842d480b571495a4a0363793f7367',
      null,
    ),
    sha256: is(
      text.sha256(),
      'ba7816bf8f01cfea414140de5dae2223b00361a396177a9cb410ff61f20015ad',
      'e3b0c44298fc1c149afbf4c8996fb92427ae41e4649b934ca495991b7852b855',
      '057ae8eade36f1887737614f966005cb521bc9c51dc0f53573b1fa54c1b160bb',
      'ffe054fe7ae0cb6dc65c3af9b61d5209f439851db43d0ba5997337df154668eb',
      null,
    ),
    ofBytes: is(text.toUtf8().md5().eq(text.md5()), true, true, true, true, null),
  })),

  table(
    'joins strings past nulls',
    t.tuple([nullable(t.string), nullable(t.string)]),
    [
      ['a', 'b'],
      [null, 'b'],
      ['', null],
      [null, null],
    ],
    ([a, b]) => ({
      joined: is(concatWith(', ', a, b), 'a, b', 'b', '', ''),
      bySeparator: is(concatWith(a, 'x', b, 'y'), 'xabay', null, 'xy', null),
    }),
  ),

  table(
    'normalises, strips accents and capitalises',
    nullable(t.string),
    ['Cre\u0300me BRÛLÉE', "jean-luc didn't 1ST", 'ﬁ ßø が😀𐐨𐐀', null],
    text => ({
      composed: is(text.normalize(), 'Crème BRÛLÉE', "jean-luc didn't 1ST", 'ﬁ ßø が😀𐐨𐐀', null),
      decomposed: is(text.normalize('NFKD').length(), 15, 19, 11, null),
      stripped: is(text.stripAccents(), 'Creme BRULEE', "jean-luc didn't 1ST", 'ﬁ ßø が😀𐐨𐐀', null),
      title: is(text.titleCase(), 'Cre\u0300me Brûlée', "Jean-Luc Didn't 1st", 'Fi Ssø が😀𐐀𐐨', null),
    }),
  ),

  table('picks a part between separators', nullable(t.string), ['a.😀..d', '...', '', null], text => ({
    first: is(text.splitPart('.', 0), 'a', '', '', null),
    second: is(text.splitPart('.', 1), '😀', '', null, null),
    beyond: is(text.splitPart('.', 4), null, null, null, null),
    last: is(text.splitPart('..', -1), 'd', '.', '', null),
    beforeFirst: is(text.splitPart('..', -3), null, null, null, null),
    farBefore: is(text.splitPart('.', -(2 ** 31)), null, null, null, null),
    codePoint: is(text.splitPart('', 2), '😀', '.', null, null),
  })),

  table('maps values through a table', nullable(t.string), ['ES', '😀', 'toString', 'none', null], code => ({
    object: is(
      code.mapThrough({ '😀': 'Joy', FR: 'France', ES: 'Spain', none: null }),
      'Spain',
      'Joy',
      null,
      null,
      null,
    ),
    orSame: is(code.mapThrough({ ES: 'Spain' }).orElse(code), 'Spain', '😀', 'toString', 'none', null),
    map: is(
      code.length().mapThrough(
        new Map([
          [8, 0.5],
          [1, 2],
        ]),
      ),
      null,
      2,
      0.5,
      null,
      null,
    ),
    empty: is(code.mapThrough(new Map<string, number>()).orElse(0), 0, 0, 0, 0, 0),
  })),

  table(
    'gives the Jaro-Winkler similarity',
    t.tuple([t.string, nullable(t.string)]),
    [
      ['MARTHA', 'MARHTA'],
      ['DIXON', 'DICKSONX'],
      ['😀a', '😀b'],
      ['', ''],
      ['a', ''],
      ['a', null],
    ],
    ([a, b]) => ({ similarity: is(a.jaroWinkler(b).round(4), 0.9611, 0.8133, 0.6667, 1, 0, null) }),
  ),

  table(
    'finds a part of JSON by its path',
    nullable(t.string),
    ['{"id": 9007199254740993, "a b": [{"2": "😀\\n", "1": null}, 1.50]}', '{"id": "x", "a b": {}}', '{"id": 1', null],
    json => ({
      text: is(json.jsonPath('$.id'), '9007199254740993', 'x', null, null),
      typed: is(json.jsonPath('$.id', long), 9007199254740993n, null, null, null),
      nested: is(json.jsonPath("$['a b'][0].2"), '😀\n', null, null, null),
      whole: is(json.jsonPath('$."a b"'), '[{"2":"😀\\n","1":null},1.50]', '{}', null, null),
      fromEnd: is(json.jsonPath('$["a b"][-1]', t.number), 1.5, null, null, null),
      jsonNull: is(json.jsonPath('$["a b"][0].1'), null, null, null, null),
    }),
  ),

  test('refuses paths and tables that mean nothing', async ({ of, refuses }) => {
    const texts = of(nullable(t.string), [])
    await refuses(() => texts.select(text => text.jsonPath('$.lines[*]')), /takes a path of names and positions/)
    await refuses(() => texts.select(text => text.mapThrough(new Map([[null as never, 1]]))), /no null key/)
    await refuses(() => texts.select(text => text.mapThrough({ a: 1, b: 'x' })), /does not mix/)
  }),
]
