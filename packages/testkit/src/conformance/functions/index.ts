// This folder holds a written-out answer for each column function and aggregate, with a file for each family.
import type { Case } from '../case'
import { aggregateFunctions } from './aggregates'
import { calendarFunctions } from './calendars'
import { casts } from './casts'
import { collectionFunctions } from './collections'
import { comparisons } from './comparisons'
import { moneyFunctions } from './money'
import { guardFunctions } from './guards'
import { numericFunctions } from './numbers'
import { stringFunctions } from './strings'
import { timeFunctions } from './times'
import { windowFunctions } from './windows'

/** The cases for column functions, by the heading that a test report gives them. */
export const functionTopics: Readonly<Record<string, readonly Case[]>> = {
  'functions that compare and choose': comparisons,
  'functions on numbers': numericFunctions,
  'functions for money': moneyFunctions,
  casts,
  'functions on strings': stringFunctions,
  'functions on dates and timestamps': timeFunctions,
  'functions of business calendars': calendarFunctions,
  'functions on arrays, maps and JSON': collectionFunctions,
  'functions that guard': guardFunctions,
  aggregates: aggregateFunctions,
  'functions over partitions': windowFunctions,
}
