// The readers' kernels, in AssemblyScript: they cut text into cells, parse numbers and dates, and unpack Parquet's pages.
export { parseBooleans } from './booleans'
export {
  blankMatches,
  dropFormulaEscapes,
  findCell,
  findRecord,
  gatherCells,
  keepLeftovers,
  markPresent,
  setCell,
} from './cells'
export { firstCutTime, parseDates, parseEpochs, parseFineTimes, parseTimestamps } from './dates'
export { arenaTop, fillRows, gatherElements, gatherFields, measureLists } from './json/fill'
export { noticeRows } from './json/notice'
export { beginRows, lastRowEnd, linesWalked, walkedAllRows } from './json/rows'
export { joinAsLines } from './json/strings'
export { addNode, beginTree, countKeys, keyAt, treeBytes, wantKey } from './json/tree'
export { compressLz4, decompressLz4, xxHash32 } from './lz4'
export { doubtQuotedNumbers, narrow, parseDoubles, parseScaled, powersOfTen } from './numbers'
export { addJulianDays, areUtf8, cutToMilliseconds, findExtent, measureCells } from './parquet/conversions'
export { narrowLongs, narrowWords, readBigEndian, spellUuids, widenUnsigned } from './parquet/conversions'
export { findCellsByLength, findEvenCells, findPlainCells, joinByteStreams, joinPrefixes } from './parquet/encodings'
export { unpackDeltas } from './parquet/encodings'
export { countEqualBytes, findRowStart, findSlots, selectLevels } from './parquet/levels'
export { lookUpCodes, spreadValues } from './parquet/look-up'
export { keepMarks, listMarked, markByBitmap, markCells, markFractions, markIntegers, putMarks } from './parquet/marks'
export { unpackBooleans, unpackRuns } from './parquet/runs'
export { classify } from './shapes'
export { compressSnappy, decompressSnappy } from './snappy'
export { copyCells, findDistinct } from './strings'
export { setDialect, setEscape, tokenise } from './tokenise'
export { clearNullSlots, joinCells, packValidity, widenSlots, writeOffsets } from './write/arrow'
export { codeSlots } from './write/dictionary'
export { setScalingPowers } from './write/doubles'
export { descendOptional, descendRepeated, packRuns } from './write/levels'
export { printCsvRows, printJsonRows, takeEscapedFormulas } from './write/rows'
export { countOnes, dropNullSlots, sumLengths, unifyNaNs, widenBounds, writePlain } from './write/values'

/** Where the memory that the host may lay out begins. */
export function firstFreeAddress(): usize {
  return (__heap_base + 15) & ~15
}
