// The kernels that JavaScript can call. The build turns their signatures into `src/generated/kernels.ts`.
export { bumpBytes, newArena, resetArena } from './memory/arena'
export {
  allocateBytes,
  copyBytes,
  createRegion,
  fillBytes,
  free,
  freeRegion,
  hasRoomFor,
  initialiseHeap,
  leaveReservation,
  liveBytes,
  newReservation,
  noticeGrowth,
} from './memory/heap'
export { becomeThread, recoverFrom } from './memory/lock'
export { peakBytes, reservedBytes } from './memory/reservation'

export {
  calculateAdaptively,
  divideAdaptively,
  markBeyond,
  nearestRatios,
  newWorkspace,
  settle,
} from './vectors/adaptive'
export { calculate, multiplyWidening } from './vectors/arithmetic'
export { compare } from './vectors/compare'
export { canonicalDoubles, convert, convertIfNeeded, flipOrderedBits } from './vectors/convert'
export { divide } from './vectors/division'
export { clear, copyValues, countUp, gather, gatherOptional, gatherSubset, isFound, scatter } from './vectors/gather'
export { blend, combineMasks, countSet, failWhere, selectRows, skipIfEmpty } from './vectors/masks'
export { measure } from './vectors/measure'
export {
  append,
  countOf,
  dataOf,
  lengthOf,
  newList,
  newRows,
  newSpan,
  pointSpan,
  repeatValue,
  setCount,
  tallyRows,
} from './vectors/span'
export { joinText, keepText, viewOffsets } from './vectors/text'

export { appendOffsets, appendText, clearCodesOfNulls, packRanges, pauseWhenFull, resetList } from './tables/arrow'
export { claimedMorsels, newMorsels, newScan, nextBatch, scanPositions, startScan } from './tables/scan'
export { haltIfEmpty, newStore, placeBatch, storeColumn, storeInPlace, takeWanted } from './tables/store'

export { clearMemo, fillMemo, lookUpMemo } from './keys/memo'
export { ascend } from './keys/ascending'
export { countRanks, markKeys, rankKeys } from './keys/ranks'
export { accumulateOffsets, countMembers, largestCluster, placeMembers } from './keys/clusters'
export { addDigit, splitWords } from './keys/digits'
export { insertUniqueDirect, countTaken, insertDirect, selectFirsts } from './keys/direct-table'
export {
  codeTexts,
  insertUniqueKeys,
  expectKeys,
  findKeys,
  keysOf,
  markSharedHashes,
  newHashTable,
  slotCount,
} from './keys/hash-table'

export { newRounds, nextUntried, startMatching, untilAllSettled } from './join/first-match'
export { addToKeySet, bitsOfKeySet, mayBeInKeySet, newKeySet } from './join/key-set'
export { markMatched, memberRanges, newPairs, nextPairs, settlePairs } from './join/matches'

export {
  accumulate,
  appendMorsel,
  combineStates,
  mergeIntoEach,
  mergeStates,
  notePresence,
  resolveDuplicates,
} from './aggregate/states'
export { finishMoments } from './aggregate/moments'
export { finishSums } from './aggregate/sums'

export { appendElements, finishLists, newListBuilder } from './lists/builder'
export { listSizes, packElements, packLists, pickElements, unpackLeaf } from './lists/elements'
export { reverseLists, sliceLists } from './lists/rearrange'
export { sortLists } from './lists/sort'
export {
  markFirstSlots,
  newDoubleBuffer,
  newSlots,
  nextRound,
  nextSlots,
  bufferText,
  startRounds,
  untilLastSlots,
  walkElements,
} from './lists/slots'

export { orderKeys } from './keys/order-key'
export {
  bucketsOfWords,
  countMorselDigits,
  joinDigits,
  levelWords,
  markSeams,
  measureWords,
  newSorting,
  placesByDigit,
  sortBucket,
  startMorselDigits,
} from './sort/buckets'
export { raiseCutoffs, withinCutoffs } from './sort/cutoffs'
export { updateTopK, growList, keepSlotText, newTopK, sequenceNumbers } from './sort/top-k'
export { packField } from './sort/order'
export { newScratch } from './sort/radix'

export { calendarParts, monthStarts } from './functions/calendar'
export { digestTexts } from './functions/digests'
export { capitaliseWords, changeCase, newCaseTable } from './functions/letter-case'
export { isAmong, placeAmong } from './functions/membership'
export { formatDecimals, formatDoubles, parseDecimals, parseDoubles } from './functions/number-text'
export { countBits, mapDoubles, remainDoubles, roundDoubles } from './functions/numbers'
export { newMatcher } from './functions/regex-matcher'
export { extractMatches, listMatches, replaceMatches, splitAtMatches, testMatches } from './functions/regexes'
export { areLike, findParts, hasParts, measureTexts, pickParts, sliceTexts, trimTexts } from './functions/search'
export { concatenate, joinLists, repeatTexts, replaceParts, reverseTexts, splitTexts } from './functions/strings'
export { formatTimes } from './functions/time-formatting'
export { parseIsoTimes, parseTimes } from './functions/time-parsing'
export { instantsInZone, newZone, startsInZone, zoneOffsets } from './functions/zones'
export { searchSorted } from './sort/search'

export { denseRanks, findRuns, moveWithin, ntiles, pickWithin } from './window/places'
export { newSlider, slide, storageOf } from './window/slide'

export { newQuantiles, selectQuantiles, slideQuantiles } from './aggregate/quantiles'
export {
  bestInRanges,
  collectRanges,
  countDistinctInRanges,
  modesInRanges,
  newRangeCursor,
  notePositions,
  recurInRanges,
} from './aggregate/ranges'
export { anyCandidates, listCandidates, newCandidateList, newRangeIndex } from './join/ranges'

export { decodeBlock, encodeBlock, textSize } from './spill/blocks'
export { countUpWide, hashKey, partitionsOfHashes } from './spill/partitions'
